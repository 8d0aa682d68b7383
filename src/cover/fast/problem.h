/* The fast method on targets that are in memory, as a problem of set cover. The elements are
 * *atoms*, equal short pieces of each edge of the targets, and each candidate center is the set of
 * atoms that it covers. The steps are declared in their order. */
#ifndef DC_COVER_FAST_PROBLEM_H
#define DC_COVER_FAST_PROBLEM_H

#include "cover/sample.h"
#include "cover/sets/set_system.h"
#include "cover/sweep.h"

struct dc_atoms {
    struct dc_box_tree index; /* of the targets */
    double length;            /* of all the targets */
    uint32_t count;
    uint32_t *first; /* of each edge, and last their number; an edge of no length has one too */
};

/* The candidates are pieces of *guides*, which are coarse simplifications of the targets. */
struct dc_guide_pieces {
    struct dc_curves guides;
    struct dc_set_system sets;
    struct dc_piece {
        size_t vertex;
        double from, to; /* positions, counted from that vertex of the guides */
    } * pieces;          /* of each set */
    size_t piece_capacity;
};

/* Centers, and the set of atoms that each covers. Start from {.centers.dim = D}. */
struct dc_selection {
    struct dc_curves centers;
    struct dc_set_system coverage;
};

/* The caller fills in the members down to `search_share`, and zeroes the rest. */
struct dc_problem {
    const struct dc_targets *targets;
    const struct dc_cover_options *options;
    const struct dc_monitor *monitor;
    bool is_sample; /* of more targets */
    const struct dc_thinning
        *thinning;       /* what drew the sample, if it has short sections; or NULL */
    double search_share; /* of the work that the effort allows */

    struct dc_atoms atoms;
    struct dc_ranges fixed_ranges; /* the atoms that the fixed centers cover */
    struct dc_guide_pieces candidates;
    struct dc_selection selection; /* the centers that are added to the fixed ones */
};

/* Cuts the atoms. The `fixed` centers will be in the cover whatever is selected. The selection
 * starts as the rest of options->warm_start, or empty. Free `problem` whatever the status. */
DC_MUST_CHECK enum dc_status dc_problem_prepare(struct dc_problem *problem,
                                                const struct dc_curves *fixed,
                                                struct dc_error *error);

/* Finds candidates that cover, with the fixed centers, every atom, unless options->min_span or
 * min_drifters rule some out. A sample gets them only where the selection leaves holes. The ranks
 * share the work, and each gets all the candidates. */
DC_MUST_CHECK enum dc_status dc_find_candidates(struct dc_problem *problem, struct dc_error *error);

/* Selects candidates until all that they can cover is covered, and then drops the centers that have
 * become redundant. */
DC_MUST_CHECK enum dc_status dc_greedy_cover(struct dc_problem *problem, struct dc_error *error);

/* Instead selects those that gain the most original length, until there are `most` or
 * options->coverage is reached. */
DC_MUST_CHECK enum dc_status dc_greedy_partial_cover(struct dc_problem *problem, size_t most,
                                                     struct dc_error *error);

/* Replaces the selection of a full cover by no more centers, which cover no less. The work depends
 * on the effort, normal or best, and on the size of the targets, never on the clock. Collective. */
DC_MUST_CHECK enum dc_status dc_local_search(struct dc_problem *problem, enum dc_effort effort,
                                             struct dc_error *error);

void dc_problem_free(struct dc_problem *problem);

/* What the steps share. */

static inline struct dc_sweep dc_problem_sweep(const struct dc_problem *problem)
{
    return (struct dc_sweep){.index = &problem->atoms.index,
                             .radius = dc_search_radius(problem->options)};
}

/* Whether the sample leaves out a third or more of the curves at this point. A path that suits a
 * sample seldom suits the other curves there, but a point covers all that comes near it. So in such
 * places centers are mostly points, and keep their shape in the search. */
static inline bool dc_problem_is_thinned(const struct dc_problem *problem, const double *point)
{
    return problem->thinning && dc_thinning_factor(problem->thinning, point) > 1.5;
}

/* Replaces `ranges` by the atoms that the sweep's center covers wholly. */
DC_MUST_CHECK enum dc_status dc_atoms_covered(const struct dc_atoms *atoms,
                                              const struct dc_sweep *sweep,
                                              struct dc_ranges *ranges);

/* The edge of the targets that an atom is on. */
uint32_t dc_atoms_edge(const struct dc_atoms *atoms, uint32_t atom);

/* The point at a share 0..1 along an atom. */
void dc_atoms_point(const struct dc_atoms *atoms, uint32_t atom, double share, double *point);

/* Adds the curve of a candidate to `curves`. */
DC_MUST_CHECK enum dc_status dc_candidate_curve(const struct dc_guide_pieces *candidates,
                                                size_t candidate, struct dc_curves *curves);

/* Adds curve `center` of `centers`, which covers `atoms`. */
DC_MUST_CHECK enum dc_status dc_selection_add(struct dc_selection *selection,
                                              const struct dc_curves *centers, size_t center,
                                              struct dc_set atoms);

/* Leaves it empty. */
void dc_selection_free(struct dc_selection *selection);

#endif
