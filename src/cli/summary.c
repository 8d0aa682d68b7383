#include "cli/summary.h"

#include "base/memory.h"
#include "cli/print.h"
#include "cli/process.h"
#include "jobs/summary_keys.h"

#include <math.h>
#include <string.h>

static const char *const role_keys[] = {"id", "time", "lon", "lat"};

/* The name need not end with a NUL. It must be that of a key. */
static const struct dc_key *key_named(const struct dc_keys *keys, const char *name, size_t length)
{
    const struct dc_key *key = keys->of;
    while (key->name && (strncmp(key->name, name, length) != 0 || key->name[length]))
        key++;
    return key;
}

/* Prints the text with each {key} replaced by its value, such as "4,182 fixes". */
static void say(const struct dc_keys *keys, const char *text)
{
    for (; *text; text++) {
        if (*text != '{') {
            (void)putchar(*text);
            continue;
        }
        size_t length = strcspn(++text, "}");
        const struct dc_key *key = key_named(keys, text, length);
        text += length;
        char date[DC_DATE_TEXT_BYTES];
        if (key->type == DC_KEY_NUMBER)
            (void)printf("%g", key->number);
        else if (key->type == DC_KEY_SHARE)
            (void)fputs(percentage(key->number).text, stdout);
        else if (key->type == DC_KEY_DATE)
            (void)fputs(dc_date_format(key->number, date), stdout);
        else
            (void)fputs(counted(key->count, key->one, key->many).text, stdout);
    }
}

static void say_line(const struct dc_keys *keys, const char *title, const char *text)
{
    print_title(title);
    say(keys, text);
    (void)putchar('\n');
}

static void json_key(struct json *json, const struct dc_key *key)
{
    char date[DC_DATE_TEXT_BYTES];
    const double edges[] = {key->box.west_deg, key->box.south_deg, key->box.east_deg,
                            key->box.north_deg};
    switch (key->type) {
    case DC_KEY_COUNT:
        json_count(json, key->name, key->count);
        break;
    case DC_KEY_NUMBER:
    case DC_KEY_SHARE:
        json_number(json, key->name, key->number);
        break;
    case DC_KEY_FLAG:
        json_truth(json, key->name, key->count);
        break;
    case DC_KEY_DATE:
        json_text(json, key->name, dc_date_format(key->number, date));
        break;
    case DC_KEY_BOX:
    case DC_KEY_LIST:
        json_open(json, key->name, '[');
        for (size_t i = 0; key->type == DC_KEY_BOX && i < DC_COUNT(edges); i++)
            json_number(json, NULL, edges[i]);
        for (size_t i = 0; i < key->count; i++)
            json_text(json, NULL, key->texts[i]);
        json_close(json, ']');
        break;
    default:
        json_text(json, key->name, key->type == DC_KEY_CHOICE ? key->texts[key->count] : key->text);
    }
}

/* Writes the keys in the order of their places, from the one named `first` to `last`. NULL stands
 * for the first or the last of all. */
static void json_keys(struct json *json, const struct dc_keys *keys, const char *first,
                      const char *last)
{
    int from = first ? key_named(keys, first, strlen(first))->json : 1;
    int to = last ? key_named(keys, last, strlen(last))->json : (int)DC_COUNT(keys->of);
    const char *group = NULL;
    for (int place = from; place <= to; place++) {
        for (const struct dc_key *key = keys->of; key->name; key++) {
            if (key->json != place)
                continue;
            bool stays = group && key->group && strcmp(group, key->group) == 0;
            if (group && !stays)
                json_close(json, '}');
            if (key->group && !stays)
                json_open(json, key->group, '{');
            group = key->group;
            json_key(json, key);
        }
    }
    if (group)
        json_close(json, '}');
}

static void json_seconds(struct json *json, const char *key, double duration_s)
{
    json_number(json, key, round(duration_s * 1e6) / 1e6);
}

static void print_dropped(const struct dc_keys *keys, bool even_if_none)
{
    bool any = false;
    for (const struct dc_key *key = keys->of; key->name; key++) {
        if (!key->group || strcmp(key->group, "dropped") != 0 || key->count == 0)
            continue;
        if (!any)
            print_title("Dropped");
        (void)printf("%s%s", any ? ", " : "", counted(key->count, key->one, key->many).text);
        any = true;
    }
    if (any)
        (void)putchar('\n');
    else if (even_if_none)
        print_line("Dropped", "nothing");
}

/* A wrong guess shows here: what was taken for each role, and what it made of the first fix. */
static void print_columns(const struct dc_column_report *columns)
{
    for (size_t i = 0; i < DC_COUNT(role_keys) && columns->of[1].name[0]; i++) {
        const struct dc_taken_column *taken = &columns->of[i];
        char line[4 * DC_REPORT_TEXT_BYTES + 64];
        if (taken->name[0])
            (void)snprintf(line, sizeof line, "%-5s\"%s\"%s%s: %s -> %s", role_keys[i], taken->name,
                           taken->assumed[0] ? " in " : "", taken->assumed, taken->stored,
                           taken->read);
        else
            (void)snprintf(line, sizeof line, "%-5snone, so the first is called %s", role_keys[i],
                           taken->read);
        print_title(i == 0 ? "Columns" : "");
        print_text(stdout, line);
        (void)putchar('\n');
    }
}

/* In detail it adds the dates, the box and the columns, and says if nothing was dropped. */
static void print_input(const struct dc_input_report *report, bool in_detail)
{
    struct dc_keys keys = dc_input_keys(report);
    say_line(&keys, "Read", "{fixes} of {drifters} in {tracks}, from {files}");
    if (in_detail) {
        struct dc_bbox box = dc_summary_bbox(&report->summary);
        say_line(&keys, "Time", "{time_start} to {time_end}");
        /* It is rounded outward, so that as a --bbox it keeps every fix. */
        print_line("Box", "%.3f,%.3f,%.3f,%.3f (west, south, east, north)",
                   floor(box.west_deg * 1e3) / 1e3, floor(box.south_deg * 1e3) / 1e3,
                   ceil(box.east_deg * 1e3) / 1e3, ceil(box.north_deg * 1e3) / 1e3);
        print_columns(&report->columns);
    }
    print_dropped(&keys, in_detail);
    if (report->summary.lone_fixes > 0)
        say_line(&keys, "Alone", "{lone_fixes} in no track");
    for (size_t i = 0; i < report->skipped_count; i++) {
        print_title("Skipped");
        print_text(stdout, report->skipped[i].path);
        (void)putchar('\n');
    }
    if (report->journeys.count > 0) {
        say_line(&keys, "Journeys",
                 "{journeys}: {journeys_arrived}, {journeys_lost}, {journeys_expired}");
        print_arrivals(&report->journeys);
    }
}

static void json_input(struct json *json, const struct dc_input_report *report)
{
    struct dc_keys keys = dc_input_keys(report);
    json_keys(json, &keys, NULL, NULL);
    json_open(json, "columns", '{');
    for (size_t i = 0; i < DC_COUNT(role_keys); i++) {
        const char *name = report->columns.of[i].name;
        json_text(json, role_keys[i], *name ? name : NULL);
    }
    json_close(json, '}');
    json_open(json, "skipped_files", '[');
    for (size_t i = 0; i < report->skipped_count; i++) {
        json_open(json, NULL, '{');
        json_text(json, "path", report->skipped[i].path);
        json_text(json, "reason", report->skipped[i].reason);
        json_close(json, '}');
    }
    json_close(json, ']');
    if (report->journeys.count > 0)
        json_journeys(json, &report->journeys);
}

static void print_coverage(const struct dc_keys *keys, const struct dc_cluster_report *report)
{
    say_line(keys, "Covered", "{covered_fraction} of the length, by {subtrajectories}");
    if (!report->cover.bound)
        return;
    print_title("Bound");
    say(keys, "at least {lower_bound}");
    if (report->covered_fraction >= 1 && report->lower_bound > 0)
        (void)printf("; ratio of this cover to the bound: %.2f",
                     (double)report->centers / (double)report->lower_bound);
    (void)putchar('\n');
    print_line("", "(it bounds full covers made of these candidates, not of all curves)");
}

static void print_groups(const struct dc_keys *keys, const struct dc_cluster_report *report)
{
    say_line(keys, "Compared", "{groups}: the flow differs along {differing}");
    for (size_t i = 0; i < report->difference_count; i++) {
        const struct dc_difference *most = &report->differences[i];
        print_title("");
        (void)printf("center %d at %.2f°%c %.2f°%c", (int)most->center_id, fabs(most->lat_deg),
                     most->lat_deg < 0 ? 'S' : 'N', fabs(most->lon_deg),
                     most->lon_deg < 0 ? 'W' : 'E');
        for (size_t end = 0; end < 2; end++) {
            (void)printf("%c %.2f m/s in ", end == 0 ? ':' : ',', most->flows_ms[end]);
            print_text(stdout, report->groups[most->groups[end]]);
        }
        (void)putchar('\n');
    }
}

static void print_written(const struct invocation *invocation)
{
    const struct dc_cluster_job *job = &invocation->request.job;
    print_title("Wrote");
    print_text(stdout, job->output.path);
    if (job->plot) {
        (void)fputs(" and ", stdout);
        print_text(stdout, job->plot);
    }
    (void)printf(" (%.1f s in all, %.0f MiB of memory)\n", console_elapsed_s(&invocation->console),
                 process_peak_memory_mb());
}

enum form {
    AS_NOTHING,
    AS_TEXT,
    AS_JSON,
};

/* Clears the way for the summary, and tells which form it takes. For JSON it opens the object. */
static enum form begin_summary(struct invocation *invocation, struct json *json)
{
    console_clear(&invocation->console);
    *json = (struct json){.file = stdout};
    if (dc_comm_rank(invocation->comm) != 0)
        return AS_NOTHING;
    if (invocation->request.json) {
        json_open(json, NULL, '{');
        return AS_JSON;
    }
    /* The summary is all that `info` makes, so --quiet leaves it. */
    return invocation->request.quiet && invocation->command->id != DC_INFO ? AS_NOTHING : AS_TEXT;
}

void summarize_cluster(struct invocation *invocation, const struct dc_cluster_report *report)
{
    const struct dc_cluster_job *job = &invocation->request.job;
    struct dc_keys keys = dc_cover_keys(job, report);
    struct json json;
    enum form form = begin_summary(invocation, &json);
    if (form == AS_TEXT) {
        print_input(&report->input, false);
        print_title("Found");
        say(&keys, report->cover.currents ? "{currents}, in " : "");
        say(&keys, "{centers} at a radius of {radius_km} km: {paths}, {patches}");
        say(&keys, job->centers ? "; {given}\n" : "\n");
        print_coverage(&keys, report);
        if (job->by)
            print_groups(&keys, report);
        print_written(invocation);
    } else if (form == AS_JSON) {
        json_input(&json, &report->input);
        json_keys(&json, &keys, NULL, NULL);
        json_count(&json, "threads", invocation->request.threads);
        json_open(&json, "seconds", '{');
        json_seconds(&json, "total", report->total_s);
        for (size_t stage = 0; stage < DC_STAGE_COUNT; stage++)
            json_seconds(&json, dc_stage_names[stage], report->stage_s[stage]);
        json_close(&json, '}');
        json_number(&json, "peak_memory_mb", process_peak_memory_mb());
        json_close(&json, '}');
    }
}

void summarize_verify(struct invocation *invocation, const struct dc_verify_report *report)
{
    const struct dc_cluster_report found = {.radius_km = report->radius_km,
                                            .cover.max_edges = report->max_edges,
                                            .centers = report->centers,
                                            .subtrajectories = report->subtrajectories,
                                            .covered_fraction = report->covered_fraction};
    struct dc_keys keys = dc_cover_keys(&invocation->request.job, &found);
    struct json json;
    enum form form = begin_summary(invocation, &json);
    if (form == AS_TEXT) {
        print_input(&report->input, false);
        say_line(&keys, "Checked", "{centers} and {subtrajectories} at a radius of {radius_km} km");
        say_line(&keys, "Covered", "{covered_fraction} of the length");
        if (report->fault_count == 0)
            print_line("Verified", "the result keeps its promise");
    } else if (form == AS_JSON) {
        json_input(&json, &report->input);
        json_keys(&json, &keys, "radius_km", "covered_fraction");
        json_open(&json, "faults", '[');
        for (size_t kind = 0; kind < DC_FAULT_KIND_COUNT; kind++) {
            if (report->faults[kind].count == 0)
                continue;
            json_open(&json, NULL, '{');
            json_text(&json, "kind", dc_fault_names[kind]);
            json_count(&json, "count", report->faults[kind].count);
            json_text(&json, "first", report->faults[kind].first);
            json_close(&json, '}');
        }
        json_close(&json, ']');
        json_close(&json, '}');
    }
}

void summarize_label(struct invocation *invocation, const struct dc_label_report *report)
{
    struct json json;
    enum form form = begin_summary(invocation, &json);
    if (form == AS_TEXT) {
        print_line("Labelled", "%s of %s", counted(report->labelled, "fix", "fixes").text,
                   counted(report->rows, "row", "rows").text);
        print_written(invocation);
    } else if (form == AS_JSON) {
        json_count(&json, "rows", report->rows);
        json_count(&json, "labelled", report->labelled);
        json_close(&json, '}');
    }
}

void summarize_curves(struct invocation *invocation, const struct dc_curves_summary *summary)
{
    const struct dc_cluster_report found = {.cover.bound = summary->lower_bound > 0,
                                            .centers = summary->centers,
                                            .subtrajectories = summary->subtrajectories,
                                            .covered_fraction = summary->covered_fraction,
                                            .lower_bound = summary->lower_bound};
    struct dc_keys keys = dc_cover_keys(&invocation->request.job, &found);
    struct json json;
    enum form form = begin_summary(invocation, &json);
    if (form == AS_TEXT) {
        print_line("Read", "%s of %s in %s", counted(summary->points, "point", "points").text,
                   counted(summary->curves, "curve", "curves").text,
                   counted(summary->dimensions, "dimension", "dimensions").text);
        print_line("Found", "%s at a radius of %g",
                   counted(summary->centers, "center", "centers").text, summary->radius);
        print_coverage(&keys, &found);
        if (summary->scored) {
            print_line("Accuracy", "%.3f; as many equal time slices score %.3f",
                       summary->scores.accuracy, summary->slices_accuracy);
            print_line("", "(macro precision %.3f, macro recall %.3f)",
                       summary->scores.macro_precision, summary->scores.macro_recall);
        }
        print_written(invocation);
    } else if (form == AS_JSON) {
        json_number(&json, "radius", summary->radius);
        json_keys(&json, &keys, "centers", "lower_bound");
        if (summary->scored) {
            json_number(&json, "accuracy", summary->scores.accuracy);
            json_number(&json, "macro_precision", summary->scores.macro_precision);
            json_number(&json, "macro_recall", summary->scores.macro_recall);
            json_number(&json, "slices_accuracy", summary->slices_accuracy);
        }
        json_open(&json, "seconds", '{');
        json_seconds(&json, "total", summary->total_s);
        json_seconds(&json, "read", summary->read_s);
        json_seconds(&json, "cover", summary->cover_s);
        json_close(&json, '}');
        json_close(&json, '}');
    }
}

void summarize_simulate(struct invocation *invocation)
{
    const struct dc_simulation *simulation = &invocation->request.simulation;
    uint64_t fixes = dc_simulation_fix_count(simulation);
    struct json json;
    enum form form = begin_summary(invocation, &json);
    if (form == AS_TEXT) {
        print_line("Simulated", "%s of %s", counted(fixes, "fix", "fixes").text,
                   counted(simulation->drifters, "made-up drifter", "made-up drifters").text);
        print_written(invocation);
    } else if (form == AS_JSON) {
        json_count(&json, "drifters", simulation->drifters);
        json_count(&json, "fixes", fixes);
        json_close(&json, '}');
    }
}

void summarize_input(struct invocation *invocation, const struct dc_input_report *report)
{
    bool is_info = invocation->command->id == DC_INFO;
    struct json json;
    enum form form = begin_summary(invocation, &json);
    if (form == AS_TEXT) {
        print_input(report, is_info);
        if (!is_info)
            print_written(invocation);
    } else if (form == AS_JSON) {
        json_input(&json, report);
        json_close(&json, '}');
    }
}

void summarize_variables(struct invocation *invocation, struct dc_byte_view names)
{
    struct json json;
    if (begin_summary(invocation, &json) == AS_JSON) {
        json_open(&json, "variables", '[');
        while (names.size > 0)
            json_text(&json, NULL, dc_unpack_text(&names));
        json_close(&json, ']');
        json_close(&json, '}');
    }
    while (names.size > 0) {
        print_text(stdout, dc_unpack_text(&names));
        (void)putchar('\n');
    }
}
