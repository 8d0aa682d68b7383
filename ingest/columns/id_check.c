/* Judges which column, if any, groups the sampled rows into drifters. */
#include "ingest/columns/id_check.h"

#include "base/memory.h"
#include "base/random.h"

#include <stdio.h>

/* Fewer cuts, changes or zigzags than this are no evidence. The number is a guess. */
#define LEAST_CUTS 8
/* The share of cuts that look false was at most 0.12 for 94 lone drifters and particles with
 * made-up columns, and at least 0.35 for fleets of drifters some 100 m apart in the Baltic. */
#define CHANCE 0.15
#define BEYOND_DOUBT 0.25

#define ONE_DRIFTER "If all rows are one drifter, say so with --id-var " DC_NO_ID_NAME

struct trial {
    const struct dc_id_check *check;
    const char *name;
    struct dc_sink *sink;
    struct dc_id_grouping present, other;
    uint32_t *slots; /* the latest row of each group, by the hash of its keys */
    size_t slot_count;
};

static uint64_t key_of(const struct dc_id_check *check, size_t row, size_t column)
{
    return column == DC_NO_COLUMN
               ? 1
               : check->keys[check->rows[row].place * check->column_count + column];
}

/* Groups the rows by the values of two columns together, either of which may be DC_NO_COLUMN. A row
 * that lacks a value is a group of its own. */
static void group(struct trial *trial, size_t first, size_t second, struct dc_id_grouping *grouping)
{
    const struct dc_id_check *check = trial->check;
    memset(trial->slots, 0xFF, trial->slot_count * sizeof *trial->slots);
    for (uint32_t row = 0; row < check->count; row++) {
        uint64_t a = key_of(check, row, first), b = key_of(check, row, second);
        grouping->of[row] = (struct dc_neighbours){DC_NO_ROW, DC_NO_ROW};
        if (a == 0 || b == 0)
            continue;
        uint32_t *slot = NULL;
        uint64_t at = dc_hash(a, b);
        do
            slot = &trial->slots[at++ & (trial->slot_count - 1)];
        while (*slot != DC_NO_ROW &&
               (key_of(check, *slot, first) != a || key_of(check, *slot, second) != b));
        grouping->of[row].before = *slot;
        if (*slot != DC_NO_ROW)
            grouping->of[*slot].after = row;
        *slot = row;
    }
}

static double sampled_share(const struct dc_id_check *check)
{
    return 1 / (double)(check->mask + 1);
}

static bool leaves_fixes_alone(const struct trial *trial, const struct dc_id_grouping *grouping)
{
    return (double)dc_id_grouping_steps(grouping) <
           0.1 * sampled_share(trial->check) * (double)grouping->count;
}

/* How much a column speaks against the present grouping. */
enum evidence {
    NONE,
    SOME,
    SIMULTANEOUS, /* much, but the groups are close together, as two sensors on a drifter are */
    CLEAR, /* enough to take the column if its groups are sound, but not to overrule a name */
    PLAIN,
};

static size_t false_cuts(struct dc_cuts cuts)
{
    return cuts.far + cuts.simultaneous + cuts.crooked;
}

static bool is_beyond_chance(size_t count, struct dc_cuts cuts)
{
    double expected = CHANCE * (double)cuts.judged;
    return (cuts.judged >= LEAST_CUTS && (double)count > expected + 4 * sqrt(expected)) ||
           (cuts.impossible >= 5 && count == cuts.judged);
}

/* The shares below are guesses, tried on the fleets and lone drifters of
 * tests/ingest/test_ids.c. */
static enum evidence weigh(struct dc_cuts cuts, double share, bool has_id)
{
    double judged = (double)cuts.judged;
    if (2 * judged < share * share * (double)cuts.all)
        return NONE;
    bool jumps = cuts.impossible > 0 && 2 * cuts.far >= cuts.judged;
    if (!is_beyond_chance(false_cuts(cuts), cuts))
        return jumps || (!has_id && cuts.apart > 0 && 2 * cuts.apart >= cuts.judged) ? SOME : NONE;
    if (!is_beyond_chance(cuts.moving + cuts.simultaneous + cuts.crooked, cuts))
        return SOME;
    if (2 * cuts.moving >= cuts.judged)
        return PLAIN;
    if ((double)(cuts.moving + cuts.crooked) >= BEYOND_DOUBT * judged)
        return CLEAR;
    return 3 * (cuts.moving + cuts.simultaneous) >= 2 * cuts.judged ? SIMULTANEOUS : SOME;
}

struct candidate {
    size_t column;
    enum evidence evidence;
    double score;
};

static bool has_fractions(const struct dc_id_check *check, size_t column)
{
    for (size_t row = 0; row < check->count; row++)
        if (key_of(check, row, column) & DC_FRACTION_KEY)
            return true;
    return false;
}

/* Returns the column that best takes apart the present grouping, which is by `id`. */
static struct candidate find_best(struct trial *trial, size_t id)
{
    const struct dc_id_check *check = trial->check;
    struct candidate best = {DC_NO_COLUMN, NONE, 0};
    for (size_t column = 0; column < check->column_count; column++) {
        if (column == check->chosen || has_fractions(check, column))
            continue;
        group(trial, id, column, &trial->other);
        struct dc_cuts cuts = dc_id_grouping_cuts(&trial->present, &trial->other);
        /* The name only breaks ties. */
        double score = (double)(4 * false_cuts(cuts) + cuts.far) - (double)cuts.judged +
                       1e-3 * dc_name_priority(DC_ROLE_ID, check->columns[column]->name);
        enum evidence evidence = weigh(cuts, sampled_share(check), id != DC_NO_COLUMN);
        if (evidence != NONE && (best.evidence == NONE || score > best.score))
            best = (struct candidate){column, evidence, score};
    }
    return best;
}

/* Whether a column's groups look like whole tracks. It leaves them in `other`. */
static bool gives_tracks(struct trial *trial, size_t column)
{
    group(trial, DC_NO_COLUMN, column, &trial->other);
    return !leaves_fixes_alone(trial, &trial->other) && dc_id_grouping_travels(&trial->other) &&
           !dc_id_grouping_breaks_tracks(&trial->other) &&
           10 * dc_id_grouping_zigzags(&trial->other) < trial->other.count;
}

/* Fails with the advice to use that column. The reader follows it if the input can be read
 * again. */
static enum dc_status suggest(const struct trial *trial, size_t column, struct dc_error *error)
{
    const struct dc_id_check *check = trial->check;
    const char *name = column == DC_NO_COLUMN ? DC_NO_ID_NAME : check->columns[column]->name;
    (void)snprintf(trial->sink->suggested_id, sizeof trial->sink->suggested_id, "%s", name);
    if (column == DC_NO_COLUMN)
        return DC_FAIL(error, DC_ERROR_INPUT,
                       "%s: \"%s\" only numbers the rows or measures something, and they move as "
                       "one drifter. " ONE_DRIFTER,
                       trial->name, check->columns[check->chosen]->name);
    return DC_FAIL(error, DC_ERROR_INPUT,
                   "%s: by their motion, the rows are of the drifters that \"%s\" tells apart. Say "
                   "so with --id-var \"%s\"",
                   trial->name, name, name);
}

static bool is_called_id(const struct dc_id_check *check, size_t column)
{
    return column != check->chosen && !has_fractions(check, column) &&
           (dc_name_priority(DC_ROLE_ID, check->columns[column]->name) > 0 ||
            dc_name_guess(DC_ROLE_ID, check->columns[column]->name) > 0);
}

/* Checks that the chosen column does not cut drifters apart. A name such as "Track" or "Id" may be
 * that of a measurement. Then the drifters of another column, or the one drifter of none, go on
 * smoothly where it changes. */
static enum dc_status check_splitting(struct trial *trial, struct dc_error *error)
{
    const struct dc_id_check *check = trial->check;
    size_t by_motion = DC_NO_COLUMN;
    if (!gives_tracks(trial, check->chosen)) {
        group(trial, DC_NO_COLUMN, DC_NO_COLUMN, &trial->present);
        by_motion = find_best(trial, DC_NO_COLUMN).column;
    }
    for (size_t i = 0; i <= check->column_count; i++) {
        size_t column = i < check->column_count ? i : by_motion;
        if (column != by_motion && !is_called_id(check, column))
            continue;
        group(trial, DC_NO_COLUMN, column, &trial->other);
        group(trial, column, check->chosen, &trial->present);
        struct dc_changes changes = dc_id_grouping_changes(&trial->other, &trial->present);
        bool often = changes.all >= LEAST_CUTS &&
                     (20 * changes.all >= check->count || has_fractions(check, check->chosen));
        if (often && 5 * changes.smooth >= 4 * changes.all &&
            weigh(dc_id_grouping_cuts(&trial->other, &trial->present), sampled_share(check),
                  false) == NONE &&
            gives_tracks(trial, column))
            return suggest(trial, column, error);
    }
    group(trial, DC_NO_COLUMN, check->chosen, &trial->present);
    return DC_OK;
}

/* Animals that leave one colony in different years never zigzag. But where all rows are one
 * drifter so far, a column that is called an id and changes at long pauses tells them apart. */
static enum dc_status check_pauses(struct trial *trial, struct dc_error *error)
{
    for (size_t column = 0; column < trial->check->column_count; column++) {
        if (!is_called_id(trial->check, column) || !gives_tracks(trial, column))
            continue;
        struct dc_changes changes = dc_id_grouping_changes(&trial->present, &trial->other);
        if (2 * changes.paused > changes.all)
            return suggest(trial, column, error);
    }
    return DC_OK;
}

/* Deals with an id that differs in nearly every row. It may only number the rows, but it may also
 * be right: a folder can have a file for each day, with one fix of each drifter. */
static enum dc_status check_row_numbers(struct trial *trial, struct dc_error *error)
{
    const struct dc_id_check *check = trial->check;
    const char *name = check->columns[check->chosen]->name;
    group(trial, DC_NO_COLUMN, DC_NO_COLUMN, &trial->present);
    size_t column = find_best(trial, DC_NO_COLUMN).column;
    for (size_t i = 0; i < check->column_count && column == DC_NO_COLUMN; i++)
        if (is_called_id(check, i) && gives_tracks(trial, i))
            column = i;
    if (!gives_tracks(trial, column))
        return DC_OK;
    if (!dc_name_is_sure_id(name))
        return suggest(trial, column, error);
    dc_monitor_note(&trial->sink->reader_monitor, DC_NOTE_WARNING,
                    "%s: nearly every row has a \"%s\" of its own. By their motion the rows need "
                    "--id-var \"%s\"",
                    trial->name, name,
                    column == DC_NO_COLUMN ? DC_NO_ID_NAME : check->columns[column]->name);
    return DC_OK;
}

static enum dc_status check_zigzags(const struct trial *trial, struct dc_error *error)
{
    size_t zigzags = dc_id_grouping_zigzags(&trial->present);
    size_t steps = dc_id_grouping_steps(&trial->present);
    if (zigzags < LEAST_CUTS || 10 * zigzags < steps)
        return DC_OK;
    dc_error_set(error,
                 "%s: the fixes jump to and fro as if several drifters were taken for one, and no "
                 "column tells them apart. Add one, and name it with --id-var. " ONE_DRIFTER,
                 trial->name);
    if (trial->check->chosen == DC_NO_COLUMN && 5 * zigzags >= 2 * steps)
        return DC_ERROR_INPUT;
    dc_monitor_note(&trial->sink->reader_monitor, DC_NOTE_WARNING, "%s", error->message);
    return DC_OK;
}

/* Whether `other` joins no rows that the chosen id keeps apart. */
static bool other_is_finer(const struct trial *trial)
{
    const struct dc_id_check *check = trial->check;
    for (size_t row = 0; row < check->count; row++) {
        uint32_t before = trial->other.of[row].before;
        if (before != DC_NO_ROW &&
            key_of(check, before, check->chosen) != key_of(check, row, check->chosen))
            return false;
    }
    return true;
}

/* Checks that the present grouping does not take several drifters for one. */
static enum dc_status check_merging(struct trial *trial, struct dc_error *error)
{
    const struct dc_id_check *check = trial->check;
    bool one_group = dc_id_grouping_steps(&trial->present) + 1 == check->count;
    if (one_group &&
        (check->chosen == DC_NO_COLUMN || !dc_name_is_sure_id(check->columns[check->chosen]->name)))
        DC_TRY(check_pauses(trial, error));
    struct candidate best = find_best(trial, check->chosen);
    if (best.evidence == NONE)
        return check_zigzags(trial, error);
    if ((best.evidence >= CLEAR ||
         (one_group && best.evidence == SOME && is_called_id(check, best.column))) &&
        gives_tracks(trial, best.column) && other_is_finer(trial))
        return suggest(trial, best.column, error);
    dc_error_set(
        error,
        "%s: by their motion, rows that are taken for one drifter may be of several, which "
        "differ in \"%s\". Name the column of ids with --id-var%s",
        trial->name, check->columns[best.column]->name, one_group ? ". " ONE_DRIFTER : "");
    if (best.evidence == PLAIN || (best.evidence >= SIMULTANEOUS && check->chosen == DC_NO_COLUMN))
        return DC_ERROR_INPUT;
    dc_monitor_note(&trial->sink->reader_monitor, DC_NOTE_WARNING, "%s", error->message);
    return check_zigzags(trial, error);
}

static enum dc_status check_grouping(struct trial *trial, struct dc_error *error)
{
    const struct dc_id_check *check = trial->check;
    group(trial, DC_NO_COLUMN, check->chosen, &trial->present);
    bool alone = check->chosen != DC_NO_COLUMN && leaves_fixes_alone(trial, &trial->present);
    if (!alone && check->chosen != DC_NO_COLUMN &&
        !dc_name_is_sure_id(check->columns[check->chosen]->name))
        DC_TRY(check_splitting(trial, error));
    if (check->rival != DC_NO_COLUMN) {
        group(trial, DC_NO_COLUMN, check->rival, &trial->other);
        if (alone && gives_tracks(trial, check->rival))
            return suggest(trial, check->rival, error);
        if (alone ||
            memcmp(trial->present.of, trial->other.of, check->count * sizeof *trial->other.of) != 0)
            return DC_FAIL(
                error, DC_ERROR_INPUT,
                "%s: the drifter's id could be \"%s\" or \"%s\". Choose one with --id-var",
                trial->name, check->columns[check->chosen]->name,
                check->columns[check->rival]->name);
    }
    return alone ? check_row_numbers(trial, error) : check_merging(trial, error);
}

enum dc_status dc_id_check_finish(struct dc_id_check *check, const struct dc_roles *roles,
                                  struct dc_sink *sink, struct dc_error *error)
{
    size_t count = check->is_on ? check->count : 0;
    check->is_on = false;
    if (count == 0)
        return DC_OK;
    dc_id_sample_sort(check, roles->order == DC_DATE_MONTH_FIRST);
    struct trial trial = {
        .check = check,
        .name = roles->table->name,
        .sink = sink,
        .present = {check->rows, count, dc_alloc(count, sizeof(struct dc_neighbours))},
        .other = {check->rows, count, dc_alloc(count, sizeof(struct dc_neighbours))},
        .slot_count = 2,
    };
    while (trial.slot_count < 2 * count)
        trial.slot_count *= 2;
    trial.slots = dc_alloc(trial.slot_count, sizeof *trial.slots);
    enum dc_status status = DC_ALLOCATED(trial.present.of && trial.other.of && trial.slots);
    DC_THEN(status, check_grouping(&trial, error));
    free(trial.present.of);
    free(trial.other.of);
    free(trial.slots);
    return status;
}
