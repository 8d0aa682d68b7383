/* The fast method's ground set: each edge of the targets cut into equal short pieces. */
#ifndef DC_COVER_FAST_ATOMS_H
#define DC_COVER_FAST_ATOMS_H

#include "cover/sets/set_system.h"
#include "cover/sweep.h"

struct dc_atoms {
    const struct dc_box_tree *index;
    double length; /* of all the targets */
    uint32_t count;
    uint32_t *first; /* of each edge, and last their number; an edge of no length has one too */
};

/* Free `atoms->first` whatever the status. */
DC_MUST_CHECK enum dc_status dc_atoms_cut(struct dc_atoms *atoms, const struct dc_box_tree *index,
                                          double longest);

/* The atoms that lie wholly in a span; begin >= end if there are none. */
static inline struct dc_range dc_atoms_within(const struct dc_atoms *atoms, struct dc_span span)
{
    const uint32_t *from = atoms->first + span.from.edge, *to = atoms->first + span.to.edge;
    double skipped = span.from.share * (from[1] - from[0]);
    uint32_t begin = (uint32_t)skipped;
    begin += begin < skipped;
    return (struct dc_range){*from + begin, *to + (uint32_t)(span.to.share * (to[1] - to[0]))};
}

/* The atoms that the sweep's center covers. */
DC_MUST_CHECK enum dc_status dc_atoms_covered(const struct dc_atoms *atoms,
                                              const struct dc_sweep *sweep,
                                              struct dc_ranges *ranges);

uint32_t dc_atoms_edge(const struct dc_atoms *atoms, uint32_t atom);

/* The point at a share 0..1 along an atom. */
void dc_atoms_point(const struct dc_atoms *atoms, uint32_t atom, double share, double *point);

#endif
