#include "cover/fast/starts.h"

#include "base/memory.h"
#include "base/random.h"
#include "cover/geometry/simplify.h"
#include "cover/sets/bits.h"

#include <math.h>

enum {
    /* Without a limit, the candidates on one long edge would be quadratic in its length. */
    MOST_PARTS = 16,
    /* Where the radius is far below the step between points, starts follow the vertices instead. */
    STARTS_PER_VERTEX = 2,
    FREE_STARTS = 1 << 12,
    LEAST_QUOTA = 2,
    MOST_QUOTA = 64,
    PRIORITY_BITS = 64 - DC_CELL_KEY_BITS,
};

/* Lengths are shares of the matching distance. Chosen on the real samples. */
struct recipe {
    double errors[4]; /* of the guides; 0 ends the list */
    double spacing;
    double pairs; /* allowed sum, over the starts of the first draw, of the starts in their cell */
};

static struct recipe recipe_for(const struct dc_cover_options *options)
{
    if (options->effort == DC_EFFORT_BEST && options->warm_start)
        return (struct recipe){{0.95, 0.7, 0.45}, 0.8, 2e6};
    return (struct recipe){{0.95}, 1.3, 1e5};
}

/* Adds the guide that has the `kept` ones of some points of a target. `atoms` has the first atom
 * after each. */
static enum dc_status add_guide(struct dc_guides *guides, const double *points,
                                const uint32_t *kept, size_t count, const uint32_t *atoms,
                                double spacing)
{
    size_t dim = guides->curves.dim, first = dc_curves_vertex_count(&guides->curves);
    double *guide = dc_curves_add_blank(&guides->curves, count);
    DC_TRY(DC_ALLOCATED(guide));
    DC_TRY(DC_RESERVE(guides->edges, guides->edge_capacity, first + count));
    for (size_t i = 0; i < count; i++)
        dc_curve_point_at(points, dim, kept[i], guide + i * dim);
    for (size_t i = 0; i + 1 < count; i++) {
        double parts = ceil(dc_curve_length(guide + i * dim, 2, dim) / spacing);
        guides->edges[first + i] =
            (struct dc_guide_edge){(struct dc_range){atoms[kept[i]], atoms[kept[i + 1]]},
                                   (uint32_t)fmax(1, fmin(parts, MOST_PARTS))};
    }
    guides->edges[first + count - 1] = (struct dc_guide_edge){0};
    return DC_OK;
}

struct workspace {
    struct dc_simplifier curve;
    uint32_t *kept;
    size_t kept_capacity;
};

static enum dc_status add_guides_of(const struct dc_problem *problem, const struct recipe *recipe,
                                    size_t target, struct workspace *work, struct dc_guides *guides)
{
    const struct dc_cover_options *options = problem->options;
    const struct dc_curves *targets = &problem->targets->curves;
    const double *points = dc_curves_points(targets, target);
    size_t count = dc_curves_size(targets, target);
    const uint32_t *atoms = problem->atoms.first + targets->first[target];
    enum dc_status status = DC_RESERVE(work->kept, work->kept_capacity, count + 1);
    DC_THEN(status, dc_simplifier_load(&work->curve, points, count, targets->dim, options->kernel));
    for (const double *share = recipe->errors; status == DC_OK && *share > 0; share++)
        status = add_guide(guides, points, work->kept,
                           dc_simplify(&work->curve, *share * options->delta_free, work->kept),
                           atoms, recipe->spacing * options->delta_free);
    return status;
}

static enum dc_status add_guides(const struct dc_problem *problem, const struct recipe *recipe,
                                 struct dc_guides *guides, struct dc_error *error)
{
    struct workspace work = {0};
    enum dc_status status = DC_OK;
    for (size_t target = 0; target < problem->targets->curves.count && status == DC_OK; target++)
        status = add_guides_of(problem, recipe, target, &work, guides) == DC_OK
                     ? dc_monitor_check(problem->monitor, error)
                     : DC_ERROR_MEMORY;
    dc_simplifier_free(&work.curve);
    free(work.kept);
    return status;
}

static enum dc_status fill_pool(const struct dc_cover_options *options, struct dc_guides *guides)
{
    size_t dim = guides->curves.dim, edge_count = dc_curves_vertex_count(&guides->curves);
    size_t count = 0;
    for (size_t edge = 0; edge < edge_count; edge++)
        count += guides->edges[edge].parts;
    guides->pool = dc_alloc(count, sizeof *guides->pool);
    struct dc_keyed *spare = dc_alloc(count, sizeof *spare);
    double *point = dc_alloc(dim, sizeof *point);
    enum dc_status status = DC_ALLOCATED(guides->pool && spare && point);
    for (size_t edge = 0; edge < edge_count && status == DC_OK; edge++) {
        uint32_t parts = guides->edges[edge].parts;
        for (uint32_t part = 0; part < parts; part++) {
            dc_curve_point_at(dc_curves_vertex(&guides->curves, edge), dim, (double)part / parts,
                              point);
            size_t start = edge * MOST_PARTS + part;
            uint64_t key = dc_cell_key(point, dim, options->delta_free) << PRIORITY_BITS |
                           dc_hash(options->seed, start) >> DC_CELL_KEY_BITS;
            guides->pool[guides->pool_count++] = (struct dc_keyed){key, start};
        }
    }
    if (status == DC_OK)
        dc_sort_keyed(guides->pool, spare, count);
    free(spare);
    free(point);
    return status;
}

static size_t cell_end(const struct dc_guides *guides, size_t first)
{
    size_t end = first;
    while (end < guides->pool_count &&
           (guides->pool[end].key ^ guides->pool[first].key) >> PRIORITY_BITS == 0)
        end++;
    return end;
}

/* A start costs as much as its cell is crowded. Small inputs can afford all of them. */
static size_t affordable_quota(const struct dc_guides *guides, double allowed_pairs)
{
    double pairs_of_nth[MOST_QUOTA] = {0}, pairs = 0;
    for (size_t first = 0, end = 0; first < guides->pool_count; first = end) {
        end = cell_end(guides, first);
        for (size_t nth = 0; nth < DC_MIN(end - first, MOST_QUOTA); nth++)
            pairs_of_nth[nth] += (double)(end - first);
    }
    size_t quota = 0;
    for (; quota < MOST_QUOTA && pairs + pairs_of_nth[quota] <= allowed_pairs; quota++)
        pairs += pairs_of_nth[quota];
    return DC_MAX(quota, LEAST_QUOTA);
}

enum dc_status dc_guides_make(const struct dc_problem *problem, struct dc_guides *guides,
                              struct dc_error *error)
{
    struct recipe recipe = recipe_for(problem->options);
    size_t allowed =
        dc_curves_vertex_count(&problem->targets->curves) * STARTS_PER_VERTEX + FREE_STARTS;
    recipe.spacing = fmax(recipe.spacing,
                          problem->atoms.length / (double)allowed / problem->options->delta_free);
    DC_TRY(add_guides(problem, &recipe, guides, error));
    if (dc_curves_vertex_count(&guides->curves) > INT32_MAX)
        return DC_ERROR_MEMORY;
    DC_TRY(fill_pool(problem->options, guides));
    guides->quota = affordable_quota(guides, recipe.pairs);
    return DC_OK;
}

static enum dc_status push_start(struct dc_start_list *starts, struct dc_start start)
{
    DC_TRY(DC_RESERVE(starts->items, starts->capacity, starts->count + 1));
    starts->items[starts->count++] = start;
    return DC_OK;
}

enum dc_status dc_guides_draw(struct dc_guides *guides, const uint64_t *covered_bits,
                              struct dc_start_list *starts)
{
    size_t left = 0;
    starts->count = 0;
    for (size_t first = 0, end = 0; first < guides->pool_count; first = end) {
        end = cell_end(guides, first);
        size_t limit = starts->count + guides->quota;
        for (size_t i = first; i < end; i++) {
            size_t number = guides->pool[i].value;
            struct dc_start start = {(uint32_t)(number / MOST_PARTS), number % MOST_PARTS};
            if (dc_bits_missing(covered_bits, guides->edges[start.edge].atoms) == 0)
                continue;
            if (starts->count == limit)
                guides->pool[left++] = guides->pool[i];
            else
                DC_TRY(push_start(starts, start));
        }
    }
    guides->pool_count = left;
    guides->quota *= 2;
    return DC_OK;
}

enum dc_status dc_guides_draw_last(const struct dc_problem *problem, struct dc_guides *guides,
                                   const uint64_t *covered_bits, struct dc_start_list *starts)
{
    const struct dc_atoms *atoms = &problem->atoms;
    size_t vertex_count = dc_curves_vertex_count(atoms->index->curves);
    uint32_t kept[MOST_PARTS + 1] = {0};
    size_t most_edges = DC_MIN(problem->options->max_edges, DC_COUNT(kept) - 1);
    starts->count = 0;
    for (size_t edge = 0; edge < vertex_count; edge++) {
        struct dc_range range = {atoms->first[edge], atoms->first[edge + 1]};
        if (range.begin == range.end || dc_bits_missing(covered_bits, range) == 0)
            continue;
        uint32_t edges = 0;
        for (; edges < most_edges && !atoms->index->ends_curve[edge + edges]; edges++)
            kept[edges + 1] = edges + 1;
        struct dc_start start = {(uint32_t)dc_curves_vertex_count(&guides->curves), 0};
        DC_TRY(push_start(starts, start));
        DC_TRY(add_guide(guides, dc_curves_vertex(atoms->index->curves, edge), kept, edges + 1,
                         atoms->first + edge, problem->options->delta_free));
        edge += edges - 1;
    }
    return DC_OK;
}

void dc_guides_free(struct dc_guides *guides)
{
    dc_curves_free(&guides->curves);
    free(guides->edges);
    free(guides->pool);
    *guides = (struct dc_guides){.curves = guides->curves};
}
