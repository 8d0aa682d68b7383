/* Released keys keep their names, their types and their order. A new key goes last in the JSON. */
#include "jobs/summary_keys.h"

#include <float.h>

#define COUNT(value) DC_KEY_COUNT, .count = (value)
#define NUMBER(value) DC_KEY_NUMBER, .number = (value)
#define SHARE(value) DC_KEY_SHARE, .number = (value)
#define CHOICE(value, names) DC_KEY_CHOICE, .count = (value), .texts = (names)
#define TEXT(value) DC_KEY_TEXT, .text = (value)
#define FLAG(value) DC_KEY_FLAG, .count = (value)
#define WORDS(singular, plural) .one = (singular), .many = (plural)
#define DROPPED(words) .group = "dropped", WORDS(words, words)
#define STORED_IF(condition) .is_left_out = !(condition)
#define READ_BACK(member, least) .read_back = {true, offsetof(struct dc_recorded, member), (least)}

struct dc_keys dc_cover_keys(const struct dc_cluster_job *job,
                             const struct dc_cluster_report *report)
{
    static const char *const asked_for[] = {"full cover", "partial cover", NULL};
    const struct dc_cover_options *cover = &report->cover;
    bool is_paper = cover->method == DC_METHOD_PAPER;
    return (struct dc_keys){{
        {"command", TEXT(job->command)},
        {"radius_km", NUMBER(report->radius_km), .json = 1, READ_BACK(radius_km, DBL_MIN)},
        {"delta_simp_km", NUMBER(cover->delta_simp), READ_BACK(delta_simp_km, 0)},
        {"delta_free_km", NUMBER(cover->delta_free), READ_BACK(delta_free_km, DBL_MIN)},
        {"max_edges", COUNT(cover->max_edges), .json = 2, READ_BACK(max_edges, 1)},
        {"method", CHOICE(cover->method, dc_method_names), READ_BACK(method, 0)},
        {"gain", CHOICE(cover->gain, dc_gain_names), STORED_IF(is_paper)},
        {"effort", CHOICE(cover->effort, dc_effort_names), STORED_IF(!is_paper)},
        {"seed", COUNT(cover->seed)},
        {"geometry", CHOICE(job->geometry, dc_geometry_names), READ_BACK(geometry, 0)},
        {"asked_for", CHOICE(dc_cover_may_be_partial(cover), asked_for),
         READ_BACK(may_be_partial, 0)},
        {"pathways", COUNT(job->pathways), STORED_IF(job->pathways > 0)},
        {"rejected", COUNT(report->rejected), .json = 7, STORED_IF(job->pathways > 0)},
        {DC_RUN_CURRENTS, COUNT(report->currents), .json = 9, WORDS("current", "currents"),
         STORED_IF(cover->currents)},
        {"false_rate", SHARE(cover->false_rate), STORED_IF(dc_cover_is_tested(cover))},
        {"untested", FLAG(report->untested), .json = 8},
        {DC_RUN_BY, TEXT(job->by)},
        {"groups", DC_KEY_LIST, report->group_count, .texts = (const char *const *)report->groups,
         .json = 10, WORDS("group", "groups")},
        {"differing", COUNT(report->differing), .json = 11, WORDS("center", "centers"),
         STORED_IF(false)},
        {"max_centers", COUNT(cover->max_centers), STORED_IF(cover->max_centers > 0)},
        {"coverage", SHARE(cover->coverage), STORED_IF(cover->coverage < 1)},
        {"min_span_km", NUMBER(cover->min_span), STORED_IF(cover->min_span > 0)},
        {"min_drifters", COUNT(cover->min_drifters), STORED_IF(cover->min_drifters > 1)},
        {"centers_file", TEXT(job->centers), READ_BACK(has_given_centers, 0)},
        {"match_only", FLAG(cover->match_only)},
        {"options", .type = DC_KEY_OPTIONS},
        {"centers", COUNT(report->centers), .json = 3, WORDS("center", "centers"),
         READ_BACK(centers, 0)},
        {"paths", COUNT(report->centers - report->patches), WORDS("path", "paths"),
         STORED_IF(false)},
        {"patches", COUNT(report->patches), WORDS("patch", "patches"), STORED_IF(false)},
        {"given", COUNT(report->given_centers), WORDS("was given", "were given"), STORED_IF(false)},
        {"subtrajectories", COUNT(report->subtrajectories), .json = 4,
         WORDS("subtrajectory", "subtrajectories"), READ_BACK(subtrajectories, 0)},
        {"uncovered", COUNT(report->uncovered), READ_BACK(uncovered, 0)},
        {"covered_fraction", SHARE(report->covered_fraction), .json = 5,
         READ_BACK(covered_fraction, 0)},
        {"lower_bound", cover->bound ? DC_KEY_COUNT : DC_KEY_NULL, report->lower_bound, .json = 6,
         WORDS("center", "centers")},
        {.name = NULL},
    }};
}

struct dc_keys dc_input_keys(const struct dc_input_report *report)
{
    const struct dc_summary *summary = &report->summary;
    const struct dc_dropped *dropped = &summary->dropped;
    const struct dc_journeys *journeys = &report->journeys;
    bool has_journeys = journeys->count > 0 && !journeys->connects;
    return (struct dc_keys){{
        {DC_RUN_LINKS, COUNT(journeys->link_count), STORED_IF(journeys->connects)},
        {"files", COUNT(report->file_count), WORDS("file", "files"), STORED_IF(false)},
        {"drifters", COUNT(summary->drifters), .json = 1, WORDS("drifter", "drifters"),
         READ_BACK(drifters, 0)},
        {"tracks", COUNT(summary->tracks), .json = 2, WORDS("track", "tracks"),
         READ_BACK(tracks, 0)},
        {"fixes", COUNT(summary->fixes), .json = 3, WORDS("fix", "fixes"), READ_BACK(fixes, 0)},
        {"lone_fixes", COUNT(summary->lone_fixes), .json = 10, WORDS("fix", "fixes")},
        {"no_position", COUNT(dropped->no_position), .json = 4, DROPPED("with no position")},
        {"no_time", COUNT(dropped->no_time), .json = 5, DROPPED("with no time")},
        {"no_id", COUNT(dropped->no_id), .json = 6, DROPPED("with no id")},
        {"flagged", COUNT(dropped->flagged), .json = 7, DROPPED("flagged as bad")},
        {"repeated", COUNT(dropped->repeated), .json = 8, DROPPED("at a repeated time")},
        {"filtered", COUNT(dropped->filtered), .json = 9, DROPPED("filtered out")},
        {"time_start", DC_KEY_DATE, .number = summary->time_start_s, .json = 11},
        {"time_end", DC_KEY_DATE, .number = summary->time_end_s, .json = 12},
        {"bbox", DC_KEY_BOX, .box = dc_summary_bbox(summary), .json = 13},
        {DC_RUN_JOURNEYS, COUNT(journeys->count), WORDS("started", "started"),
         STORED_IF(has_journeys), READ_BACK(journeys, 1)},
        {"journeys_arrived", COUNT(journeys->count - journeys->lost - journeys->expired),
         WORDS("arrived", "arrived"), STORED_IF(false)},
        {"journeys_lost", COUNT(journeys->lost), WORDS("lost", "lost"), STORED_IF(has_journeys)},
        {"journeys_expired", COUNT(journeys->expired), WORDS("expired", "expired"),
         STORED_IF(has_journeys)},
        {DC_RUN_JOURNEY_PERIODS, COUNT(journeys->periods), STORED_IF(has_journeys)},
        {.name = NULL},
    }};
}
