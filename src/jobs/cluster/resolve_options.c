#include "jobs/cluster/resolve_options.h"

#include "base/memory.h"
#include "export/read/given_centers.h"
#include "geo/projection.h"
#include "jobs/run_table.h"

#include <math.h>

static const double GLOBAL_RADIUS_KM = 300;
static const double LEAST_CHOSEN_RADIUS_KM = 0.01; /* about the error of a GPS fix */
static const double POLAR_RADIUS_KM = 6356.752;

/* A map may stretch a distance by 0.5 %. This much goes to lifting chords onto the surface,
 * and the rest to drawing curves as straight steps. */
static const double LIFTING_ALLOWANCE = 1.004;
/* Towards a right angle, a chord could pass through the Earth's centre, and have no lift. */
static const double WIDEST_ANGLE_DEG = 75;

static enum dc_status check_usage(const struct dc_cluster_job *job, struct dc_error *error)
{
    if (job->cover.match_only && !job->centers)
        return DC_FAIL(error, DC_ERROR_USAGE,
                       "--match-only needs centers to match. Name them with --centers FILE");
    if (job->basemap && !job->plot)
        return DC_FAIL(error, DC_ERROR_USAGE, "--basemap is drawn in a plot. Add --plot FILE");
    if (job->pathways && job->cover.max_centers)
        return DC_FAIL(error, DC_ERROR_USAGE,
                       "--pathways and --max-centers both set the number of centers. Give one");
    if (job->pathways && job->cover.match_only)
        return DC_FAIL(error, DC_ERROR_USAGE,
                       "--pathways adds centers and --match-only forbids that. Give one");
    return DC_OK;
}

static enum dc_status inherit(const struct dc_cluster_job *job, struct dc_result_reader *reader,
                              struct dc_settings *settings, struct dc_error *error)
{
    struct dc_recorded earlier;
    DC_TRY(dc_run_table_read(reader, job->centers, &earlier, error));
    struct dc_cover_options *cover = &settings->cover;
    if (!job->has_method)
        cover->method = earlier.method;
    if (!job->has_max_edges)
        cover->max_edges = earlier.max_edges;
    const char *crs = dc_result_crs(reader);
    if (!job->crs && crs) {
        settings->crs = dc_text_copy(crs);
        if (!settings->crs)
            return DC_FAIL_MEMORY(error);
    }

    struct dc_radius_request request = job->radius;
    if (!dc_radius_is_given(&request))
        request = (struct dc_radius_request){.has_radius = true, .radius = earlier.radius_km};
    DC_TRY(dc_radius_resolve(&request, cover, &settings->radius_km, error));
    /* The very same split gives the very same targets, which the centers are known to cover. */
    if (cover->split_is_own && settings->radius_km == earlier.radius_km &&
        cover->method == earlier.method) {
        cover->delta_simp = earlier.delta_simp_km;
        cover->delta_free = earlier.delta_free_km;
        cover->split_is_own = false;
    }
    return DC_OK;
}

static enum dc_status resolve_radius(const struct dc_cluster_job *job,
                                     const struct dc_monitor *monitor, struct dc_settings *settings,
                                     struct dc_error *error)
{
    if (!job->centers || !dc_is_result(job->centers))
        return dc_radius_resolve(&job->radius, &settings->cover, &settings->radius_km, error);
    struct dc_result_reader *reader;
    DC_TRY(dc_result_open(job->centers, &reader, error));
    enum dc_status status = inherit(job, reader, settings, error);
    dc_result_close(reader);
    if (status == DC_OK && !dc_radius_is_given(&job->radius))
        dc_monitor_note(monitor, DC_NOTE_INFO, "using the radius of %s, %g km", job->centers,
                        settings->radius_km);
    return status;
}

/* A point under the surface, an angle t away from a fix, can be as near to it as a sin t. Lifted to
 * the surface it is 2 a sin(t / 2) away. */
static double matching_limit_km(double radius_km)
{
    double half_chord = fmin(1, LIFTING_ALLOWANCE * radius_km / (2 * POLAR_RADIUS_KM));
    double angle = fmin(2 * asin(half_chord), WIDEST_ANGLE_DEG * DC_RADIANS_PER_DEGREE);
    return POLAR_RADIUS_KM * sin(angle);
}

static void leave_margin(struct dc_settings *settings, const struct dc_monitor *monitor)
{
    struct dc_cover_options *cover = &settings->cover;
    double limit_km = matching_limit_km(settings->radius_km);
    double share = limit_km / (cover->delta_simp + cover->delta_free);
    /* A split that was handed on has its margin, to within rounding, and must stay as it is. */
    if (settings->crs || share > 1 - 1e-12)
        return;
    cover->delta_simp *= share;
    cover->delta_free *= share;
    dc_monitor_note(monitor, DC_NOTE_INFO,
                    "matching within %.0f km, so that the radius of %g km holds on a map too",
                    limit_km, settings->radius_km);
}

static enum dc_status add_given(void *context, const char *source_id, const double *vertices_km,
                                size_t vertex_count, struct dc_error *error)
{
    struct dc_settings *settings = context;
    size_t center = settings->given.count;
    char *id = dc_text_copy(source_id);
    if (!id || !DC_RESERVE(settings->source_ids, settings->source_capacity, center + 1) ||
        !dc_curves_add(&settings->given, vertices_km, vertex_count)) {
        free(id);
        return DC_FAIL_MEMORY(error);
    }
    settings->source_ids[center] = id;
    return DC_OK;
}

static void drop_given(struct dc_settings *settings)
{
    for (size_t center = 0; center < settings->given.count; center++)
        free(settings->source_ids[center]);
    dc_curves_free(&settings->given);
}

static enum dc_status read_given(const char *path, double radius_km, struct dc_settings *settings,
                                 struct dc_error *error)
{
    if (!path)
        return DC_OK;
    drop_given(settings);
    settings->cover.given = &settings->given;
    return dc_given_centers_read(path, settings->crs, radius_km, add_given, settings, error);
}

static enum dc_status find_dimension(const char *crs, size_t *dim, struct dc_error *error)
{
    struct dc_projection *projection;
    DC_TRY(dc_projection_create(crs, &projection, error));
    *dim = dc_projection_dimension(projection);
    dc_projection_free(projection);
    return DC_OK;
}

enum dc_status dc_settings_begin(const struct dc_cluster_job *job, const struct dc_monitor *monitor,
                                 struct dc_settings *settings, struct dc_error *error)
{
    *settings = (struct dc_settings){.cover = job->cover};
    settings->cover.threads = DC_MAX(job->inputs.options->threads, 1);
    DC_TRY(check_usage(job, error));
    if (job->crs) {
        settings->crs = dc_text_copy(job->crs);
        if (!settings->crs)
            return DC_FAIL_MEMORY(error);
    }
    DC_TRY(resolve_radius(job, monitor, settings, error));

    /* Until the data gives a radius, any will do to find what is wrong with the rest. */
    double radius_km = settings->radius_km;
    if (radius_km > 0) {
        leave_margin(settings, monitor);
    } else {
        radius_km = GLOBAL_RADIUS_KM;
        dc_cover_split(&settings->cover, radius_km);
    }
    DC_TRY(find_dimension(settings->crs, &settings->given.dim, error));
    DC_TRY(read_given(job->centers, radius_km, settings, error));
    return dc_cover_check(&settings->cover, error);
}

bool dc_settings_need_summary(const struct dc_settings *settings, const struct dc_cluster_job *job)
{
    return settings->radius_km == 0 || job->pathways > 0;
}

/* The diagonal of the box, with its width taken where it is widest. */
static double extent_km(struct dc_bbox box)
{
    double width_deg = box.east_deg - box.west_deg + (box.west_deg > box.east_deg ? 360 : 0);
    double widest_lat_deg = fmin(fmax(0, box.south_deg), box.north_deg);
    width_deg *= cos(widest_lat_deg * DC_RADIANS_PER_DEGREE);
    return hypot(width_deg, box.north_deg - box.south_deg) * DC_RADIANS_PER_DEGREE *
           DC_EQUATOR_RADIUS_KM;
}

/* Fewer drifters lie farther apart, and must still meet on a pathway. The numbers were chosen on
 * four sets of 20 to 108 real journeys. */
static double widening_for(uint64_t drifters)
{
    return fmin(sqrt(fmax(300 / (double)drifters, 1)), 2.5);
}

/* A branch of six journeys could never outweigh the search, and it is what the user asked about. */
static void allow_branches(const struct dc_cluster_job *job, uint64_t drifters,
                           const struct dc_monitor *monitor, struct dc_cover_options *cover)
{
    if (!dc_journey_region(&job->inputs.options->journeys, 0) || cover->false_rate >= 1)
        return;
    cover->branch_groups = DC_MAX((size_t)drifters / 10, 3);
    dc_monitor_note(monitor, DC_NOTE_INFO,
                    "a pathway that %zu journeys follow needs only its own p_value within "
                    "--false-rate",
                    cover->branch_groups);
}

enum dc_status dc_settings_finish(const struct dc_cluster_job *job,
                                  const struct dc_summary *summary,
                                  const struct dc_monitor *monitor, struct dc_settings *settings,
                                  struct dc_error *error)
{
    struct dc_cover_options *cover = &settings->cover;
    if (settings->radius_km == 0) {
        double widening = job->pathways > 0 ? widening_for(summary->drifters) : 1;
        double suited_km = dc_radius_for_extent(widening * extent_km(dc_summary_bbox(summary)));
        settings->radius_km = fmax(LEAST_CHOSEN_RADIUS_KM, fmin(suited_km, GLOBAL_RADIUS_KM));
        dc_cover_split(cover, settings->radius_km);
        dc_monitor_note(monitor, DC_NOTE_INFO,
                        "chose a radius of %g km from the extent of the data; -r sets another",
                        settings->radius_km);
        DC_TRY(read_given(job->centers, settings->radius_km, settings, error));
    }
    if (job->pathways > 0) {
        dc_cover_ask_pathways(cover, job->pathways, (size_t)summary->drifters);
        if (job->has_min_span)
            cover->min_span = job->cover.min_span;
        dc_monitor_note(monitor, DC_NOTE_INFO,
                        "pathways: up to %zu, with --min-span %g --min-drifters %zu",
                        cover->max_centers, cover->min_span, cover->min_groups);
        allow_branches(job, summary->drifters, monitor, cover);
    }
    return dc_cover_check(cover, error);
}

void dc_settings_free(struct dc_settings *settings)
{
    drop_given(settings);
    free(settings->source_ids);
    free(settings->crs);
    *settings = (struct dc_settings){0};
}
