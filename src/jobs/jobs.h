/* The jobs behind the commands. Each calls the stages in order.
 *
 * A job borrows everything it points to. A failed job leaves no output, and earlier ones whole.
 * Free a report whatever the status; its numbers mean something only after DC_OK. */
#ifndef DC_JOBS_JOBS_H
#define DC_JOBS_JOBS_H

#include "base/monitor.h"
#include "cover/options.h"
#include "export/write/result_writer.h"
#include "ingest/input_options.h"
#include "ingest/tracks/summary.h"
#include "jobs/radius.h"
#include "simulate/simulate.h"

struct dc_inputs {
    const char *const *arguments; /* files, folders, @LIST or "-" */
    size_t count;
    /* Its `threads` and `tmpdir` serve the whole job. */
    const struct dc_input_options *options;
    bool may_fork; /* reading may use child processes; ignored with a team */
};

struct dc_skipped_file {
    char *path, *reason;
};

/* What every job that reads tracks reports. */
struct dc_input_report {
    struct dc_summary summary;
    size_t file_count;
    struct dc_skipped_file *skipped; /* by --skip-bad-files */
    size_t skipped_count;
};

void dc_input_report_free(struct dc_input_report *report);

DC_MUST_CHECK enum dc_status dc_info_run(const struct dc_inputs *inputs,
                                         const struct dc_monitor *monitor,
                                         struct dc_input_report *report, struct dc_error *error);

DC_MUST_CHECK enum dc_status dc_ingest_run(const struct dc_inputs *inputs, const char *output,
                                           bool overwrite, const struct dc_monitor *monitor,
                                           struct dc_input_report *report, struct dc_error *error);

DC_MUST_CHECK enum dc_status dc_simulate_run(const struct dc_simulation *simulation,
                                             const char *output, bool overwrite,
                                             const struct dc_monitor *monitor,
                                             struct dc_error *error);

/* cluster */

enum dc_geometry {
    DC_GEOMETRY_FULL,
    DC_GEOMETRY_SIMPLIFIED,
    DC_GEOMETRY_NONE,
};

/* The words of the command line and of the `run` table, by enum value, each list ended by NULL. */
extern const char *const dc_geometry_names[], *const dc_method_names[], *const dc_effort_names[],
                                                                            *const dc_gain_names[];

/* Start from {.cover = dc_cover_defaults()}. */
struct dc_cluster_job {
    struct dc_inputs inputs;
    struct dc_result_target output;
    bool overwrite;
    enum dc_geometry geometry;
    const char *plot, *basemap; /* or NULL */
    const char *command;        /* the command line, for the `run` table; or NULL */

    /* In km. The job sets the split, `pathways`, `given`, `warm_start` and `threads`.
     * With a `team`, every rank runs the same job; rank 0 alone writes and gets the report, and
     * every rank gets the same status and message. */
    struct dc_cover_options cover;
    size_t pathways;     /* 0: not asked for */
    const char *centers; /* the file of --centers, or NULL */

    /* What is not given here comes from an earlier result in `centers`, or else is the default. */
    struct dc_radius_request radius;
    bool has_max_edges, has_method;
    const char *crs; /* NULL: not given */
};

enum dc_stage {
    DC_STAGE_READ,
    DC_STAGE_SIMPLIFY,
    DC_STAGE_COVER,
    DC_STAGE_MAP_BACK,
    DC_STAGE_WRITE, /* the plot too */
    DC_STAGE_COUNT,
};

/* As keys for JSON. */
extern const char *const dc_stage_names[DC_STAGE_COUNT];

struct dc_cluster_report {
    struct dc_input_report input;
    double radius_km;
    struct dc_cover_options cover;          /* as used in the end; its pointers are NULL */
    size_t centers, patches, given_centers; /* the first includes the others */
    uint64_t subtrajectories, uncovered;    /* rows */
    double covered_fraction;
    size_t lower_bound; /* 0 unless asked for */
    double stage_s[DC_STAGE_COUNT], total_s;
};

/* Free report->input. */
DC_MUST_CHECK enum dc_status dc_cluster_run(const struct dc_cluster_job *job,
                                            const struct dc_monitor *monitor,
                                            struct dc_cluster_report *report,
                                            struct dc_error *error);

/* verify */

enum dc_fault_kind {
    DC_FAULT_INPUT,
    DC_FAULT_COUNT,
    DC_FAULT_CENTER,
    DC_FAULT_EDGES,
    DC_FAULT_REFERENCE,
    DC_FAULT_DISTANCE,
    DC_FAULT_FIELD,
    DC_FAULT_GEOMETRY,
    DC_FAULT_GAP,
    DC_FAULT_SHARE,
    DC_FAULT_KIND_COUNT,
};

/* A few words on each kind, as "farther than the radius". */
extern const char *const dc_fault_names[DC_FAULT_KIND_COUNT];

struct dc_fault {
    uint64_t count;
    char first[512]; /* names the first case and what is wrong with it; may hold users' text */
};

struct dc_verify_report {
    struct dc_input_report input;
    double radius_km;
    size_t max_edges, centers;
    uint64_t subtrajectories;
    double covered_fraction; /* as measured */
    uint64_t fault_count;    /* 0: the result keeps its promise */
    struct dc_fault faults[DC_FAULT_KIND_COUNT];
};

/* The input options are those recorded in the result, except where `inputs` has its own. Finding
 * faults is DC_OK. Free report->input. */
DC_MUST_CHECK enum dc_status dc_verify_run(const char *result, const struct dc_inputs *inputs,
                                           const struct dc_monitor *monitor,
                                           struct dc_verify_report *report, struct dc_error *error);

/* About this process */

struct dc_library {
    const char *name;
    char version[64];
};

enum {
    DC_LIBRARY_COUNT = 3
};

/* NetCDF, PROJ and GDAL, as loaded. */
void dc_library_versions(struct dc_library libraries[DC_LIBRARY_COUNT]);

/* The most that was resident so far, in MiB. */
double dc_peak_memory_mb(void);

#endif
