#include "cover/target_store.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "base/radix_sort.h"
#include "ranks/comm.h"

#include <math.h>

/* A sum of 64 bits then holds 10^14 radii. */
#define WEIGHT_UNIT_RADII 0x1p-16

enum {
    SIZES_APART = 8 /* keeps the next thread's off the cache line */
};

enum dc_status dc_target_store_create(struct dc_target_store *store, size_t dim, size_t group_count,
                                      const struct dc_cover_options *options)
{
    *store = (struct dc_target_store){
        .dim = dim,
        .weight_unit = WEIGHT_UNIT_RADII * options->delta_free,
        .added = dc_alloc_zero(SIZES_APART * (size_t)options->threads, sizeof *store->added)};
    DC_TRY(DC_ALLOCATED(store->added));
    return dc_records_create(&store->records, group_count, options->threads, options->storage);
}

void dc_target_store_free(struct dc_target_store *store)
{
    dc_records_free(&store->records);
    free(store->added);
    *store = (struct dc_target_store){0};
}

enum dc_status dc_target_store_put(const struct dc_target_store *store, size_t record, int thread,
                                   const struct dc_targets *group, struct dc_error *error)
{
    const struct dc_curves *curves = &group->curves;
    size_t count = dc_curves_vertex_count(curves);
    if (count == 0)
        return DC_OK;
    struct dc_byte_buffer *draft = dc_records_draft(&store->records, thread);
    DC_TRY(dc_pack_size(draft, curves->count));
    DC_TRY(dc_pack(draft, curves->first, (curves->count + 1) * sizeof *curves->first));
    DC_TRY(dc_pack(draft, curves->coords, count * store->dim * sizeof *curves->coords));
    DC_TRY(dc_pack(draft, group->vertices, count * sizeof *group->vertices));
    double weight = 0;
    for (size_t edge = 0; edge < count; edge++)
        weight += group->vertices[edge].weight;
    struct dc_store_size *added = &store->added[SIZES_APART * (size_t)thread];
    added->groups++;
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
        sums[0] += added.groups;
        sums[1] += added.vertices;
        sums[2] += added.weight;
    }
    DC_TRY(dc_comm_sum(comm, sums, DC_COUNT(sums), error));
    store->size = (struct dc_store_size){sums[0], sums[1], sums[2]};
    return DC_OK;
}

static struct dc_targets unpack_group(struct dc_byte_view *rest, size_t dim)
{
    struct dc_targets group = {.curves.dim = dim};
    if (rest->size == 0)
        return group;
    struct dc_curves *curves = &group.curves;
    curves->count = dc_unpack_size(rest);
    curves->first = (void *)dc_unpack(rest, (curves->count + 1) * sizeof *curves->first);
    size_t count = dc_curves_vertex_count(curves);
    curves->coords = (void *)dc_unpack(rest, count * dim * sizeof *curves->coords);
    group.vertices = (void *)dc_unpack(rest, count * sizeof *group.vertices);
    return group;
}

enum dc_status dc_target_store_get(const struct dc_target_store *store, size_t record, int thread,
                                   struct dc_targets *group, struct dc_error *error)
{
    struct dc_byte_view bytes;
    DC_TRY(dc_records_get(&store->records, record, thread, &bytes, error));
    *group = unpack_group(&bytes, store->dim);
    return DC_OK;
}

struct selection {
    const struct dc_target_store *store, *chosen;
    struct dc_selector selector;
    struct cutter {
        double *factors;
        size_t capacity;
        struct dc_targets pieces;
        char apart[128];
    } * cutters; /* of each thread */
};

static enum dc_status add_piece(struct dc_targets *pieces, const struct dc_targets *group,
                                const double *factors, size_t from, size_t to)
{
    size_t first = dc_curves_vertex_count(&pieces->curves);
    DC_TRY(dc_targets_add_simplified(pieces, dc_curves_vertex(&group->curves, from),
                                     group->vertices + from, to + 1 - from));
    for (size_t edge = from; edge <= to; edge++) {
        struct dc_target_vertex *vertex = &pieces->vertices[first + edge - from];
        double factor = edge < to ? factors[edge] : 0;
        vertex->weight *= factor;
        vertex->point = (uint32_t)DC_MIN(factor * DC_ONE_GROUP, UINT32_MAX);
    }
    return DC_OK;
}

static enum dc_status cut(const struct dc_targets *group, const double *factors,
                          struct dc_targets *pieces)
{
    const struct dc_curves *curves = &group->curves;
    pieces->curves.dim = curves->dim;
    pieces->curves.count = 0;
    for (size_t curve = 0; curve < curves->count; curve++) {
        size_t last = curves->first[curve + 1] - 1;
        for (size_t from = curves->first[curve], to = 0; from < last; from = to + 1) {
            for (to = from; to < last && factors[to] >= 0;)
                to++;
            if (to > from)
                DC_TRY(add_piece(pieces, group, factors, from, to));
        }
    }
    return DC_OK;
}

static enum dc_status select_in_group(void *context, size_t record, int thread,
                                      struct dc_error *error)
{
    const struct selection *selection = context;
    struct cutter *cutter = &selection->cutters[thread];
    struct dc_targets group;
    DC_TRY(dc_target_store_get(selection->store, record, thread, &group, error));
    size_t count = dc_curves_vertex_count(&group.curves);
    if (count == 0)
        return DC_OK;
    DC_TRY(DC_RESERVE(cutter->factors, cutter->capacity, count));
    for (size_t edge = 0; edge < count; edge++)
        cutter->factors[edge] = -1;
    DC_TRY(
        selection->selector.choose(selection->selector.context, &group, thread, cutter->factors));
    if (selection->chosen)
        DC_TRY(cut(&group, cutter->factors, &cutter->pieces));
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
    if (status == DC_OK)
        status = dc_parallel_for(loop, count, select_in_group, &selection, error);
    for (int thread = 0; thread < options->threads; thread++) {
        free(selection.cutters[thread].factors);
        dc_targets_free(&selection.cutters[thread].pieces);
    }
    free(selection.cutters);
    if (!chosen)
        return status;
    if (status == DC_OK)
        status = dc_target_store_seal(&made, options->comm, error);
    dc_target_store_free(chosen);
    *chosen = made;
    return status;
}

static enum dc_status add_group(struct dc_targets *targets, struct dc_byte_view bytes)
{
    struct dc_targets group = unpack_group(&bytes, targets->curves.dim);
    const struct dc_curves *curves = &group.curves;
    enum dc_status status = DC_OK;
    for (size_t curve = 0; status == DC_OK && curve < curves->count; curve++)
        status = dc_targets_add_simplified(targets, dc_curves_points(curves, curve),
                                           group.vertices + curves->first[curve],
                                           dc_curves_size(curves, curve));
    return status;
}

static enum dc_status add_in_order(struct dc_targets *targets, struct dc_byte_view all,
                                   size_t count)
{
    struct dc_keyed *order = dc_alloc(2 * count, sizeof *order);
    enum dc_status status = DC_ALLOCATED(order);
    struct dc_byte_view rest = all;
    for (size_t i = 0; status == DC_OK && i < count; i++) {
        order[i].value = all.size - rest.size;
        struct dc_targets group = unpack_group(&rest, targets->curves.dim);
        order[i].key = group.vertices ? group.vertices->group : 0;
    }
    if (status == DC_OK)
        dc_sort_keyed(order, order + count, count);
    for (size_t i = 0; status == DC_OK && i < count; i++)
        status = add_group(targets, (struct dc_byte_view){(const char *)all.bytes + order[i].value,
                                                          all.size - order[i].value});
    free(order);
    return status;
}

enum dc_status dc_target_store_gather(const struct dc_target_store *store, struct dc_comm *comm,
                                      struct dc_targets *targets, struct dc_error *error)
{
    bool is_alone = dc_comm_size(comm) == 1;
    struct dc_byte_buffer own = {0};
    struct dc_received all = {0};
    enum dc_status status = DC_OK;
    for (size_t record = 0; status == DC_OK && record < store->records.count; record++) {
        struct dc_byte_view bytes;
        status = dc_records_get(&store->records, record, 0, &bytes, error);
        if (status == DC_OK && !(is_alone ? add_group(targets, bytes) == DC_OK
                                          : dc_pack(&own, bytes.bytes, bytes.size) == DC_OK))
            status = DC_ERROR_MEMORY;
    }
    if (status == DC_OK && !is_alone)
        status = dc_comm_all_gather(comm, dc_byte_buffer_view(&own), &all, error);
    free(own.bytes);
    if (status == DC_OK && !is_alone &&
        add_in_order(targets, dc_received_all(&all, comm), (size_t)store->size.groups) != DC_OK)
        status = DC_ERROR_MEMORY;
    dc_received_free(&all);
    return status;
}
