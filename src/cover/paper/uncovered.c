#include "cover/paper/method.h"

#include "base/memory.h"

/* A mark of the arrangement and the end of a span that it stands for may differ by rounding. */
static const double SAME_SHARE = 1e-10;

struct dc_hole {
    double low, high;
    uint32_t next; /* on the same edge, or 0 */
};

enum dc_status dc_uncovered_init(struct dc_uncovered *uncovered, const struct dc_targets *targets,
                                 const struct dc_marks *arrangement, double point_length)
{
    const struct dc_curves *curves = &targets->curves;
    size_t count = dc_curves_vertex_count(curves);
    *uncovered = (struct dc_uncovered){
        .targets = targets,
        .arrangement = arrangement,
        .lengths = dc_alloc_zero(count, sizeof *uncovered->lengths),
        .first_hole = dc_alloc_zero(count, sizeof *uncovered->first_hole),
        .hole_count = 1,
    };
    DC_TRY(DC_ALLOCATED(uncovered->lengths && uncovered->first_hole));
    DC_TRY(DC_RESERVE(uncovered->holes, uncovered->hole_capacity, count + 1));
    for (size_t curve = 0; curve < curves->count; curve++)
        for (size_t edge = curves->first[curve]; edge + 1 < curves->first[curve + 1]; edge++) {
            double length = dc_curve_length(dc_curves_vertex(curves, edge), 2, curves->dim);
            uncovered->lengths[edge] = length > 0 ? length : point_length;
            uncovered->first_hole[edge] = (uint32_t)uncovered->hole_count;
            uncovered->holes[uncovered->hole_count++] = (struct dc_hole){0, 1, 0};
            uncovered->open_edges++;
            uncovered->total_weight += targets->vertices[edge].weight;
        }
    return DC_OK;
}

void dc_uncovered_free(struct dc_uncovered *uncovered)
{
    free(uncovered->lengths);
    free(uncovered->first_hole);
    free(uncovered->holes);
    *uncovered = (struct dc_uncovered){0};
}

/* The part of a span that is on one of its edges. */
static struct dc_hole part_on_edge(struct dc_span span, uint32_t edge)
{
    return (struct dc_hole){edge == span.from.edge ? span.from.share : 0,
                            edge == span.to.edge ? span.to.share : 1, 0};
}

static double measure(const struct dc_uncovered *uncovered, size_t edge, double low, double high)
{
    if (!uncovered->arrangement)
        return (high - low) * uncovered->lengths[edge];
    size_t intervals = dc_marks_before(uncovered->arrangement, edge, high - SAME_SHARE) -
                       dc_marks_before(uncovered->arrangement, edge, low - SAME_SHARE);
    /* The ends of given centers' coverage are not in the arrangement, yet nothing may count as 0.
     */
    return (double)DC_MAX(intervals, 1);
}

double dc_uncovered_gain(const struct dc_uncovered *uncovered, struct dc_span span)
{
    double gain = 0;
    for (uint32_t edge = span.from.edge; edge <= span.to.edge; edge++) {
        struct dc_hole part = part_on_edge(span, edge);
        for (uint32_t at = uncovered->first_hole[edge]; at; at = uncovered->holes[at].next) {
            double low = DC_MAX(part.low, uncovered->holes[at].low);
            double high = DC_MIN(part.high, uncovered->holes[at].high);
            if (low < high)
                gain += measure(uncovered, edge, low, high);
        }
    }
    return gain;
}

/* There must be room for one more hole. */
static void fill(struct dc_uncovered *uncovered, uint32_t edge, struct dc_hole part)
{
    for (uint32_t *link = &uncovered->first_hole[edge]; *link;) {
        struct dc_hole *hole = &uncovered->holes[*link];
        bool keeps_start = hole->low < part.low, keeps_end = part.high < hole->high;
        if (keeps_start && keeps_end) {
            uncovered->holes[uncovered->hole_count] =
                (struct dc_hole){part.high, hole->high, hole->next};
            *hole = (struct dc_hole){hole->low, part.low, (uint32_t)uncovered->hole_count++};
            return;
        }
        if (keeps_start)
            hole->high = DC_MIN(hole->high, part.low);
        if (keeps_end)
            hole->low = DC_MAX(hole->low, part.high);
        if (keeps_start || keeps_end)
            link = &hole->next;
        else
            *link = hole->next;
    }
}

enum dc_status dc_uncovered_cover(struct dc_uncovered *uncovered, const struct dc_sweep *sweep)
{
    struct dc_span span;
    for (size_t cursor = 0; dc_sweep_next_span(sweep, &cursor, &span);)
        for (uint32_t edge = span.from.edge; edge <= span.to.edge; edge++) {
            struct dc_hole part = part_on_edge(span, edge);
            if (!uncovered->first_hole[edge] || part.low >= part.high)
                continue;
            if (uncovered->hole_count == UINT32_MAX)
                return DC_ERROR_MEMORY;
            DC_TRY(
                DC_RESERVE(uncovered->holes, uncovered->hole_capacity, uncovered->hole_count + 1));
            fill(uncovered, edge, part);
            if (!uncovered->first_hole[edge]) {
                uncovered->open_edges--;
                uncovered->whole_weight += uncovered->targets->vertices[edge].weight;
            }
        }
    return DC_OK;
}
