#include "jobs/curves/job.h"

#include "base/atomic_files.h"
#include "base/memory.h"
#include "base/monitor.h"
#include "export/csv.h"
#include "export/plot/plot.h"
#include "jobs/curves/parts.h"
#include "jobs/radius.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <strings.h>

static const char EXTENSION[] = ".csv";

/* A label for each point of all curves, three times. */
struct labelling {
    struct dc_labels truth;
    uint32_t *by_cover, *by_slices;
};

struct input {
    const char *path, *labels;
};

struct state {
    const struct dc_curves_job *job;
    const struct dc_monitor *monitor;
    char *centers_path;
    struct input *inputs; /* by name, so that the order in which they were given cannot matter */
    const char **names;
    struct dc_curves curves;
    struct labelling labelling;
    struct dc_clustering clustering;
    struct dc_staging staging;
};

static enum dc_status check_usage(const struct dc_curves_job *job, struct dc_error *error)
{
    if (job->input_count == 0)
        return DC_FAIL(error, DC_ERROR_USAGE, "there is no input. Name a file for each curve");
    if (job->label_count > 0 && job->label_count != job->input_count)
        return DC_FAIL(error, DC_ERROR_USAGE,
                       "there are %zu curves and %zu --labels. Give --labels once for each curve, "
                       "in the same order",
                       job->input_count, job->label_count);
    if (job->plot && job->label_count == 0)
        return DC_FAIL(error, DC_ERROR_USAGE,
                       "--plot draws the true and the found labels. Add --labels FILE");
    size_t length = job->output ? strlen(job->output) : 0;
    if (!job->output || length < strlen(EXTENSION) ||
        strcasecmp(job->output + length - strlen(EXTENSION), EXTENSION) != 0)
        return DC_FAIL(error, DC_ERROR_USAGE, "the output of `curves` is CSV. Give -o NAME.csv");
    return DC_OK;
}

static enum dc_status check_not_an_input(const struct dc_curves_job *job, const char *path,
                                         struct dc_error *error)
{
    for (size_t i = 0; i < job->input_count; i++)
        if (dc_same_file(path, job->inputs[i]) ||
            (job->label_count > 0 && dc_same_file(path, job->labels[i])))
            return DC_FAIL(error, DC_ERROR_OUTPUT,
                           "%s: this output is also an input. Choose another name", path);
    return DC_OK;
}

static enum dc_status check_outputs(struct state *state, struct dc_error *error)
{
    const struct dc_curves_job *job = state->job;
    int stem = (int)(strlen(job->output) - strlen(EXTENSION));
    state->centers_path = dc_text_format("%.*s.centers%s", stem, job->output, job->output + stem);
    DC_TRY(DC_ALLOCATED(state->centers_path));
    const char *tables[] = {job->output, state->centers_path};
    for (size_t i = 0; i < DC_COUNT(tables); i++) {
        DC_TRY(check_not_an_input(job, tables[i], error));
        DC_TRY(dc_output_check(tables[i], job->overwrite, error));
    }
    if (!job->plot)
        return DC_OK;
    DC_TRY(check_not_an_input(job, job->plot, error));
    return dc_plot_check(job->plot, NULL, job->overwrite, error);
}

static const char *file_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

static int compare_inputs(const void *a, const void *b)
{
    const struct input *one = a, *other = b;
    int order = strcmp(file_name(one->path), file_name(other->path));
    return order ? order : strcmp(one->path, other->path);
}

/* Files of one name in different folders go by their paths. */
static enum dc_status name_inputs(struct state *state, struct dc_error *error)
{
    const struct dc_curves_job *job = state->job;
    struct input *inputs = state->inputs = dc_alloc(job->input_count, sizeof *inputs);
    state->names = (const char **)dc_alloc(job->input_count, sizeof *state->names);
    DC_TRY(DC_ALLOCATED(inputs && state->names));
    for (size_t i = 0; i < job->input_count; i++)
        inputs[i] = (struct input){job->inputs[i], job->label_count ? job->labels[i] : NULL};
    qsort(inputs, job->input_count, sizeof *inputs, compare_inputs);
    for (size_t i = 0; i < job->input_count; i++) {
        state->names[i] = file_name(inputs[i].path);
        if (i == 0 || strcmp(state->names[i], file_name(inputs[i - 1].path)) != 0)
            continue;
        if (strcmp(inputs[i].path, inputs[i - 1].path) == 0)
            return DC_FAIL(error, DC_ERROR_USAGE, "%s is given twice. Name each curve once",
                           inputs[i].path);
        state->names[i - 1] = inputs[i - 1].path;
        state->names[i] = inputs[i].path;
    }
    return DC_OK;
}

static enum dc_status read_inputs(struct state *state, struct dc_error *error)
{
    size_t count = state->job->input_count;
    for (size_t i = 0; i < count; i++) {
        DC_TRY(dc_monitor_progress(state->monitor, "reading", (double)i / (double)count, error));
        DC_TRY(dc_curve_read(state->inputs[i].path, state->inputs[0].path, state->monitor,
                             &state->curves, error));
    }
    struct dc_labels *truth = &state->labelling.truth;
    if (state->job->label_count > 0)
        DC_TRY(dc_labels_init(truth, dc_curves_vertex_count(&state->curves)));
    for (size_t i = 0; i < state->job->label_count; i++)
        DC_TRY(dc_labels_read(truth, state->inputs[i].labels, state->curves.first[i],
                              dc_curves_size(&state->curves, i), state->monitor, error));
    if (state->job->label_count > 0)
        dc_labels_note(truth, state->monitor);
    return DC_OK;
}

/* The diagonal of the box round all points. */
static double extent_of(const struct dc_curves *curves)
{
    double squared = 0;
    for (size_t axis = 0; axis < curves->dim; axis++) {
        double low = INFINITY, high = -INFINITY;
        for (size_t vertex = 0; vertex < dc_curves_vertex_count(curves); vertex++) {
            low = fmin(low, dc_curves_vertex(curves, vertex)[axis]);
            high = fmax(high, dc_curves_vertex(curves, vertex)[axis]);
        }
        squared += (high - low) * (high - low);
    }
    return sqrt(squared);
}

static enum dc_status cover(struct state *state, struct dc_curves_summary *summary,
                            struct dc_error *error)
{
    struct dc_cover_options options = state->job->cover;
    if (options.delta_free == 0) {
        double radius = dc_radius_for_extent(extent_of(&state->curves));
        dc_cover_split(&options, radius);
        dc_monitor_note(state->monitor, DC_NOTE_INFO,
                        "chose a radius of %g from the data's extent; -r sets another", radius);
    }
    DC_TRY(
        dc_cluster_in_memory(&state->curves, &options, state->monitor, &state->clustering, error));
    summary->curves = state->curves.count;
    summary->points = dc_curves_vertex_count(&state->curves);
    summary->dimensions = state->curves.dim;
    summary->radius = options.delta_simp + options.delta_free;
    summary->centers = state->clustering.centers.count;
    summary->subtrajectories = state->clustering.subtrajectory_count;
    summary->covered_fraction = state->clustering.order.covered_share;
    summary->lower_bound = state->clustering.lower_bound;
    return DC_OK;
}

static enum dc_status score(struct state *state, struct dc_curves_summary *summary)
{
    struct labelling *labelling = &state->labelling;
    const struct dc_labels *truth = &labelling->truth;
    labelling->by_cover = dc_alloc(truth->point_count, sizeof *labelling->by_cover);
    labelling->by_slices = dc_alloc(truth->point_count, sizeof *labelling->by_slices);
    struct dc_label_scores slices = {0};
    DC_TRY(DC_ALLOCATED(labelling->by_cover && labelling->by_slices));
    DC_TRY(dc_label_by_cover(truth, &state->curves, &state->clustering, labelling->by_cover));
    DC_TRY(dc_label_by_slices(truth, summary->centers, labelling->by_slices));
    DC_TRY(dc_labels_score(truth, labelling->by_cover, &summary->scores));
    DC_TRY(dc_labels_score(truth, labelling->by_slices, &slices));
    summary->scored = true;
    summary->slices_accuracy = slices.accuracy;
    return DC_OK;
}

/* Frees the text. */
static enum dc_status save(struct dc_text_buffer *csv, const char *path, struct dc_staging *staging,
                           struct dc_error *error)
{
    const char *temporary = NULL;
    enum dc_status status = dc_staging_add(staging, path, &temporary, error);
    DC_THEN(status, dc_buffer_save(csv, temporary, path, error));
    free(csv->text);
    return status;
}

/* Numbers have 17 digits, so that what is read back keeps the promise exactly. */
static enum dc_status write_subtrajectories(const struct dc_clustering *clustering,
                                            const char *const *names, const char *path,
                                            struct dc_staging *staging, struct dc_error *error)
{
    struct dc_text_buffer csv = {0};
    dc_buffer_print(&csv, "center_id,curve,from_point,to_point\n");
    for (size_t i = 0; i < clustering->subtrajectory_count; i++) {
        const struct dc_subtrajectory *subtrajectory = &clustering->subtrajectories[i];
        dc_buffer_print(&csv, "%" PRIu32 ",", subtrajectory->center + 1);
        dc_csv_add_text(&csv, names[subtrajectory->curve], ',');
        dc_buffer_print(&csv, "%.17g,%.17g\n", subtrajectory->from, subtrajectory->to);
    }
    return save(&csv, path, staging, error);
}

static enum dc_status write_centers(const struct dc_curves *centers, const char *path,
                                    struct dc_staging *staging, struct dc_error *error)
{
    struct dc_text_buffer csv = {0};
    dc_buffer_print(&csv, "center_id,vertex");
    for (size_t axis = 0; axis < centers->dim; axis++)
        dc_buffer_print(&csv, ",x%zu", axis + 1);
    for (size_t center = 0; center < centers->count; center++)
        for (size_t vertex = 0; vertex < dc_curves_size(centers, center); vertex++) {
            const double *point = dc_curves_vertex(centers, centers->first[center] + vertex);
            dc_buffer_print(&csv, "\n%zu,%zu", center + 1, vertex);
            for (size_t axis = 0; axis < centers->dim; axis++)
                dc_buffer_print(&csv, ",%.17g", point[axis]);
        }
    dc_buffer_print(&csv, "\n");
    return save(&csv, path, staging, error);
}

static const char *const KINDS[] = {"true", "found", "equal slices"};

/* Draws three bands for each curve. */
static enum dc_status plot_labels(const struct labelling *labelling, const struct dc_curves *curves,
                                  const char *const *names, const char *path,
                                  struct dc_staging *staging, struct dc_error *error)
{
    const struct dc_labels *truth = &labelling->truth;
    const uint32_t *labels[] = {truth->of_point, labelling->by_cover, labelling->by_slices};
    size_t count = curves->count * DC_COUNT(KINDS), made = 0;
    struct dc_band *rows = dc_alloc(count, sizeof *rows);
    char **titles = (char **)dc_alloc(count, sizeof *titles);
    for (; rows && titles && made < count; made++) {
        size_t curve = made / DC_COUNT(KINDS), kind = made % DC_COUNT(KINDS);
        titles[made] = dc_text_format("%s: %s", names[curve], KINDS[kind]);
        if (!titles[made])
            break;
        rows[made] = (struct dc_band){titles[made], labels[kind] + curves->first[curve],
                                      dc_curves_size(curves, curve)};
    }
    struct dc_bands bands = {rows, count, (const char *const *)truth->names, truth->name_count};
    enum dc_status status =
        made == count ? dc_bands_write(&bands, path, staging, error) : DC_ERROR_MEMORY;
    while (made > 0)
        free(titles[--made]);
    free((void *)titles);
    free(rows);
    return status;
}

static enum dc_status write_outputs(struct state *state, struct dc_error *error)
{
    const struct dc_curves_job *job = state->job;
    struct dc_staging *staging = &state->staging;
    DC_TRY(write_subtrajectories(&state->clustering, state->names, job->output, staging, error));
    DC_TRY(write_centers(&state->clustering.centers, state->centers_path, staging, error));
    if (job->plot)
        DC_TRY(plot_labels(&state->labelling, &state->curves, state->names, job->plot, staging,
                           error));
    DC_TRY(dc_monitor_check(state->monitor, error));
    return dc_staging_commit(staging, error);
}

static enum dc_status do_stages(struct state *state, struct dc_curves_summary *summary,
                                struct dc_error *error)
{
    double start_s = dc_clock_s();
    DC_TRY(check_usage(state->job, error));
    DC_TRY(name_inputs(state, error));
    DC_TRY(check_outputs(state, error));
    DC_TRY(read_inputs(state, error));
    summary->read_s = dc_clock_s() - start_s;
    DC_TRY(cover(state, summary, error));
    summary->cover_s = dc_clock_s() - start_s - summary->read_s;
    if (state->job->label_count > 0)
        DC_TRY(score(state, summary));
    DC_TRY(write_outputs(state, error));
    summary->total_s = dc_clock_s() - start_s;
    return DC_OK;
}

enum dc_status dc_job_curves(const struct dc_curves_job *job, const struct dc_monitor *monitor,
                             struct dc_curves_summary *summary, struct dc_error *error)
{
    *summary = (struct dc_curves_summary){0};
    struct state state = {.job = job, .monitor = monitor, .staging.overwrite = job->overwrite};
    enum dc_status status = do_stages(&state, summary, error);
    dc_staging_discard(&state.staging);
    dc_clustering_free(&state.clustering);
    dc_labels_free(&state.labelling.truth);
    free(state.labelling.by_cover);
    free(state.labelling.by_slices);
    dc_curves_free(&state.curves);
    free((void *)state.names);
    free(state.inputs);
    free(state.centers_path);
    return status;
}
