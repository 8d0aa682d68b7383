#include "cover/sample.h"

#include "base/memory.h"
#include "base/random.h"
#include "cover/geometry/box_tree.h"
#include "ranks/comm.h"

#include <math.h>

/* Smaller cells cut the curves into shorter pieces, and larger ones take a crowded place's
 * neighbours for crowded too. */
#define CELL_RADII 2
/* The counts then take 16 MiB, however large the input. */
#define MOST_SLOTS ((uint64_t)1 << 21)

static size_t slot_of(const struct dc_thinning *thinning, const double *point)
{
    return dc_hash(0, dc_cell_key(point, thinning->dim, thinning->cell_size)) % thinning->slots;
}

double dc_thinning_factor(const struct dc_thinning *thinning, const double *point)
{
    double factor = (double)thinning->drifters[slot_of(thinning, point)] / thinning->quota;
    return DC_MAX(1, factor);
}

/* The middle of the short section that starts at `edge`, which stands for its place. */
static const double *place_of(const struct dc_curves *curves, size_t edge, size_t end)
{
    return dc_curves_vertex(curves, edge + DC_MIN(DC_SHORT_SECTION, end - edge) / 2);
}

struct census {
    struct dc_thinning *thinning;
    struct dc_hits *slots; /* for each thread */
};

/* NOLINTBEGIN(readability-non-const-parameter): it is a selector that takes nothing. */
static enum dc_status count_drifter(void *context, const struct dc_targets *drifter, int thread,
                                    double *factors)
/* NOLINTEND(readability-non-const-parameter) */
{
    (void)factors;
    const struct census *census = context;
    const struct dc_curves *curves = &drifter->curves;
    struct dc_hits *slots = &census->slots[thread];
    DC_TRY(DC_RESERVE(slots->blocks, slots->capacity, 2 * dc_curves_vertex_count(curves)));
    size_t count = 0;
    for (size_t curve = 0; curve < curves->count; curve++)
        for (size_t edge = curves->first[curve], end = curves->first[curve + 1]; edge < end;
             edge += DC_SHORT_SECTION)
            slots->blocks[count++] =
                (struct dc_keyed){slot_of(census->thinning, place_of(curves, edge, end)), 0};
    dc_sort_keyed(slots->blocks, slots->blocks + count, count);
    for (size_t i = 0; i < count; i++)
        if (i == 0 || slots->blocks[i].key != slots->blocks[i - 1].key)
            __atomic_fetch_add(&census->thinning->drifters[slots->blocks[i].key], 1,
                               __ATOMIC_RELAXED);
    return DC_OK;
}

enum dc_status dc_sample_count(const struct dc_target_store *store,
                               const struct dc_cover_options *options,
                               const struct dc_monitor *monitor, struct dc_thinning *thinning,
                               struct dc_error *error)
{
    free(thinning->drifters);
    size_t slots = (size_t)DC_MIN(store->size.vertices, MOST_SLOTS) + 1;
    *thinning = (struct dc_thinning){.dim = store->dim,
                                     .cell_size = CELL_RADII * options->delta_free,
                                     .seed = options->seed,
                                     .drifters = dc_alloc_zero(slots, sizeof *thinning->drifters),
                                     .slots = slots};
    struct census census = {thinning,
                            dc_alloc_zero((size_t)options->threads, sizeof *census.slots)};
    struct dc_selector selector = {count_drifter, &census, options, monitor, "sampling"};
    enum dc_status status = DC_ALLOCATED(thinning->drifters && census.slots);
    DC_THEN(status, dc_target_store_select(store, selector, NULL, error));
    DC_THEN(status, dc_comm_sum(options->comm, thinning->drifters, slots, error));
    for (int thread = 0; census.slots && thread < options->threads; thread++)
        free(census.slots[thread].blocks);
    free(census.slots);
    return status;
}

struct rule {
    const struct dc_thinning *thinning; /* NULL: `factor` holds everywhere */
    size_t section_edges;
    double factor;
    uint64_t seed;
};

/* How many sections this one stands for, or -1 if it is left out. */
static double judge_section(const struct rule *rule, const struct dc_targets *drifter, size_t first,
                            size_t end)
{
    uint32_t number = drifter->vertices->drifter;
    if (!rule->thinning) {
        struct dc_random random = {dc_hash(dc_hash(rule->seed, number), first)};
        return dc_random_between(&random, 0, rule->factor) < 1 ? DC_MAX(rule->factor, 1) : -1;
    }
    double least = INFINITY;
    for (size_t edge = first; edge < end; edge += DC_SHORT_SECTION) {
        double factor = dc_thinning_factor(rule->thinning, place_of(&drifter->curves, edge, end));
        least = DC_MIN(least, factor);
    }
    struct dc_random random = {dc_hash(rule->thinning->seed, number)};
    return dc_random_between(&random, 0, least) < 1 ? least : -1;
}

static enum dc_status take_sections(void *context, const struct dc_targets *drifter, int thread,
                                    double *factors)
{
    (void)thread;
    const struct rule *rule = context;
    const struct dc_curves *curves = &drifter->curves;
    for (size_t curve = 0; curve < curves->count; curve++)
        for (size_t edge = curves->first[curve]; edge < curves->first[curve + 1];) {
            size_t end = DC_MIN(edge + rule->section_edges, curves->first[curve + 1]);
            for (double factor = judge_section(rule, drifter, edge, end); edge < end; edge++)
                factors[edge] = factor;
        }
    return DC_OK;
}

enum dc_status dc_sample_thin(const struct dc_target_store *store,
                              const struct dc_cover_options *options,
                              const struct dc_monitor *monitor, const struct dc_thinning *thinning,
                              size_t section_edges, struct dc_target_store *sample,
                              struct dc_error *error)
{
    struct rule rule = {thinning, .section_edges = section_edges};
    struct dc_selector selector = {take_sections, &rule, options, monitor, "sampling"};
    return dc_target_store_select(store, selector, sample, error);
}

enum dc_status dc_sample_evenly(const struct dc_target_store *store,
                                const struct dc_cover_options *options,
                                const struct dc_monitor *monitor, uint64_t seed, size_t edge_count,
                                struct dc_target_store *sample, struct dc_error *error)
{
    struct rule rule = {NULL, DC_LONG_SECTION, (double)store->size.vertices / (double)edge_count,
                        seed};
    struct dc_selector selector = {take_sections, &rule, options, monitor, "sampling"};
    return dc_target_store_select(store, selector, sample, error);
}

enum dc_status dc_sample_gather(const struct dc_target_store *store,
                                const struct dc_cover_options *options,
                                const struct dc_monitor *monitor, double quota,
                                struct dc_targets *targets, struct dc_error *error)
{
    struct dc_thinning thinning = {0};
    struct dc_target_store sample = {0};
    enum dc_status status = dc_sample_count(store, options, monitor, &thinning, error);
    thinning.quota = store->size.vertices < options->least_saved_edges ? INFINITY : quota;
    DC_THEN(status,
            dc_sample_thin(store, options, monitor, &thinning, DC_LONG_SECTION, &sample, error));
    free(thinning.drifters);
    DC_THEN(status, dc_target_store_gather(&sample, options->comm, targets, error));
    dc_target_store_free(&sample);
    return status;
}
