#include "ingest/columns/file_notes.h"

#include "base/memory.h"

#include <inttypes.h>
#include <string.h>
#include <strings.h>

/* Only so many notes of each kind are shown, since a folder may hold thousands of files with the
 * same flaw. */
#define MOST_TOLD 10

enum dc_status dc_file_notes_init(struct dc_file_notes *notes, size_t input_count)
{
    *notes = (struct dc_file_notes){
        .input_count = input_count,
        .counts = dc_alloc_zero(input_count, sizeof(struct dc_row_counts)),
        .left_out = dc_alloc_zero(input_count, sizeof(const struct dc_file_note *)),
    };
    return DC_ALLOCATED(notes->counts && notes->left_out);
}

void dc_file_notes_truncate(struct dc_file_notes *notes, size_t count)
{
    while (notes->count > count)
        free(notes->items[--notes->count].text);
}

void dc_file_notes_free(struct dc_file_notes *notes)
{
    dc_file_notes_truncate(notes, 0);
    free(notes->items);
    free(notes->counts);
    free(notes->left_out);
    free(notes->citations);
}

enum dc_status dc_file_notes_add(struct dc_file_notes *notes, size_t input, unsigned kind,
                                 const char *text)
{
    DC_TRY(DC_RESERVE(notes->items, notes->capacity, notes->count + 1));
    char *copy = dc_text_copy(text);
    DC_TRY(DC_ALLOCATED(copy));
    notes->items[notes->count++] = (struct dc_file_note){input, kind, copy};
    return DC_OK;
}

void dc_row_counts_merge(struct dc_row_counts *counts, const struct dc_row_counts *other)
{
    dc_dropped_add(&counts->dropped, &other->dropped);
    counts->in_degrees += other->in_degrees;
    counts->beyond_degrees += other->beyond_degrees;
    counts->wrapped += other->wrapped;
    counts->wrapped_too_fast += other->wrapped_too_fast;
    counts->drogue_known |= other->drogue_known;
    counts->calendars |= other->calendars;
}

enum dc_status dc_row_counts_check(const struct dc_row_counts *counts, const char *name,
                                   struct dc_error *error)
{
    /* Longitudes may run on past 360, but not in a file that otherwise looks like metres. */
    uint64_t beyond = counts->beyond_degrees, all = beyond + counts->in_degrees;
    if (4 * (beyond + counts->wrapped_too_fast) > counts->wrapped)
        beyond += counts->wrapped;
    if (2 * beyond <= all)
        return DC_OK;
    return DC_FAIL(error, DC_ERROR_INPUT,
                   "%s: %" PRIu64 " of %" PRIu64 " positions cannot be degrees: they may be "
                   "metres, or latitude and longitude may be swapped. Convert them to degrees, or "
                   "name the right ones with --lat-var and --lon-var",
                   name, beyond, all);
}

static enum dc_status check_input(struct dc_file_notes *notes, size_t input, const char *name,
                                  bool skip_bad_files, struct dc_error *error)
{
    const struct dc_row_counts *counts = &notes->counts[input];
    if (dc_row_counts_check(counts, name, error) != DC_OK)
        return skip_bad_files ? dc_file_notes_add(notes, input, DC_FILE_FAULT, error->message)
                              : DC_ERROR_INPUT;
    if (counts->beyond_degrees == 0)
        return DC_OK;
    struct dc_error warning;
    dc_error_set(&warning,
                 "%s: dropped %" PRIu64 " of %" PRIu64 " positions, which lie beyond 90 degrees of "
                 "latitude or far beyond 360 of longitude",
                 name, counts->beyond_degrees, counts->beyond_degrees + counts->in_degrees);
    return dc_file_notes_add(notes, input, DC_FILE_WARNING, warning.message);
}

static int compare_notes(const void *first, const void *second)
{
    const struct dc_file_note *a = first;
    const struct dc_file_note *b = second;
    if (a->kind != b->kind)
        return DC_ORDER(a->kind, b->kind);
    if (a->kind != DC_FILE_CITATION && a->input != b->input)
        return DC_ORDER(a->input, b->input);
    return strcmp(a->text, b->text);
}

/* Keeps one reason for each input that is left out, and each other note once. */
static void drop_repeated_notes(struct dc_file_notes *notes)
{
    struct dc_file_note *items = notes->items;
    if (notes->count > 0)
        qsort(items, notes->count, sizeof *items, compare_notes);
    size_t kept = 0;
    for (size_t i = 0; i < notes->count; i++) {
        struct dc_file_note note = items[i];
        if (notes->left_out[note.input] ||
            (kept > 0 && compare_notes(&note, &items[kept - 1]) == 0))
            continue;
        if (note.kind <= DC_FILE_PASSED_OVER)
            notes->left_out[note.input] = &items[kept];
        items[i] = items[kept];
        items[kept++] = note;
    }
    dc_file_notes_truncate(notes, kept);
}

static void report(const struct dc_file_notes *notes, const struct dc_monitor *monitor)
{
    static const struct {
        enum dc_note_level level;
        const char *lead;
        const char *others;
    } styles[] = {
        [DC_FILE_FAULT] = {DC_NOTE_WARNING, "skipped ", "files were skipped"},
        [DC_FILE_PASSED_OVER] = {DC_NOTE_INFO, "passed over ", "files were passed over"},
        [DC_FILE_WARNING] = {DC_NOTE_WARNING, "", "warnings about the inputs are not shown"},
        [DC_FILE_INFO] = {DC_NOTE_INFO, "", "notes about the inputs are not shown"},
    };
    for (size_t kind = 0; kind < DC_COUNT(styles); kind++) {
        size_t count = 0;
        for (size_t i = 0; i < notes->count; i++)
            if (notes->items[i].kind == kind && count++ < MOST_TOLD)
                dc_monitor_note(monitor, styles[kind].level, "%s%s", styles[kind].lead,
                                notes->items[i].text);
        if (count > MOST_TOLD)
            dc_monitor_note(monitor, styles[kind].level, "%zu more %s", count - MOST_TOLD,
                            styles[kind].others);
    }
}

/* The units are those of the first input that gives any. */
static void settle_units(struct dc_file_notes *notes, const struct dc_input_list *files,
                         const struct dc_input_options *options, const struct dc_monitor *monitor)
{
    for (size_t i = 0, warned = SIZE_MAX; i < notes->count; i++) {
        const struct dc_file_note *note = &notes->items[i];
        if (note->kind == DC_FILE_COLUMNS && !notes->columns)
            notes->columns = note->text;
        if (note->kind < DC_FILE_UNITS)
            continue;
        size_t variable = note->kind - DC_FILE_UNITS;
        if (!notes->units[variable])
            notes->units[variable] = note->text;
        if (variable == warned || strcasecmp(notes->units[variable], note->text) == 0)
            continue;
        warned = variable;
        dc_monitor_note(monitor, DC_NOTE_WARNING,
                        "%s has \"%s\" in %s, but an earlier input has it in %s. Nothing is "
                        "converted: if these differ, run the files apart",
                        dc_input_name(&files->items[note->input]),
                        dc_input_options_variable(options, variable), note->text,
                        notes->units[variable]);
    }
}

static void settle_calendar(struct dc_file_notes *notes, const struct dc_monitor *monitor)
{
    uint64_t calendars = notes->total.calendars;
    for (enum dc_calendar model = DC_CALENDAR_JULIAN; model <= DC_CALENDAR_360_DAY; model++)
        if (calendars == 1U << model)
            notes->calendar = model;
    if (calendars >> DC_CALENDAR_JULIAN && !dc_calendar_is_model(notes->calendar))
        dc_monitor_note(monitor, DC_NOTE_WARNING,
                        "the inputs are on different calendars, so durations are taken from the "
                        "dates, and are not the model's. Run the files of each calendar apart");
}

enum dc_status dc_file_notes_finish(struct dc_file_notes *notes, const struct dc_input_list *files,
                                    const struct dc_input_options *options,
                                    const struct dc_monitor *monitor, struct dc_error *error)
{
    for (size_t input = 0; input < files->count; input++)
        DC_TRY(check_input(notes, input, dc_input_name(&files->items[input]),
                           options->skip_bad_files, error));
    drop_repeated_notes(notes);
    for (size_t input = 0; input < files->count; input++)
        if (!notes->left_out[input])
            dc_row_counts_merge(&notes->total, &notes->counts[input]);
    notes->citations = dc_alloc(notes->count, sizeof *notes->citations);
    DC_TRY(DC_ALLOCATED(notes->citations));
    for (size_t i = 0; i < notes->count; i++)
        if (notes->items[i].kind == DC_FILE_CITATION)
            notes->citations[notes->citation_count++] = notes->items[i].text;
    report(notes, monitor);
    settle_units(notes, files, options, monitor);
    settle_calendar(notes, monitor);
    return DC_OK;
}
