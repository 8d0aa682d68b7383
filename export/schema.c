#include "export/schema.h"

#include "base/memory.h"
#include "export/rows.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#define CENTER(member) offsetof(struct dc_center_row, member)
#define TRACK(member) offsetof(struct dc_track_row, member)
#define PIECE(member) offsetof(struct dc_current_piece, member)
#define JUNCTION(member) offsetof(struct dc_junction, member)
#define GROUP(member) offsetof(struct dc_group_flow, member)
#define JOURNEY(member) offsetof(struct dc_journey_row, member)
#define REGION(member) offsetof(struct dc_region_row, member)
#define LINK(member) offsetof(struct dc_link, member)
#define VERTEX(member) offsetof(struct dc_vertex_row, member)
#define RUN(member) offsetof(struct dc_run_row, member)

/* The fields of a struct dc_flow that lies at the offset `at` of a row. */
#define FLOW(at, member) ((at) + offsetof(struct dc_flow, member))
/* clang-format off */
#define FLOW_FIELDS(at) \
    {"flow_ms", "Flow along the line (m/s)", FLOW(at, flow_ms), DC_FIELD_REAL, 9}, \
    {"flow_low", "Flow, lower 95 % bound", FLOW(at, flow_low), DC_FIELD_REAL, 9}, \
    {"flow_high", "Flow, upper 95 % bound", FLOW(at, flow_high), DC_FIELD_REAL, 9}, \
    {"n_periods", "Periods in which drifters passed", FLOW(at, n_periods), DC_FIELD_INTEGER, 0}
/* clang-format on */

static const struct dc_field CENTER_FIELDS[] = {
    {"center_id", "Center", CENTER(center_id), DC_FIELD_INTEGER, 0},
    {"kind", "Kind", CENTER(is_patch), DC_FIELD_KIND, 0},
    {"n_edges", "Edges", CENTER(n_edges), DC_FIELD_INTEGER, 0},
    {"length_km", "Length (km)", CENTER(length_km), DC_FIELD_REAL, 9},
    {"span_km", "Span (km)", CENTER(span_km), DC_FIELD_REAL, 9},
    {"n_subtraj", "Subtrajectories", CENTER(n_subtraj), DC_FIELD_INTEGER, 0},
    {"n_drifters", "Drifters", CENTER(n_drifters), DC_FIELD_INTEGER, 0},
    {"cover_km", "Track covered (km)", CENTER(cover_km), DC_FIELD_REAL, 9},
    {"cum_frac", "Share covered up to this center", CENTER(cum_frac), DC_FIELD_REAL, 15},
    {"days", "Median duration (days)", CENTER(days), DC_FIELD_REAL, 9},
    {"speed_ms", "Median speed along the tracks (m/s)", CENTER(speed_ms), DC_FIELD_REAL, 9},
    {"source_id", "Given center", CENTER(source_id), DC_FIELD_TEXT, 0},
    {"drift_ms", "Drift along the path (m/s)", CENTER(drift_ms), DC_FIELD_REAL, 9},
    {"days_p10", "Duration, 10th percentile (days)", CENTER(days_p10), DC_FIELD_REAL, 9},
    {"days_p90", "Duration, 90th percentile (days)", CENTER(days_p90), DC_FIELD_REAL, 9},
    {"n_passing", "Drifters passing its start", CENTER(n_passing), DC_FIELD_INTEGER, 0},
    {"n_against", "Drifters following it backwards", CENTER(n_against), DC_FIELD_INTEGER, 0},
    {"p_value", "p-value of the flow", CENTER(flow.p_value), DC_FIELD_REAL, 30},
    {"age_days", "Median age on entering (days)", CENTER(age_days), DC_FIELD_REAL, 9},
    {"current_id", "Current", CENTER(flow.current_id), DC_FIELD_INTEGER, 0},
    FLOW_FIELDS(CENTER(flow.flow)),
    {"untested", "Untested", CENTER(flow.untested), DC_FIELD_INTEGER, 0},
    {"p_differ", "p-value of the groups' difference", CENTER(flow.p_differ), DC_FIELD_REAL, 30},
    {"differs", "Differs between groups", CENTER(flow.differs), DC_FIELD_INTEGER, 0},
};
_Static_assert(DC_COUNT(CENTER_FIELDS) + DC_MOST_CARRIED <= DC_MAX_FIELDS,
               "a reader must have a place for each field");

enum {
    FIRST_RELEASE_CENTER_FIELDS = 12
};

/* `uncovered` has these without the first and the last. */
static const struct dc_field TRACK_FIELDS[] = {
    {"center_id", "Center", TRACK(center_id), DC_FIELD_INTEGER, 0},
    {"drifter_id", "Drifter", TRACK(drifter_id), DC_FIELD_TEXT, 0},
    {"from_fix", "From fix", TRACK(from_fix), DC_FIELD_REAL, 15},
    {"to_fix", "To fix", TRACK(to_fix), DC_FIELD_REAL, 15},
    {"t_start", "Start (UTC)", TRACK(start_s), DC_FIELD_TIME, 0},
    {"t_end", "End (UTC)", TRACK(end_s), DC_FIELD_TIME, 0},
    {"length_km", "Length (km)", TRACK(length_km), DC_FIELD_REAL, 9},
    {"dist_km", "Distance to center, at most (km)", TRACK(dist_km), DC_FIELD_REAL, 15},
};

static const struct dc_field CURRENT_FIELDS[] = {
    {"current_id", "Current", PIECE(current_id), DC_FIELD_INTEGER, 0},
    {"km", "Distance along the current (km)", PIECE(km), DC_FIELD_REAL, 9},
    FLOW_FIELDS(PIECE(flow)),
    {"width_km", "Width at half the flow (km)", PIECE(width_km), DC_FIELD_REAL, 9},
    {"n_drifters", "Drifters passing", PIECE(flow.n_drifters), DC_FIELD_INTEGER, 0},
    {"untested", "Untested", PIECE(untested), DC_FIELD_INTEGER, 0},
    {"group_name", "Group", PIECE(group_name), DC_FIELD_TEXT, 0},
};

static const struct dc_field JUNCTION_FIELDS[] = {
    {"kind", "Kind", JUNCTION(kind), DC_FIELD_TEXT, 0},
    {"from_id", "From current", JUNCTION(from_id), DC_FIELD_INTEGER, 0},
    {"to_id", "To current", JUNCTION(to_id), DC_FIELD_INTEGER, 0},
    {"share", "Share that takes the branch", JUNCTION(share), DC_FIELD_REAL, 15},
    {"share_low", "Share, lower 95 % bound", JUNCTION(share_low), DC_FIELD_REAL, 15},
    {"share_high", "Share, upper 95 % bound", JUNCTION(share_high), DC_FIELD_REAL, 15},
    {"group_name", "Group", JUNCTION(group_name), DC_FIELD_TEXT, 0},
};

static const struct dc_field GROUP_FIELDS[] = {
    {"center_id", "Center", GROUP(center_id), DC_FIELD_INTEGER, 0},
    {"group_name", "Group", GROUP(group_name), DC_FIELD_TEXT, 0},
    {"n_drifters", "Drifters passing", GROUP(flow.n_drifters), DC_FIELD_INTEGER, 0},
    FLOW_FIELDS(GROUP(flow)),
};

static const struct dc_field JOURNEY_FIELDS[] = {
    {"drifter_id", "Drifter", JOURNEY(drifter_id), DC_FIELD_TEXT, 0},
    {"t_start", "Start (UTC)", JOURNEY(start_s), DC_FIELD_TIME, 0},
    {"days", "Duration (days)", JOURNEY(days), DC_FIELD_REAL, 15},
    {"fate", "Fate", JOURNEY(fate), DC_FIELD_TEXT, 0},
    {"dest", "Destination", JOURNEY(dest), DC_FIELD_TEXT, 0},
};

static const struct dc_field REGION_FIELDS[] = {
    {"name", "Name", REGION(figures.name), DC_FIELD_TEXT, 0},
    {"role", "Role", REGION(role), DC_FIELD_TEXT, 0},
    {"arrived", "Journeys that arrived", REGION(figures.arrived), DC_FIELD_INTEGER, 0},
    {"share", "Corrected share", REGION(figures.share), DC_FIELD_REAL, 15},
    {"share_low", "Share, lower 95 % bound", REGION(figures.share_low), DC_FIELD_REAL, 15},
    {"share_high", "Share, upper 95 % bound", REGION(figures.share_high), DC_FIELD_REAL, 15},
    {"days_p10", "Days, 10th percentile", REGION(figures.days_p10), DC_FIELD_REAL, 15},
    {"days_p50", "Median days", REGION(figures.days_p50), DC_FIELD_REAL, 15},
    {"days_p90", "Days, 90th percentile", REGION(figures.days_p90), DC_FIELD_REAL, 15},
    {"est_p10", "Corrected days, 10th percentile", REGION(figures.est_p10), DC_FIELD_REAL, 15},
    {"est_p50", "Corrected median days", REGION(figures.est_p50), DC_FIELD_REAL, 15},
    {"est_p90", "Corrected days, 90th percentile", REGION(figures.est_p90), DC_FIELD_REAL, 15},
    {"started", "Journeys that started", REGION(started), DC_FIELD_INTEGER, 0},
};

enum {
    FIRST_RELEASE_REGION_FIELDS = 9
};

static const struct dc_field LINK_FIELDS[] = {
    {"from", "Origin", LINK(from), DC_FIELD_TEXT, 0},
    {"to", "Destination", LINK(to.name), DC_FIELD_TEXT, 0},
    {"started", "Journeys from the origin", LINK(started), DC_FIELD_INTEGER, 0},
    {"arrived", "Journeys that arrived", LINK(to.arrived), DC_FIELD_INTEGER, 0},
    {"share", "Corrected share", LINK(to.share), DC_FIELD_REAL, 15},
    {"share_low", "Share, lower 95 % bound", LINK(to.share_low), DC_FIELD_REAL, 15},
    {"share_high", "Share, upper 95 % bound", LINK(to.share_high), DC_FIELD_REAL, 15},
    {"est_p10", "Corrected days, 10th percentile", LINK(to.est_p10), DC_FIELD_REAL, 15},
    {"est_p50", "Corrected median days", LINK(to.est_p50), DC_FIELD_REAL, 15},
    {"est_p90", "Corrected days, 90th percentile", LINK(to.est_p90), DC_FIELD_REAL, 15},
    {"n_periods", "Periods in which journeys started", LINK(periods), DC_FIELD_INTEGER, 0},
};

/* Thirty decimals keep every bit of a coordinate that is not within an atom's width of 0. */
static const struct dc_field VERTEX_FIELDS[] = {
    {"center_id", "Center", VERTEX(center_id), DC_FIELD_INTEGER, 0},
    {"vertex", "Vertex", VERTEX(vertex), DC_FIELD_INTEGER, 0},
    {"x_km", "X (km)", VERTEX(point_km[0]), DC_FIELD_REAL, 30},
    {"y_km", "Y (km)", VERTEX(point_km[1]), DC_FIELD_REAL, 30},
    {"z_km", "Z (km)", VERTEX(point_km[2]), DC_FIELD_REAL, 30},
};

static const struct dc_field RUN_FIELDS[] = {
    {"key", "Key", RUN(key), DC_FIELD_TEXT, 0},
    {"value", "Value", RUN(value), DC_FIELD_TEXT, 0},
};

static const struct dc_layer_schema LAYERS[DC_LAYER_COUNT] = {
    {"centers", "The curves that the tracks follow", DC_SHAPE_LINES, CENTER_FIELDS,
     DC_COUNT(CENTER_FIELDS), DC_COUNT(CENTER_FIELDS) - FIRST_RELEASE_CENTER_FIELDS},
    {"subtrajectories", "Stretches of track within the radius of a center", DC_SHAPE_LINES,
     TRACK_FIELDS, DC_COUNT(TRACK_FIELDS), 0},
    {"uncovered", "Stretches of track that no center covers", DC_SHAPE_LINES, TRACK_FIELDS + 1,
     DC_COUNT(TRACK_FIELDS) - 2, 0},
    {"currents", "Each current as one line, in short pieces", DC_SHAPE_LINES, CURRENT_FIELDS,
     DC_COUNT(CURRENT_FIELDS), 0},
    {"junctions", "Where a current leaves or joins another", DC_SHAPE_POINT, JUNCTION_FIELDS,
     DC_COUNT(JUNCTION_FIELDS), 0},
    {"groups", "The flow along each center in each group", DC_SHAPE_NONE, GROUP_FIELDS,
     DC_COUNT(GROUP_FIELDS), 0},
    {"journeys", "Where each drifter's journey ended", DC_SHAPE_POINT, JOURNEY_FIELDS,
     DC_COUNT(JOURNEY_FIELDS), 0},
    {"links", "The shares that go from each origin to each destination", DC_SHAPE_LINES,
     LINK_FIELDS, DC_COUNT(LINK_FIELDS), 0},
    {"regions", "The origins and the destinations of the journeys", DC_SHAPE_POLYGONS,
     REGION_FIELDS, DC_COUNT(REGION_FIELDS), DC_COUNT(REGION_FIELDS) - FIRST_RELEASE_REGION_FIELDS},
    {"vertices", "The true vertices of the centers", DC_SHAPE_NONE, VERTEX_FIELDS,
     DC_COUNT(VERTEX_FIELDS), 0},
    {"run", "How this result was made", DC_SHAPE_NONE, RUN_FIELDS, DC_COUNT(RUN_FIELDS), 0},
};

const struct dc_layer_schema *dc_schema(enum dc_layer layer)
{
    return &LAYERS[layer];
}

int dc_shapefile_field_width(const struct dc_field *field, size_t text_bytes)
{
    switch (field->type) {
    case DC_FIELD_INTEGER:
        return 9; /* the widest that is read back as a plain integer */
    case DC_FIELD_REAL:
        return field->decimals + 12; /* a sign, ten digits and the point */
    case DC_FIELD_TIME:
        return (int)strlen("2019-08-14T09:00:00Z");
    case DC_FIELD_KIND:
        return (int)strlen("patch");
    default:
        return text_bytes == 0 ? 80 : (int)DC_MIN(text_bytes, DC_SHAPEFILE_TEXT_BYTES);
    }
}

/* Both formats ignore case in a field's name, and a Shapefile allows ten plain characters. */
static void name_mean(struct dc_schemas *schemas, size_t number, const char *variable,
                      bool is_shapefile)
{
    char *name = schemas->mean_names[number];
    size_t room = is_shapefile ? 10 : sizeof *schemas->mean_names - 1;
    (void)snprintf(name, room + 1, "mean_%s", variable);
    size_t length = strlen(name);
    bool is_cut = length < strlen("mean_") + strlen(variable);
    for (unsigned char *at = (unsigned char *)name; *at; at++)
        if (*at < ' ' || ((is_shapefile || is_cut) && (*at > 0x7F || !isalnum(*at))))
            *at = '_';
    for (unsigned other = 0, suffix = 1; other < number;)
        if (strcasecmp(name, schemas->mean_names[other++]) == 0) {
            (void)snprintf(name + DC_MIN(length, room - 2), 3, suffix < 9 ? "_%u" : "%u",
                           (suffix + 1) % 100);
            suffix++;
            other = 0;
        }
}

void dc_schemas_make(struct dc_schemas *schemas, const struct dc_carried *carried, size_t count,
                     bool is_shapefile)
{
    static const size_t means[DC_LAYER_COUNT] = {[DC_LAYER_CENTERS] = CENTER(flow.flow.means),
                                                 [DC_LAYER_SUBTRAJECTORIES] = TRACK(means),
                                                 [DC_LAYER_CURRENTS] = PIECE(flow.means),
                                                 [DC_LAYER_GROUPS] = GROUP(flow.means)};
    for (size_t k = 0; k < count; k++) {
        name_mean(schemas, k, carried[k].name, is_shapefile);
        (void)snprintf(schemas->mean_aliases[k], sizeof *schemas->mean_aliases,
                       *carried[k].units ? "Mean %s (%s)" : "Mean %s%s", carried[k].name,
                       carried[k].units);
    }
    for (enum dc_layer layer = 0; layer < DC_LAYER_COUNT; layer++) {
        struct dc_layer_schema *schema = &schemas->layers[layer];
        *schema = LAYERS[layer];
        schema->fields = memcpy(schemas->fields[layer], schema->fields,
                                schema->field_count * sizeof *schema->fields);
        for (size_t k = 0; means[layer] > 0 && k < count; k++)
            schemas->fields[layer][schema->field_count++] =
                (struct dc_field){schemas->mean_names[k], schemas->mean_aliases[k],
                                  means[layer] + k * sizeof(double), DC_FIELD_REAL, 15};
    }
}
