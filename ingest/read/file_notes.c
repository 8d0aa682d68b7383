#include "ingest/read/file_notes.h"

#include "base/memory.h"

#include <inttypes.h>
#include <string.h>

/* Of each kind. A folder may hold thousands of files with the same flaw. */
#define MOST_TOLD 10

enum dc_status dc_findings_init(struct dc_findings *findings, size_t input_count,
                                struct dc_error *error)
{
    *findings = (struct dc_findings){
        .input_count = input_count,
        .tallies = dc_alloc_zero(input_count, sizeof(struct dc_input_tally)),
        .left_out = dc_alloc_zero(input_count, sizeof(const struct dc_remark *)),
    };
    return findings->tallies && findings->left_out ? DC_OK : DC_FAIL_MEMORY(error);
}

void dc_findings_free(struct dc_findings *findings)
{
    for (size_t i = 0; i < findings->remark_count; i++)
        free(findings->remarks[i].text);
    free(findings->remarks);
    free(findings->tallies);
    free(findings->left_out);
    free(findings->citations);
}

enum dc_status dc_findings_remark(struct dc_findings *findings, size_t input,
                                  enum dc_remark_kind kind, const char *text,
                                  struct dc_error *error)
{
    if (!DC_RESERVE(findings->remarks, findings->remark_capacity, findings->remark_count + 1))
        return DC_FAIL_MEMORY(error);
    char *copy = dc_text_copy(text);
    if (!copy)
        return DC_FAIL_MEMORY(error);
    findings->remarks[findings->remark_count++] = (struct dc_remark){input, kind, copy};
    return DC_OK;
}

void dc_tally_merge(struct dc_input_tally *tally, const struct dc_input_tally *other)
{
    dc_dropped_add(&tally->dropped, &other->dropped);
    tally->in_degrees += other->in_degrees;
    tally->beyond_degrees += other->beyond_degrees;
    tally->drogue_known |= other->drogue_known;
}

enum dc_status dc_cover_counts_judge(const struct dc_input_tally *tally, const char *name,
                                     struct dc_error *error)
{
    if (tally->beyond_degrees <= tally->in_degrees)
        return DC_OK;
    return DC_FAIL(error, DC_ERROR_INPUT,
                   "%s: %" PRIu64 " of %" PRIu64 " positions cannot be degrees: they may be "
                   "metres, or latitude and longitude may be swapped. Convert them to degrees, or "
                   "name the right ones with --lat-var and --lon-var",
                   name, tally->beyond_degrees, tally->beyond_degrees + tally->in_degrees);
}

static enum dc_status judge_input(struct dc_findings *findings, size_t input, const char *name,
                                  bool skip_bad_files, struct dc_error *error)
{
    const struct dc_input_tally *tally = &findings->tallies[input];
    if (dc_cover_counts_judge(tally, name, error) != DC_OK)
        return skip_bad_files
                   ? dc_findings_remark(findings, input, DC_REMARK_FAULT, error->message, error)
                   : DC_ERROR_INPUT;
    if (tally->beyond_degrees == 0)
        return DC_OK;
    struct dc_error warning;
    dc_error_set(&warning,
                 "%s: dropped %" PRIu64 " of %" PRIu64 " positions, which lie beyond 90 degrees of "
                 "latitude or 360 of longitude",
                 name, tally->beyond_degrees, tally->beyond_degrees + tally->in_degrees);
    return dc_findings_remark(findings, input, DC_REMARK_WARNING, warning.message, error);
}

static int compare_remarks(const void *first, const void *second)
{
    const struct dc_remark *a = first;
    const struct dc_remark *b = second;
    if (a->kind != b->kind)
        return DC_ORDER(a->kind, b->kind);
    if (a->kind != DC_REMARK_CITATION && a->input != b->input)
        return DC_ORDER(a->input, b->input);
    return strcmp(a->text, b->text);
}

/* Keeps one reason for each input that is left out, and each other remark once. */
static void sift_remarks(struct dc_findings *findings)
{
    struct dc_remark *remarks = findings->remarks;
    if (findings->remark_count > 0)
        qsort(remarks, findings->remark_count, sizeof *remarks, compare_remarks);
    size_t kept = 0;
    for (size_t i = 0; i < findings->remark_count; i++) {
        struct dc_remark remark = remarks[i];
        if (findings->left_out[remark.input] ||
            (kept > 0 && compare_remarks(&remark, &remarks[kept - 1]) == 0))
            continue;
        if (remark.kind <= DC_REMARK_PASSED_OVER)
            findings->left_out[remark.input] = &remarks[kept];
        remarks[i] = remarks[kept];
        remarks[kept++] = remark;
    }
    for (size_t i = kept; i < findings->remark_count; i++)
        free(remarks[i].text);
    findings->remark_count = kept;
}

static void tell(const struct dc_findings *findings, const struct dc_monitor *monitor)
{
    static const struct {
        enum dc_note_level level;
        const char *lead;
        const char *others;
    } manners[] = {
        [DC_REMARK_FAULT] = {DC_NOTE_WARNING, "skipped ", "bad files were skipped"},
        [DC_REMARK_PASSED_OVER] = {DC_NOTE_INFO, "passed over ", "files were passed over"},
        [DC_REMARK_WARNING] = {DC_NOTE_WARNING, "", "warnings about the inputs are not shown"},
        [DC_REMARK_NOTE] = {DC_NOTE_INFO, "", "notes about the inputs are not shown"},
    };
    for (size_t kind = 0; kind < DC_COUNT(manners); kind++) {
        size_t count = 0;
        for (size_t i = 0; i < findings->remark_count; i++)
            if (findings->remarks[i].kind == kind && count++ < MOST_TOLD)
                dc_monitor_note(monitor, manners[kind].level, "%s%s", manners[kind].lead,
                                findings->remarks[i].text);
        if (count > MOST_TOLD)
            dc_monitor_note(monitor, manners[kind].level, "%zu more %s", count - MOST_TOLD,
                            manners[kind].others);
    }
}

enum dc_status dc_findings_settle(struct dc_findings *findings, const struct dc_input_list *files,
                                  bool skip_bad_files, const struct dc_monitor *monitor,
                                  struct dc_error *error)
{
    for (size_t input = 0; input < files->count; input++)
        DC_TRY(judge_input(findings, input, dc_input_name(&files->items[input]), skip_bad_files,
                           error));
    sift_remarks(findings);
    for (size_t input = 0; input < files->count; input++)
        if (!findings->left_out[input])
            dc_tally_merge(&findings->total, &findings->tallies[input]);
    findings->citations = dc_alloc(findings->remark_count, sizeof *findings->citations);
    if (!findings->citations)
        return DC_FAIL_MEMORY(error);
    for (size_t i = 0; i < findings->remark_count; i++)
        if (findings->remarks[i].kind == DC_REMARK_CITATION)
            findings->citations[findings->citation_count++] = findings->remarks[i].text;
    tell(findings, monitor);
    return DC_OK;
}
