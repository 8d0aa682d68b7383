/* Lays variables over the grid of slots, and cuts it into tiles. */
#include "ingest/formats/netcdf/reader.h"

#include "base/memory.h"

/* These sizes are guesses, and change no result. HDF5 keeps some kilobytes for each chunk that one
 * call reads. */
#define MOST_BATCH_CHUNKS 1024
/* Without chunks, this many neighbours in the file make an efficient read. */
#define CONTIGUOUS_SLOTS 16384
#define MOST_CACHE_BYTES 256e6
#define CACHE_ENTRIES 4133 /* a prime, well above MOST_BATCH_CHUNKS */

bool dc_grid_of(const struct dc_variable *variable, struct dc_grid *grid)
{
    *grid = (struct dc_grid){{DC_NO_DIMENSION, DC_NO_DIMENSION}, {1, 1}};
    int axis = 0;
    for (int i = 0; i < variable->ndims; i++) {
        bool last_chance = axis == 0 && i == variable->ndims - 1;
        if (variable->lengths[i] == 1 && !last_chance)
            continue;
        if (axis == 2 || variable->dimensions[i] == grid->dimensions[0])
            return false;
        grid->dimensions[axis] = variable->dimensions[i];
        grid->lengths[axis++] = variable->lengths[i];
    }
    return true;
}

bool dc_grid_place(const struct dc_grid *grid, const struct dc_variable *variable,
                   struct dc_placement *placement)
{
    *placement = (struct dc_placement){0};
    for (int i = 0; i < variable->ndims; i++) {
        int dimension = variable->dimensions[i];
        int axis = dimension == grid->dimensions[1] ? 1 : 0;
        if (dimension != grid->dimensions[axis]) {
            placement->axes[i] = -1;
            if (variable->lengths[i] == 1)
                continue;
            if (grid->dimensions[1] != DC_NO_DIMENSION || variable->lengths[i] != grid->lengths[0])
                return false;
            placement->borrowed = true;
        }
        if (placement->spans[axis])
            return false;
        placement->axes[i] = axis;
        placement->spans[axis] = true;
    }
    return true;
}

bool dc_placement_is_full(const struct dc_placement *placement, const struct dc_grid *grid)
{
    return (placement->spans[0] || grid->lengths[0] == 1) &&
           (placement->spans[1] || grid->lengths[1] == 1);
}

static size_t divide_up(size_t count, size_t part)
{
    return count / part + (count % part != 0);
}

static bool read_chunks(int group, const struct dc_variable *variable, size_t chunks[DC_MOST_DIMS])
{
    int storage = NC_CONTIGUOUS;
    return nc_inq_var_chunking(group, variable->id, &storage, chunks) == NC_NOERR &&
           storage == NC_CHUNKED;
}

static void find_chunk(int group, const struct dc_grid *grid, const struct dc_variable *variable,
                       size_t chunk[2])
{
    struct dc_placement placement;
    size_t chunks[DC_MOST_DIMS] = {0};
    bool chunked = variable->size > DC_TILE_SLOTS / 64.0 && read_chunks(group, variable, chunks);
    size_t contiguous = CONTIGUOUS_SLOTS;
    chunk[0] = chunk[1] = 1;
    (void)dc_grid_place(grid, variable, &placement);
    for (int i = variable->ndims - 1; i >= 0; i--) {
        int axis = placement.axes[i];
        if (axis < 0)
            continue;
        size_t wanted = chunked ? chunks[i] : contiguous;
        size_t length = DC_MIN(wanted, grid->lengths[axis]);
        if (length > 1) {
            chunk[axis] = length;
            contiguous /= length;
        }
    }
}

struct dc_tiling dc_tiling_plan(int group, const struct dc_grid *grid,
                                const struct dc_variable *variable, size_t slice,
                                size_t slice_count)
{
    struct dc_tiling tiling = {.lengths = {grid->lengths[0], grid->lengths[1]}};
    size_t chunk[2];
    find_chunk(group, grid, variable, chunk);
    size_t chunks = DC_MAX(1, DC_MIN(DC_TILE_SLOTS / chunk[0] / chunk[1], MOST_BATCH_CHUNKS));
    size_t across = DC_MAX(1, DC_MIN(chunks, divide_up(grid->lengths[1], chunk[1])));
    tiling.batch[0] = chunk[0] * (chunks / across);
    tiling.batch[1] = chunk[1] * across;
    tiling.tile[1] = DC_MIN(tiling.batch[1], DC_TILE_SLOTS);
    tiling.tile[0] = DC_MIN(tiling.batch[0], DC_TILE_SLOTS / tiling.tile[1]);
    uint64_t batches = (uint64_t)divide_up(grid->lengths[0], tiling.batch[0]) *
                       divide_up(grid->lengths[1], tiling.batch[1]);
    tiling.next_batch = tiling.first_batch = (size_t)(batches * slice / slice_count);
    tiling.end_batch = (size_t)(batches * (slice + 1) / slice_count);
    return tiling;
}

/* Finds part `number` of `whole`, counting row by row. False if there are not so many. */
static bool cut_part(struct dc_tile whole, const size_t size[2], size_t number,
                     struct dc_tile *part)
{
    size_t across = divide_up(whole.count[1], size[1]);
    const size_t offset[] = {number / across * size[0], number % across * size[1]};
    if (offset[0] >= whole.count[0])
        return false;
    for (int axis = 0; axis < 2; axis++) {
        part->start[axis] = whole.start[axis] + offset[axis];
        part->count[axis] = DC_MIN(size[axis], whole.count[axis] - offset[axis]);
    }
    return true;
}

bool dc_tiling_next(struct dc_tiling *tiling, struct dc_tile *tile)
{
    const struct dc_tile whole = {{0, 0}, {tiling->lengths[0], tiling->lengths[1]}};
    for (; tiling->next_batch < tiling->end_batch; tiling->next_batch++) {
        struct dc_tile batch;
        if (cut_part(whole, tiling->batch, tiling->next_batch, &batch) &&
            cut_part(batch, tiling->tile, tiling->next_tile++, tile))
            return true;
        tiling->next_tile = 0;
    }
    return false;
}

double dc_tiling_share(const struct dc_tiling *tiling)
{
    return (double)(tiling->next_batch - tiling->first_batch) /
           (double)DC_MAX(tiling->end_batch - tiling->first_batch, 1);
}

void dc_tiling_cache(const struct dc_tiling *tiling, int group, const struct dc_variable *variable,
                     const struct dc_placement *placement)
{
    size_t chunks[DC_MOST_DIMS] = {0};
    size_t item_bytes = 0;
    if (variable->size <= DC_TILE_SLOTS || !read_chunks(group, variable, chunks) ||
        nc_inq_type(group, variable->type, NULL, &item_bytes) != NC_NOERR)
        return;
    /* HDF5 stores a string as a reference of twice a pointer's size. */
    double chunk_bytes = (double)(variable->type == NC_STRING ? 16 : item_bytes * variable->width);
    /* Chunks that the next row of batches needs again must all stay. */
    bool outlasts_row = !placement->spans[0];
    for (int i = 0; i < variable->ndims; i++)
        outlasts_row |= placement->axes[i] == 0 && tiling->batch[0] < tiling->lengths[0] &&
                        tiling->batch[0] % DC_MAX(chunks[i], 1) != 0;
    double touched = 1;
    for (int i = 0; i < variable->ndims; i++) {
        size_t chunk = DC_MAX(chunks[i], 1);
        size_t batch = placement->axes[i] < 0 ? 1 : tiling->batch[placement->axes[i]];
        size_t reach = batch % chunk == 0 ? batch / chunk : batch / chunk + 2;
        if (placement->axes[i] == 1 && outlasts_row)
            reach = SIZE_MAX;
        chunk_bytes *= (double)chunk;
        touched *= (double)DC_MIN(reach, divide_up(variable->lengths[i], chunk));
    }
    double bytes = DC_MAX(chunk_bytes, DC_MIN(chunk_bytes * touched, MOST_CACHE_BYTES));
    /* Without it reading is only slower. */
    (void)nc_set_var_chunk_cache(group, variable->id, (size_t)bytes, CACHE_ENTRIES, 0.75F);
}
