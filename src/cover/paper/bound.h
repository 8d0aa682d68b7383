/* Lower bounds on the size of a set cover. */
#ifndef DC_COVER_PAPER_BOUND_H
#define DC_COVER_PAPER_BOUND_H

#include "base/parallel.h"

#include <stdint.h>

/* The elements from `begin` up to, but without, `end`. */
struct dc_element_run {
    uint32_t begin, end;
};

/* Set s has the runs first_run[s] .. first_run[s + 1] - 1, which rise and do not overlap. */
struct dc_set_system {
    size_t element_count, set_count;
    const size_t *first_run;
    const struct dc_element_run *runs;
};

struct dc_bounds {
    size_t independent; /* elements, found greedily, of which no set holds two */
    size_t dual;        /* from the dual of the linear programme; never less than that */
};

/* Elements that lie in no set are ignored. The threads have no effect on the result. */
DC_MUST_CHECK enum dc_status dc_bound_cover(const struct dc_set_system *system, struct dc_loop loop,
                                            struct dc_bounds *bounds, struct dc_error *error);

#endif
