/* What reading finds out about each input, besides its fixes. Findings from several processes can
 * be merged in any order, and are told to the user only then, so that they are always the same. */
#ifndef DC_INGEST_READ_FILE_NOTES_H
#define DC_INGEST_READ_FILE_NOTES_H

#include "ingest/files/expand.h"
#include "ingest/tracks/summary.h"

struct dc_input_tally {
    struct dc_dropped dropped;
    uint64_t in_degrees;     /* rows with a position on the Earth */
    uint64_t beyond_degrees; /* rows with one that is neither that nor a fill value */
    uint64_t drogue_known;   /* 0 if the input has no drogue status */
};

enum dc_remark_kind {
    DC_REMARK_FAULT,       /* nothing is taken from the input... */
    DC_REMARK_PASSED_OVER, /* ...and likewise */
    DC_REMARK_WARNING,
    DC_REMARK_NOTE,
    DC_REMARK_CITATION,
};

struct dc_remark {
    size_t input;
    enum dc_remark_kind kind;
    char *text;
};

struct dc_findings {
    size_t input_count;
    struct dc_input_tally *tallies;
    struct dc_remark *remarks;
    size_t remark_count;
    size_t remark_capacity;

    /* From dc_findings_settle. The texts are those of the remarks. */
    const struct dc_remark **left_out; /* for each input: why nothing is taken from it, or NULL */
    const char **citations;
    size_t citation_count;
    struct dc_input_tally total; /* of the inputs that are taken */
};

/* Free `findings` even after a failure. */
DC_MUST_CHECK enum dc_status dc_findings_init(struct dc_findings *findings, size_t input_count,
                                              struct dc_error *error);
void dc_findings_free(struct dc_findings *findings);

DC_MUST_CHECK enum dc_status dc_findings_remark(struct dc_findings *findings, size_t input,
                                                enum dc_remark_kind kind, const char *text,
                                                struct dc_error *error);

void dc_tally_merge(struct dc_input_tally *tally, const struct dc_input_tally *other);

/* Fails if most positions of a whole input cannot be degrees. */
DC_MUST_CHECK enum dc_status dc_cover_counts_judge(const struct dc_input_tally *tally,
                                                   const char *name, struct dc_error *error);

/* Once all findings are in: judges each input, fills the last fields and tells the user. */
DC_MUST_CHECK enum dc_status
dc_findings_settle(struct dc_findings *findings, const struct dc_input_list *files,
                   bool skip_bad_files, const struct dc_monitor *monitor, struct dc_error *error);

#endif
