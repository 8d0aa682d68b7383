/* The radius that suits the data, where the user gives none. */
#include "jobs/cluster/stages.h"

#include "base/memory.h"

#include <stdatomic.h>

static const double LEAST_RADIUS_KM = 0.01; /* about the error of a GPS fix */
static const double KM_PER_DEGREE = DC_EQUATOR_RADIUS_KM * DC_RADIANS_PER_DEGREE;

/* So many drifters should cross a typical square one radius wide. About twice as many then pass a
 * place of the test, which is what a lone current needs. */
static const double DRIFTERS_PER_CELL = 12;

/* The radius lies between these multiples of a cover's. Dense drifters could bear a smaller one,
 * but the map would then be too fine to read. Pathways are few and short, so theirs is never
 * less than a cover's. */
static const double FINEST = 0.7, COARSEST = 2.5, FINEST_GLOBAL_KM = 150;

/* Beyond a cover's, it also fits this often across the sea that the drifters visit, were that a
 * square. Otherwise lines would cross the islands of a narrow sea. */
static const double RADII_ACROSS_SEA = 18;

/* The rows and columns of cells wrap round this. The world at 300 km just fits. */
enum {
    ROWS = 72,
    COLUMNS = 144,
    CELLS = ROWS * COLUMNS
};

/* The diagonal of the box, with its width taken where it is widest. */
static double extent_km(const struct dc_summary *summary)
{
    struct dc_bbox box = dc_summary_bbox(summary);
    double width_deg = box.east_deg - box.west_deg + (box.west_deg > box.east_deg ? 360 : 0);
    double widest_lat_deg = fmin(fmax(0, box.south_deg), box.north_deg);
    width_deg *= cos(widest_lat_deg * DC_RADIANS_PER_DEGREE);
    return hypot(width_deg, box.north_deg - box.south_deg) * KM_PER_DEGREE;
}

static double bounded(double radius_km)
{
    return fmax(LEAST_RADIUS_KM, fmin(radius_km, DC_GLOBAL_RADIUS_KM));
}

static double radius_for_cover(const struct dc_summary *summary)
{
    return bounded(dc_radius_for_extent(extent_km(summary)));
}

/* Counts the drifters that pass each cell. */
struct census {
    const struct dc_clustering *clustering;
    double cell_deg;
    size_t size;
    _Atomic uint64_t *drifters; /* of each group and cell */
    struct visitor {
        uint32_t *last; /* of each group and cell: the drifter that was last counted, plus 1 */
        struct dc_fix_groups groups;
    } * visitors; /* of each thread */
};

static enum dc_status count_drifter(void *context, size_t number, int thread,
                                    struct dc_error *error)
{
    const struct census *census = context;
    struct visitor *visitor = &census->visitors[thread];
    struct dc_drifter_buffer *buffer = &census->clustering->workers.each[thread].buffer;
    DC_TRY(dc_archive_load(census->clustering->reading.archive, number, buffer, NULL, error));
    if (!visitor->last)
        visitor->last = dc_alloc_zero(census->size, sizeof *visitor->last);
    DC_TRY(DC_ALLOCATED(visitor->last));
    DC_TRY(dc_fix_groups_find(&census->clustering->settings.grouping, buffer, &visitor->groups));
    size_t last_row = SIZE_MAX;
    double narrowing = 0;
    for (size_t fix = 0; fix < buffer->drifter.fix_count; fix++) {
        size_t row = (size_t)((buffer->drifter.lat_deg[fix] + 90) / census->cell_deg);
        size_t group = visitor->groups.items ? visitor->groups.items[fix] : 0;
        if (row != last_row)
            narrowing = fabs(sin(((double)row + 0.5) * census->cell_deg * DC_RADIANS_PER_DEGREE));
        last_row = row;
        size_t column =
            (size_t)((buffer->drifter.lon_deg[fix] + 180) * narrowing / census->cell_deg);
        size_t cell = group * CELLS + row % ROWS * COLUMNS + column % COLUMNS;
        if (group != DC_NO_GROUP && visitor->last[cell] != number + 1) {
            visitor->last[cell] = (uint32_t)number + 1;
            atomic_fetch_add(&census->drifters[cell], 1);
        }
    }
    return DC_OK;
}

/* The tracks that cross a square grow as its side. A typical passage has the geometric mean of its
 * cell's drifters, which one crowded cell does not sway. */
static double suit_group(const uint64_t *counts, double cell_km, double plain_km)
{
    double passages = 0, logs = 0, visited = 0;
    for (size_t cell = 0; cell < CELLS; cell++) {
        double drifters = (double)counts[cell];
        passages += drifters;
        logs += drifters > 0 ? drifters * log(drifters) : 0;
        visited += drifters > 0;
    }
    double most_km = fmin(cell_km, fmax(plain_km, cell_km * sqrt(visited) / RADII_ACROSS_SEA));
    return passages > 0 ? fmin(cell_km * DRIFTERS_PER_CELL / exp(logs / passages), most_km) : 0;
}

enum dc_status dc_default_radius(struct dc_clustering *clustering, double *radius_km,
                                 struct dc_error *error)
{
    const struct dc_summary *summary = &clustering->report->input.summary;
    const struct dc_settings *settings = &clustering->settings;
    const struct dc_workers *workers = &clustering->workers;
    *radius_km = radius_for_cover(summary);
    if (!settings->cover.pathways && !settings->cover.currents)
        return DC_OK;
    double plain_km = extent_km(summary) / DC_RADII_ACROSS_EXTENT,
           cell_km = bounded(COARSEST * plain_km);
    size_t size = DC_MAX(settings->grouping.count, 1) * CELLS;
    uint64_t *counts = dc_alloc_zero(size, sizeof *counts);
    struct census census = {clustering, cell_km / KM_PER_DEGREE, size, (_Atomic uint64_t *)counts,
                            dc_alloc_zero((size_t)workers->count, sizeof *census.visitors)};
    enum dc_status status = DC_ALLOCATED(counts && census.visitors);
    DC_THEN(status, dc_parallel_for(dc_workers_loop(workers, "surveying"),
                                    dc_archive_drifter_count(clustering->reading.archive),
                                    count_drifter, &census, error));
    DC_THEN(status, dc_comm_sum(clustering->comm, counts, size, error));
    double wanted_km =
        settings->cover.currents ? fmin(FINEST * plain_km, FINEST_GLOBAL_KM) : *radius_km;
    for (size_t first = 0; status == DC_OK && first < size; first += CELLS)
        wanted_km = fmax(wanted_km, suit_group(counts + first, cell_km, plain_km));
    *radius_km = bounded(dc_round_radius(wanted_km));
    for (int thread = 0; census.visitors && thread < workers->count; thread++) {
        free(census.visitors[thread].last);
        free(census.visitors[thread].groups.items);
    }
    free(census.visitors);
    free(counts);
    return status;
}
