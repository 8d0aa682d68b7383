/* The words that users and stored results know the enums by. */
#include "jobs/jobs.h"

const char *const dc_geometry_names[] = {
    [DC_GEOMETRY_FULL] = "full",
    [DC_GEOMETRY_SIMPLIFIED] = "simplified",
    [DC_GEOMETRY_NONE] = "none",
    NULL,
};

const char *const dc_method_names[] = {
    [DC_METHOD_FAST] = "fast",
    [DC_METHOD_PAPER] = "paper",
    NULL,
};

const char *const dc_effort_names[] = {
    [DC_EFFORT_QUICK] = "quick",
    [DC_EFFORT_NORMAL] = "normal",
    [DC_EFFORT_BEST] = "best",
    NULL,
};

const char *const dc_gain_names[] = {
    [DC_GAIN_LENGTH] = "length",
    [DC_GAIN_INTERVALS] = "intervals",
    NULL,
};

const char *const dc_stage_names[DC_STAGE_COUNT] = {
    [DC_STAGE_READ] = "read",         [DC_STAGE_SIMPLIFY] = "simplify", [DC_STAGE_COVER] = "cover",
    [DC_STAGE_MAP_BACK] = "map_back", [DC_STAGE_WRITE] = "write",
};

const char *const dc_fault_names[DC_FAULT_KIND_COUNT] = {
    [DC_FAULT_INPUT] = "not the input that was clustered",
    [DC_FAULT_COUNT] = "rows missing or added",
    [DC_FAULT_CENTER] = "damaged center",
    [DC_FAULT_EDGES] = "too many edges",
    [DC_FAULT_REFERENCE] = "unknown drifter, center or fix",
    [DC_FAULT_DISTANCE] = "farther than the radius",
    [DC_FAULT_FIELD] = "wrong value in a field",
    [DC_FAULT_GEOMETRY] = "drawn in the wrong place",
    [DC_FAULT_GAP] = "not covered",
    [DC_FAULT_SHARE] = "wrong account of what is covered",
};
