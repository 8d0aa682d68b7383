#include "cover/targets.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "base/sort.h"
#include "cover/geometry/simplify.h"
#include "cover/ranks_map.h"
#include "ranks/comm.h"

#include <math.h>
#include <string.h>

/* Beyond this many radii, the rounding of a coordinate outgrows the margin that matching keeps. */
#define FARTHEST_RADII 1e9

/* Adds a curve whose points and vertices the caller fills in. */
static enum dc_status add_blank(struct dc_targets *targets, size_t count, double **points,
                                struct dc_target_vertex **vertices)
{
    size_t used = dc_curves_vertex_count(&targets->curves);
    DC_TRY(DC_RESERVE(targets->vertices, targets->vertex_capacity, used + count));
    *vertices = targets->vertices + used;
    *points = dc_curves_add_blank(&targets->curves, count);
    return DC_ALLOCATED(*points);
}

static enum dc_status add_kept(struct dc_targets *targets, const struct dc_simplifier *curve,
                               const uint32_t *kept, size_t kept_count, uint32_t drifter)
{
    size_t dim = targets->curves.dim;
    double *points;
    struct dc_target_vertex *vertices;
    DC_TRY(add_blank(targets, kept_count, &points, &vertices));
    for (size_t i = 0; i < kept_count; i++) {
        memcpy(points + i * dim, curve->points + kept[i] * dim, dim * sizeof *points);
        vertices[i] = (struct dc_target_vertex){.point = kept[i], .drifter = drifter};
        if (i + 1 < kept_count) {
            size_t from = i == 0 ? 0 : kept[i];
            size_t to = i + 2 == kept_count ? curve->count - 1 : kept[i + 1];
            vertices[i].weight = dc_curve_length(curve->points + from * dim, to - from + 1, dim);
        }
    }
    return DC_OK;
}

enum dc_status dc_targets_add(struct dc_targets *targets, const double *points, size_t count,
                              uint32_t drifter, const struct dc_cover_options *options,
                              struct dc_error *error)
{
    if (count == 0 || count > INT32_MAX)
        return DC_FAIL(error, DC_ERROR_INPUT, "a curve has %zu points. It needs from 1 to %d",
                       count, INT32_MAX);
    DC_TRY(dc_cover_check(options, error));
    size_t dim = targets->curves.dim;
    for (size_t i = 0; i < count * dim; i++)
        if (!(fabs(points[i]) <= FARTHEST_RADII * options->delta_free))
            return DC_FAIL(error, DC_ERROR_INPUT,
                           "the coordinate %g is too large for distances as small as %g to be "
                           "measured. Use a larger radius, or move the data nearer to 0",
                           points[i], options->delta_free);
    struct dc_simplifier curve = {0};
    uint32_t *kept = dc_alloc(count + 1, sizeof *kept);
    enum dc_status status = DC_ALLOCATED(kept);
    DC_THEN(status, dc_simplifier_load(&curve, points, count, dim, options->kernel));
    if (status == DC_OK) {
        size_t kept_count = options->method == DC_METHOD_PAPER
                                ? dc_simplify_delta_good(&curve, options->delta_simp, kept)
                                : dc_simplify(&curve, options->delta_simp, kept);
        if (kept_count == 1)
            kept[kept_count++] = kept[0];
        status = add_kept(targets, &curve, kept, kept_count, drifter);
    }
    free(kept);
    dc_simplifier_free(&curve);
    return status;
}

enum dc_status dc_targets_add_simplified(struct dc_targets *targets, const double *points,
                                         const struct dc_target_vertex *vertices, size_t count)
{
    double *added_points;
    struct dc_target_vertex *added_vertices;
    DC_TRY(add_blank(targets, count, &added_points, &added_vertices));
    memcpy(added_points, points, count * targets->curves.dim * sizeof *points);
    memcpy(added_vertices, vertices, count * sizeof *vertices);
    return DC_OK;
}

void dc_targets_free(struct dc_targets *targets)
{
    dc_curves_free(&targets->curves);
    free(targets->vertices);
    targets->vertices = NULL;
    targets->vertex_capacity = 0;
}

/* The unit of a store's weight. A sum of 64 bits then holds 10^14 radii. */
#define WEIGHT_UNIT_RADII 0x1p-16

enum {
    SIZES_APART = 8 /* keeps each thread's size on a cache line of its own */
};

enum dc_status dc_target_store_create(struct dc_target_store *store, size_t dim,
                                      size_t drifter_count, const struct dc_cover_options *options)
{
    *store = (struct dc_target_store){
        .dim = dim,
        .weight_unit = WEIGHT_UNIT_RADII * options->delta_free,
        .added = dc_alloc_zero(SIZES_APART * (size_t)options->threads, sizeof *store->added)};
    DC_TRY(DC_ALLOCATED(store->added));
    return dc_records_create(&store->records, drifter_count, options->threads, options->storage);
}

void dc_target_store_free(struct dc_target_store *store)
{
    dc_records_free(&store->records);
    free(store->added);
    *store = (struct dc_target_store){0};
}

enum dc_status dc_target_store_put(const struct dc_target_store *store, size_t record, int thread,
                                   const struct dc_targets *drifter, struct dc_error *error)
{
    const struct dc_curves *curves = &drifter->curves;
    size_t count = dc_curves_vertex_count(curves);
    if (count == 0)
        return DC_OK;
    struct dc_byte_buffer *draft = dc_records_draft(&store->records, thread);
    DC_TRY(dc_pack_size(draft, curves->count));
    DC_TRY(dc_pack(draft, curves->first, (curves->count + 1) * sizeof *curves->first));
    DC_TRY(dc_pack(draft, curves->coords, count * store->dim * sizeof *curves->coords));
    DC_TRY(dc_pack(draft, drifter->vertices, count * sizeof *drifter->vertices));
    double weight = 0;
    for (size_t edge = 0; edge < count; edge++)
        weight += drifter->vertices[edge].weight;
    struct dc_store_size *added = &store->added[SIZES_APART * (size_t)thread];
    added->drifters++;
    added->vertices += count;
    added->weight += (uint64_t)fmin(ceil(weight / store->weight_unit), 0x1p62);
    return dc_records_put(&store->records, record, thread, error);
}

enum dc_status dc_target_store_seal(struct dc_target_store *store, struct dc_comm *comm,
                                    struct dc_error *error)
{
    uint64_t sums[3] = {0};
    for (size_t thread = 0; thread < (size_t)store->records.shelf_count; thread++) {
        struct dc_store_size added = store->added[SIZES_APART * thread];
        sums[0] += added.drifters;
        sums[1] += added.vertices;
        sums[2] += added.weight;
    }
    DC_TRY(dc_comm_sum(comm, sums, DC_COUNT(sums), error));
    store->size = (struct dc_store_size){sums[0], sums[1], sums[2]};
    return DC_OK;
}

static struct dc_targets unpack_drifter(struct dc_byte_view *rest, size_t dim)
{
    struct dc_targets drifter = {.curves.dim = dim};
    if (rest->size == 0)
        return drifter;
    struct dc_curves *curves = &drifter.curves;
    curves->count = dc_unpack_size(rest);
    curves->first = (void *)dc_unpack(rest, (curves->count + 1) * sizeof *curves->first);
    size_t count = dc_curves_vertex_count(curves);
    curves->coords = (void *)dc_unpack(rest, count * dim * sizeof *curves->coords);
    drifter.vertices = (void *)dc_unpack(rest, count * sizeof *drifter.vertices);
    return drifter;
}

enum dc_status dc_target_store_get(const struct dc_target_store *store, size_t record, int thread,
                                   struct dc_targets *drifter, struct dc_error *error)
{
    struct dc_byte_view bytes;
    DC_TRY(dc_records_get(&store->records, record, thread, &bytes, error));
    *drifter = unpack_drifter(&bytes, store->dim);
    return DC_OK;
}

struct selection {
    const struct dc_target_store *store, *chosen;
    struct dc_selector selector;
    struct cutter {
        double *factors;
        size_t capacity;
        struct dc_targets pieces;
        char apart[128]; /* keeps the next thread off these cache lines */
    } * cutters;         /* of each thread */
};

static enum dc_status add_piece(struct dc_targets *pieces, const struct dc_targets *drifter,
                                const double *factors, size_t from, size_t to)
{
    size_t first = dc_curves_vertex_count(&pieces->curves);
    DC_TRY(dc_targets_add_simplified(pieces, dc_curves_vertex(&drifter->curves, from),
                                     drifter->vertices + from, to + 1 - from));
    for (size_t edge = from; edge <= to; edge++) {
        struct dc_target_vertex *vertex = &pieces->vertices[first + edge - from];
        double factor = edge < to ? factors[edge] : 0;
        vertex->weight *= factor;
        vertex->stands_for = (uint32_t)DC_MIN(factor * DC_ONE_DRIFTER, UINT32_MAX);
    }
    return DC_OK;
}

/* Replaces `pieces` by the runs of edges whose factors are not negative. */
static enum dc_status cut(const struct dc_targets *drifter, const double *factors,
                          struct dc_targets *pieces)
{
    const struct dc_curves *curves = &drifter->curves;
    pieces->curves.dim = curves->dim;
    pieces->curves.count = 0;
    for (size_t curve = 0; curve < curves->count; curve++) {
        size_t last = curves->first[curve + 1] - 1;
        for (size_t from = curves->first[curve], to = 0; from < last; from = to + 1) {
            for (to = from; to < last && factors[to] >= 0;)
                to++;
            if (to > from)
                DC_TRY(add_piece(pieces, drifter, factors, from, to));
        }
    }
    return DC_OK;
}

static enum dc_status select_in_drifter(void *context, size_t record, int thread,
                                        struct dc_error *error)
{
    const struct selection *selection = context;
    struct cutter *cutter = &selection->cutters[thread];
    struct dc_targets drifter;
    DC_TRY(dc_target_store_get(selection->store, record, thread, &drifter, error));
    size_t count = dc_curves_vertex_count(&drifter.curves);
    if (count == 0)
        return DC_OK;
    DC_TRY(DC_RESERVE(cutter->factors, cutter->capacity, count));
    for (size_t edge = 0; edge < count; edge++)
        cutter->factors[edge] = -1;
    DC_TRY(
        selection->selector.choose(selection->selector.context, &drifter, thread, cutter->factors));
    if (selection->chosen)
        DC_TRY(cut(&drifter, cutter->factors, &cutter->pieces));
    return selection->chosen
               ? dc_target_store_put(selection->chosen, record, thread, &cutter->pieces, error)
               : DC_OK;
}

enum dc_status dc_target_store_select(const struct dc_target_store *store,
                                      struct dc_selector selector, struct dc_target_store *chosen,
                                      struct dc_error *error)
{
    const struct dc_cover_options *options = selector.options;
    struct dc_target_store made = {0};
    struct selection selection = {store, chosen ? &made : NULL, selector,
                                  dc_alloc_zero((size_t)options->threads, sizeof(struct cutter))};
    DC_TRY(DC_ALLOCATED(selection.cutters));
    if (chosen && chosen != store)
        dc_target_store_free(chosen);
    size_t count = store->records.count;
    enum dc_status status =
        chosen ? dc_target_store_create(&made, store->dim, count, options) : DC_OK;
    struct dc_loop loop = {options->threads, selector.monitor, selector.stage};
    DC_THEN(status, dc_parallel_for(loop, count, select_in_drifter, &selection, error));
    for (int thread = 0; thread < options->threads; thread++) {
        free(selection.cutters[thread].factors);
        dc_targets_free(&selection.cutters[thread].pieces);
    }
    free(selection.cutters);
    if (!chosen)
        return status;
    DC_THEN(status, dc_target_store_seal(&made, options->comm, error));
    dc_target_store_free(chosen);
    *chosen = made;
    return status;
}

struct gathering {
    const struct dc_target_store *store;
    struct dc_byte_buffer records; /* of all ranks */
};

static enum dc_status copy_record(void *context, size_t record, int thread,
                                  struct dc_byte_buffer *made, struct dc_error *error)
{
    const struct gathering *gathering = context;
    struct dc_byte_view bytes;
    DC_TRY(dc_records_get(&gathering->store->records, record, thread, &bytes, error));
    return dc_pack(made, bytes.bytes, bytes.size);
}

static enum dc_status keep_records(void *context, struct dc_byte_view made)
{
    return dc_pack(&((struct gathering *)context)->records, made.bytes, made.size);
}

static enum dc_status add_in_order(struct dc_targets *targets, const struct dc_byte_buffer *records,
                                   size_t count)
{
    struct dc_keyed *order = dc_alloc(2 * count, sizeof *order);
    DC_TRY(DC_ALLOCATED(order));
    struct dc_byte_view rest = dc_byte_buffer_view(records);
    for (size_t i = 0; i < count; i++) {
        order[i].value = records->size - rest.size;
        struct dc_targets drifter = unpack_drifter(&rest, targets->curves.dim);
        order[i].key = drifter.vertices ? drifter.vertices->drifter : 0;
    }
    dc_sort_keyed(order, order + count, count);
    enum dc_status status = DC_OK;
    for (size_t i = 0; status == DC_OK && i < count; i++) {
        rest =
            (struct dc_byte_view){records->bytes + order[i].value, records->size - order[i].value};
        struct dc_targets drifter = unpack_drifter(&rest, targets->curves.dim);
        const struct dc_curves *curves = &drifter.curves;
        for (size_t curve = 0; status == DC_OK && curve < curves->count; curve++)
            status = dc_targets_add_simplified(targets, dc_curves_points(curves, curve),
                                               drifter.vertices + curves->first[curve],
                                               dc_curves_size(curves, curve));
    }
    free(order);
    return status;
}

enum dc_status dc_target_store_gather(const struct dc_target_store *store, struct dc_comm *comm,
                                      struct dc_targets *targets, struct dc_error *error)
{
    struct gathering gathering = {.store = store};
    struct dc_ranks_map map = {comm, {.threads = 1}, copy_record, keep_records, &gathering};
    enum dc_status status = dc_map_own(map, store->records.count, error);
    DC_THEN(status, add_in_order(targets, &gathering.records, (size_t)store->size.drifters));
    free(gathering.records.bytes);
    return status;
}
