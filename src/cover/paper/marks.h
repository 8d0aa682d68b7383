/* Marked places on the indexed curves, numbered in order. Every vertex is one. The paper has two
 * kinds: the extremal points of the free space (section 3.1), and the arrangement of the coverages
 * that they lead to (section 3.2). */
#ifndef DC_COVER_PAPER_MARKS_H
#define DC_COVER_PAPER_MARKS_H

#include "base/parallel.h"
#include "cover/sweep.h"

struct dc_marks {
    size_t vertex_count;
    size_t *first;   /* the number of the mark at each vertex, and last the number of marks */
    double **shares; /* of the marks from each vertex on, before the next: rising from 0 */
};

/* The marks that have been found on one edge. */
struct dc_mark_list {
    double *shares;
    size_t count, capacity;
};

/* Ignores a share that is not strictly between 0 and 1. */
DC_MUST_CHECK enum dc_status dc_mark_list_add(struct dc_mark_list *list, double share);

/* Adds the ends of the free intervals that points first .. end - 1 have on an edge. */
DC_MUST_CHECK enum dc_status dc_mark_list_add_free(struct dc_mark_list *list,
                                                   const struct dc_box_tree *index, size_t edge,
                                                   const struct dc_lanes *points, size_t first,
                                                   size_t end, double radius);

/* Where marks come from: `find` is called for each edge and each range of edges, first .. last,
 * that may be within `radius` of it, from many threads. */
struct dc_mark_finder {
    const struct dc_box_tree *index;
    double radius;
    enum dc_status (*find)(const struct dc_mark_finder *finder, size_t edge, size_t first,
                           size_t last, struct dc_mark_list *list);
    const void *context;
    double most;               /* marks that there is room for */
    const char *name, *remedy; /* for the message when there are more */
};

/* A sample of the edges is marked first, so that too many marks are an early DC_ERROR_TOO_LARGE.
 * Free `marks` whatever the status. */
DC_MUST_CHECK enum dc_status dc_marks_build(struct dc_marks *marks,
                                            const struct dc_mark_finder *finder,
                                            struct dc_loop loop, struct dc_error *error);
void dc_marks_free(struct dc_marks *marks);

static inline size_t dc_marks_count(const struct dc_marks *marks)
{
    return marks->first[marks->vertex_count];
}

/* The number of marks on an edge that lie before `share`. */
size_t dc_marks_before(const struct dc_marks *marks, size_t edge, double share);

/* These two build their marks in that way. */

/* The heights of the left and right extremal points of every cell, for all pairs of curves. Their
 * number fits 32 bits. */
DC_MUST_CHECK enum dc_status dc_extremals_find(const struct dc_box_tree *index, double radius,
                                               struct dc_loop loop, struct dc_marks *extremals,
                                               struct dc_error *error);

/* Every place at which the coverage of a subcurve between two extremals can start or end. */
DC_MUST_CHECK enum dc_status dc_arrangement_find(const struct dc_box_tree *index,
                                                 const struct dc_marks *extremals, double radius,
                                                 struct dc_loop loop, struct dc_marks *arrangement,
                                                 struct dc_error *error);

#endif
