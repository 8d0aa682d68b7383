#include "flow/pathways/followers.h"

#include "base/memory.h"

static enum dc_status make_boxes(struct dc_followers *followers)
{
    const struct dc_curves *curves = &followers->targets->curves;
    followers->boxes = dc_alloc(curves->count, 2 * curves->dim * sizeof *followers->boxes);
    for (size_t curve = 0; followers->boxes && curve < curves->count; curve++)
        dc_box_enclose(followers->boxes + 2 * curves->dim * curve, dc_curves_points(curves, curve),
                       dc_curves_size(curves, curve), curves->dim);
    return DC_ALLOCATED(followers->boxes);
}

static bool is_near(const double *box, const double *point, size_t dim, double radius)
{
    for (size_t axis = 0; axis < dim; axis++)
        if (point[axis] < box[axis] - radius || point[axis] > box[dim + axis] + radius)
            return false;
    return true;
}

/* The curves of a group come one after another. */
static enum dc_status count_groups(struct dc_followers *followers, const struct dc_curves *center,
                                   const struct dc_center_starts *start, size_t most, size_t *count)
{
    const struct dc_curves *curves = &followers->targets->curves;
    struct dc_curve_sweep *sweep = &followers->sweep;
    double radius = dc_search_radius(followers->options);
    uint32_t counted = 0;
    uint64_t seen = 0, stood_for = 0;
    for (size_t curve = 0, only; curve < curves->count && *count < most; curve++) {
        if (!is_near(followers->boxes + 2 * curves->dim * curve, center->coords, curves->dim,
                     radius))
            continue;
        uint32_t group = followers->targets->vertices[curves->first[curve]].drifter;
        if (*count > 0 && group == counted)
            continue;
        DC_TRY(dc_curve_sweep_load(sweep, dc_curves_points(curves, curve),
                                   dc_curves_size(curves, curve), start, radius));
        DC_TRY(dc_curve_sweep_find(sweep, start));
        if (!dc_curve_sweep_next(sweep, &only))
            continue;
        DC_TRY(dc_sweep_curve(&sweep->sweep, center->coords, dc_curves_size(center, 0)));
        if (sweep->sweep.count > 0) {
            counted = group;
            size_t edge = curves->first[curve] + sweep->sweep.reaches->edge;
            stood_for += followers->targets->vertices[edge].stands_for;
            *count =
                (size_t)(++seen < followers->options->min_drifters ? seen
                                                                   : stood_for / DC_ONE_DRIFTER);
        }
    }
    return DC_OK;
}

enum dc_status dc_followers_count(struct dc_followers *followers, const struct dc_curves *centers,
                                  size_t center, size_t most, size_t *count, struct dc_error *error)
{
    struct dc_curves one = {.dim = centers->dim};
    struct dc_center_starts start = {0};
    enum dc_status status =
        (followers->boxes || make_boxes(followers) == DC_OK) &&
                dc_curves_add_from(&one, centers, center) == DC_OK
            ? dc_center_starts_make(&start, &one, followers->options->kernel, error)
            : DC_ERROR_MEMORY;
    *count = 0;
    if (status == DC_OK && count_groups(followers, &one, &start, most, count) != DC_OK)
        status = DC_ERROR_MEMORY;
    dc_center_starts_free(&start);
    dc_curves_free(&one);
    return status;
}

void dc_followers_free(struct dc_followers *followers)
{
    free(followers->boxes);
    dc_curve_sweep_free(&followers->sweep);
}
