/* A grid over a list of regions, whose cells name those that may hold a position. */
#include "ingest/journeys/region.h"

#include "base/memory.h"
#include "base/sort.h"

#include <math.h>

/* These bound the memory for each region, on average, and change no result. Large regions that
 * overlap make the grid coarser. */
#define MOST_CELLS 64
#define MOST_ENTRIES 256

static size_t find_cell(const struct dc_grid_axis *axis, double at_deg, size_t cell)
{
    if (at_deg < axis->cuts_deg[cell] || at_deg >= axis->cuts_deg[cell + 1])
        DC_BISECT(cell, axis->cell_count, axis->cuts_deg[cell + 1] <= at_deg);
    return cell;
}

/* Cuts at up to `most` of the boxes' edges, evenly by their rank. */
static void cut_axis(struct dc_grid_axis *axis, const struct dc_bbox *boxes, size_t count,
                     bool is_lon, size_t most)
{
    double *cuts_deg = axis->cuts_deg, *edges_deg = cuts_deg + 1;
    for (size_t i = 0; i < count; i++) {
        edges_deg[2 * i] = is_lon ? boxes[i].west_deg : boxes[i].south_deg;
        edges_deg[2 * i + 1] = nextafter(is_lon ? boxes[i].east_deg : boxes[i].north_deg, INFINITY);
    }
    dc_sort_doubles(edges_deg, 2 * count);
    size_t distinct = 0;
    for (size_t i = 0; i < 2 * count; i++)
        if (distinct == 0 || edges_deg[i] != edges_deg[distinct - 1])
            edges_deg[distinct++] = edges_deg[i];
    size_t kept = DC_MIN(distinct, most);
    for (size_t i = 1; i < kept; i++)
        edges_deg[i] = edges_deg[i * (distinct - 1) / (kept - 1)];
    cuts_deg[0] = -INFINITY;
    cuts_deg[kept + 1] = INFINITY;
    axis->cell_count = kept + 1;
}

/* Returns how often a box touches a cell. Once the grid has `first` it counts them there, and once
 * it has `regions` it enters them. */
static size_t enter_boxes(const struct dc_region_grid *grid, const struct dc_bbox *boxes,
                          size_t count)
{
    size_t entries = 0, all_columns = grid->lon.cell_count;
    for (size_t i = count; i-- > 0;) {
        struct dc_bbox box = boxes[i];
        size_t west = find_cell(&grid->lon, box.west_deg, 0),
               east = find_cell(&grid->lon, box.east_deg, 0);
        size_t south = find_cell(&grid->lat, box.south_deg, 0),
               north = find_cell(&grid->lat, box.north_deg, 0);
        size_t columns = box.west_deg > box.east_deg
                             ? DC_MIN(all_columns + east + 1 - west, all_columns)
                             : east + 1 - west;
        entries += columns * (north + 1 - south);
        for (size_t row = south; grid->first && row <= north; row++) {
            for (size_t column = west; column < west + columns; column++) {
                size_t *first = &grid->first[row * all_columns + column % all_columns];
                if (grid->regions)
                    grid->regions[--*first] = (uint32_t)i;
                else
                    ++*first;
            }
        }
    }
    return entries;
}

static enum dc_status fill_grid(struct dc_region_grid *grid, const struct dc_bbox *boxes,
                                size_t count)
{
    size_t entries = SIZE_MAX;
    for (size_t side = (size_t)sqrt(MOST_CELLS * (double)count); entries > MOST_ENTRIES * count;
         side /= 2) {
        cut_axis(&grid->lon, boxes, count, true, side);
        cut_axis(&grid->lat, boxes, count, false, side);
        entries = enter_boxes(grid, boxes, count);
    }
    size_t cell_count = grid->lon.cell_count * grid->lat.cell_count;
    grid->first = dc_alloc_zero(cell_count + 1, sizeof *grid->first);
    DC_TRY(DC_ALLOCATED(grid->first));
    (void)enter_boxes(grid, boxes, count);
    dc_counts_to_ends(grid->first, cell_count);
    grid->regions = dc_alloc(entries, sizeof *grid->regions);
    if (grid->regions)
        (void)enter_boxes(grid, boxes, count);
    return DC_ALLOCATED(grid->regions);
}

enum dc_status dc_region_grid_build(const struct dc_region_list *list, struct dc_region_grid *grid)
{
    *grid = (struct dc_region_grid){.lon.cuts_deg = dc_alloc(2 * list->count + 2, sizeof(double)),
                                    .lat.cuts_deg = dc_alloc(2 * list->count + 2, sizeof(double))};
    struct dc_bbox *boxes = dc_alloc(list->count, sizeof *boxes);
    for (size_t i = 0; boxes && i < list->count; i++)
        boxes[i] = dc_region_bounds(&list->items[i]);
    enum dc_status status = DC_ALLOCATED(boxes && grid->lon.cuts_deg && grid->lat.cuts_deg);
    DC_THEN(status, fill_grid(grid, boxes, list->count));
    free(boxes);
    return status;
}

void dc_region_grid_free(struct dc_region_grid *grid)
{
    free(grid->lon.cuts_deg);
    free(grid->lat.cuts_deg);
    free(grid->first);
    free(grid->regions);
}

void dc_region_grid_locate(const struct dc_region_grid *grid, double lon_deg, double lat_deg,
                           struct dc_grid_cell *cell)
{
    cell->column = find_cell(&grid->lon, lon_deg, cell->column);
    cell->row = find_cell(&grid->lat, lat_deg, cell->row);
    const size_t *first = &grid->first[cell->row * grid->lon.cell_count + cell->column];
    cell->regions = grid->regions + first[0];
    cell->regions_end = grid->regions + first[1];
}
