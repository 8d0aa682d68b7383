/* The test of a current, for lines that are found and lines that are given. docs/currents.md
 * explains it. */
#ifndef DC_FLOW_EVIDENCE_H
#define DC_FLOW_EVIDENCE_H

#include "base/parallel.h"
#include "flow/field.h"

/* A place is tested only if drifters pass it in so many periods. Fewer tell too little of how
 * periods vary, since one eddy may outlast them. */
#define DC_LEAST_PERIODS 5

/* Whether the water at one place moves one way. */
struct dc_evidence {
    double z;       /* the least of the four sums' z-scores; 0 if the periods are too few */
    bool is_seen;   /* these drifters went that way, whatever others would do */
    double parties; /* their effective number; 0 if the periods are too few */
};

/* Without a heading, it takes that of the steps there. */
DC_MUST_CHECK enum dc_status dc_evidence_at(struct dc_probe *probe, struct dc_bearing *bearing,
                                            struct dc_evidence *evidence);

/* A cell that has steps, with their heading. */
struct dc_test_place {
    struct dc_bearing bearing;
    struct dc_evidence evidence;
};

/* A line passes if it has `least_z` all the way, and `clear_z` for some of it. */
struct dc_test {
    double least_z, clear_z;
    bool keeps_all;               /* a line goes on wherever the drifters were seen to */
    bool is_untested;             /* they are too few for any line to pass the whole test */
    struct dc_test_place *places; /* of each cell of the field */
    size_t passing_places;
};

/* Tests every place, and sets `clear_z` so that the share `false_rate` of those that reach it may
 * be due to chance. There is a probe for each thread. Free `places` whatever the status. */
DC_MUST_CHECK enum dc_status dc_test_make(struct dc_test *test, struct dc_probe *probes,
                                          double false_rate, struct dc_loop loop,
                                          struct dc_error *error);

/* The evidence along a line. Start from dc_no_verdict. */
struct dc_verdict {
    double weakest_z, clear_radii;
    bool is_seen, is_testable;
};

static const struct dc_verdict dc_no_verdict = {INFINITY, 0, true, true};

/* For a place that stands for so many radii of the line. */
void dc_verdict_add(struct dc_verdict *verdict, const struct dc_test *test,
                    struct dc_evidence evidence, double radii);

DC_MUST_CHECK enum dc_status dc_verdict_of_line(struct dc_probe *probe, const struct dc_test *test,
                                                struct dc_path line, struct dc_verdict *verdict);

/* Whether a line may go on through a place. */
static inline bool dc_test_allows(const struct dc_test *test, struct dc_evidence evidence)
{
    return test->keeps_all ? evidence.is_seen : evidence.z >= test->least_z;
}

bool dc_test_passes(const struct dc_test *test, struct dc_verdict verdict);

/* That of its weakest place. */
double dc_verdict_p_value(struct dc_verdict verdict);

#endif
