/* Settles what a cluster job leaves open, from an earlier result, the data and the defaults. */
#include "jobs/cluster/stages.h"

#include "base/memory.h"
#include "export/read/vector_lines.h"
#include "geo/projection.h"
#include "geo/sphere.h"
#include "jobs/run_table.h"

#include <math.h>

static const double POLAR_RADIUS_KM = 6356.752; /* of WGS 84 */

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
    const char *map = job->pathways ? "--pathways" : job->cover.currents ? "--currents" : NULL;
    if (map && job->cover.match_only)
        return DC_FAIL(error, DC_ERROR_USAGE,
                       "%s adds centers and --match-only forbids that. Give one", map);
    if (job->cover.currents && (job->pathways || job->cover.max_centers || job->cover.min_drifters))
        return DC_FAIL(error, DC_ERROR_USAGE,
                       "--currents draws as many lines as the evidence allows. Leave out "
                       "--pathways, --max-centers and --min-drifters");
    if (job->by && !map && !job->cover.match_only)
        return DC_FAIL(error, DC_ERROR_USAGE,
                       "--by compares the flow along lines. Add --currents, --pathways N, or "
                       "--centers FILE --match-only");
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
        DC_TRY(DC_ALLOCATED(settings->crs));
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
    (void)error;
    struct dc_settings *settings = context;
    size_t center = settings->given.count;
    DC_TRY(DC_RESERVE(settings->source_ids, settings->source_capacity, center + 1));
    char *id = dc_text_copy(source_id);
    enum dc_status status = DC_ALLOCATED(id);
    DC_THEN(status, dc_curves_add(&settings->given, vertices_km, vertex_count));
    if (status == DC_OK)
        settings->source_ids[center] = id;
    else
        free(id);
    return status;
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

enum dc_status dc_settings_begin(struct dc_clustering *clustering, struct dc_error *error)
{
    const struct dc_cluster_job *job = clustering->job;
    const struct dc_monitor *monitor = clustering->monitor;
    struct dc_settings *settings = &clustering->settings;
    *settings = (struct dc_settings){.cover = job->cover};
    settings->cover.threads = DC_MAX(job->inputs.options->threads, 1);
    settings->cover.pathways = job->pathways > 0;
    if (job->pathways > 0)
        settings->cover.max_centers = job->pathways;
    DC_TRY(check_usage(job, error));
    DC_TRY(dc_grouping_parse(job->by, &settings->grouping, error));
    if (job->crs) {
        settings->crs = dc_text_copy(job->crs);
        DC_TRY(DC_ALLOCATED(settings->crs));
    }
    DC_TRY(resolve_radius(job, monitor, settings, error));

    /* Until the data gives a radius, any will do to find what is wrong with the rest. */
    double radius_km = settings->radius_km;
    if (radius_km > 0) {
        leave_margin(settings, monitor);
    } else {
        radius_km = DC_GLOBAL_RADIUS_KM;
        dc_cover_split(&settings->cover, radius_km);
    }
    DC_TRY(find_dimension(settings->crs, &settings->given.dim, error));
    DC_TRY(read_given(job->centers, radius_km, settings, error));
    return dc_cover_check(&settings->cover, error);
}

/* A branch of six journeys could never pass the test, and it is what the user asked about. */
static void allow_branches(const struct dc_cluster_job *job, uint64_t drifters,
                           const struct dc_monitor *monitor, struct dc_cover_options *cover)
{
    if (!dc_journeys_are_asked(&job->inputs.options->journeys) || cover->false_rate >= 1)
        return;
    cover->branch_drifters = DC_MAX((size_t)drifters / 10, 3);
    dc_monitor_note(monitor, DC_NOTE_INFO,
                    "a pathway that %zu journeys follow is kept, as untested if it fails the test",
                    cover->branch_drifters);
}

/* Speeds and widths are measured in the plane of the CRS, which may be far from true to scale. */
static void warn_of_scale(const struct dc_clustering *clustering)
{
    struct dc_projection *projection = clustering->workers.each[0].projection;
    const struct dc_summary *summary = &clustering->report->input.summary;
    const char *crs = clustering->settings.crs;
    double worst = 1;
    for (size_t band = 0; crs && band < 2 * (size_t)DC_SUMMARY_BANDS; band++) {
        struct dc_bbox box = summary->bands[band / 2].box;
        double lat_deg = band % 2 ? box.north_deg : box.south_deg, km[4];
        const double lons_deg[] = {box.west_deg, box.west_deg},
                     lats_deg[] = {lat_deg, lat_deg - copysign(0.01, lat_deg)};
        struct dc_error ignored;
        if (!summary->bands[band / 2].seen ||
            dc_projection_forward(projection, 2, lons_deg, lats_deg, km, &ignored) != DC_OK)
            continue;
        double scale = dc_distance(km, km + 2, 2) /
                       dc_step_km(lons_deg[0], lats_deg[0], lons_deg[1], lats_deg[1]);
        worst = fabs(log(scale)) > fabs(log(worst)) ? scale : worst;
    }
    if (fabs(worst - 1) > 0.1)
        dc_monitor_note(
            clustering->monitor, DC_NOTE_WARNING,
            "--crs %s draws distances here up to %.2f times their true size, and speeds "
            "and widths are out by as much. Use a CRS that suits the region, or none",
            crs, worst);
}

enum dc_status dc_settings_finish(struct dc_clustering *clustering, struct dc_error *error)
{
    struct dc_settings *settings = &clustering->settings;
    struct dc_cover_options *cover = &settings->cover;
    if (!dc_cover_is_tested(cover))
        warn_of_scale(clustering);
    DC_TRY(dc_grouping_name(&settings->grouping, &clustering->job->inputs,
                            &clustering->report->input.summary, error));
    if (settings->radius_km > 0)
        return DC_OK;
    DC_TRY(dc_default_radius(clustering, &settings->radius_km, error));
    dc_cover_split(cover, settings->radius_km);
    dc_monitor_note(clustering->monitor, DC_NOTE_INFO,
                    "chose a radius of %g km from the extent%s of the data; -r sets another",
                    settings->radius_km,
                    cover->pathways || cover->currents ? " and the density" : "");
    return read_given(clustering->job->centers, settings->radius_km, settings, error);
}

enum dc_status dc_settings_suit_map(const struct dc_clustering *clustering,
                                    struct dc_cover_options *cover, struct dc_error *error)
{
    const struct dc_cluster_job *job = clustering->job;
    uint64_t drifters = clustering->report->input.summary.drifters;
    warn_of_scale(clustering);
    const struct dc_journey_rule *journeys = &job->inputs.options->journeys;
    bool looks_back = journeys->destinations.count > 0 && journeys->max_days > 0 &&
                      journeys->origin.count == 0 && !journeys->released;
    cover->is_selected_by_end = journeys->arrived_only || looks_back;
    if (cover->pathways || cover->currents)
        dc_cover_suit_flows(cover, (size_t)drifters);
    if (job->has_min_span)
        cover->min_span = job->cover.min_span;
    if (cover->pathways) {
        dc_monitor_note(clustering->monitor, DC_NOTE_INFO,
                        "pathways: up to %zu, with --min-span %g --min-drifters %zu",
                        cover->max_centers, cover->min_span, cover->min_drifters);
        allow_branches(job, drifters, clustering->monitor, cover);
    }
    return dc_cover_check(cover, error);
}

void dc_settings_free(struct dc_settings *settings)
{
    drop_given(settings);
    dc_grouping_free(&settings->grouping);
    free(settings->source_ids);
    free(settings->crs);
    *settings = (struct dc_settings){0};
}
