#include "jobs/curves/labels.h"

#include "base/decimal.h"
#include "base/memory.h"
#include "jobs/curves/records.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

/* Labels that differ only in case are one. */
static uint32_t find_name(const struct dc_labels *labels, const char *name)
{
    uint32_t label = 0;
    while (label < labels->name_count && strcasecmp(labels->names[label], name) != 0)
        label++;
    return label;
}

static enum dc_status add_name(struct dc_labels *labels, const char *name)
{
    DC_TRY(DC_RESERVE(labels->names, labels->name_capacity, labels->name_count + 1));
    char *copy = dc_text_copy(name);
    if (copy)
        labels->names[labels->name_count++] = copy;
    return DC_ALLOCATED(copy);
}

enum dc_status dc_labels_init(struct dc_labels *labels, size_t point_count)
{
    *labels = (struct dc_labels){.of_point = dc_alloc(point_count, sizeof *labels->of_point),
                                 .point_count = point_count};
    DC_TRY(DC_ALLOCATED(labels->of_point));
    for (size_t point = 0; point < point_count; point++)
        labels->of_point[point] = DC_NO_LABEL;
    return add_name(labels, "transition");
}

void dc_labels_free(struct dc_labels *labels)
{
    for (size_t label = 0; label < labels->name_count; label++)
        free(labels->names[label]);
    free((void *)labels->names);
    free(labels->of_point);
    *labels = (struct dc_labels){0};
}

struct reading {
    struct dc_labels *labels;
    uint32_t *of_point; /* of this curve */
    size_t point_count, labelled;
};

static enum dc_status parse_point(const struct reading *reading, const struct dc_record *record,
                                  const char *word, size_t *point, struct dc_error *error)
{
    double value = 0;
    if (!dc_number_parse(word, strlen(word), '.', &value) || value != floor(value) || value < 0 ||
        value >= (double)reading->point_count)
        return DC_FAIL(error, DC_ERROR_INPUT,
                       "%s, line %" PRIu64 ": \"%.40s\" is not a point of the curve. Give "
                       "first_frame,last_frame,label, with frames from 0 to %zu",
                       record->file, record->line, word, reading->point_count - 1);
    *point = (size_t)value;
    return DC_OK;
}

static enum dc_status parse_label(struct dc_labels *labels, const struct dc_record *record,
                                  uint32_t *label, struct dc_error *error)
{
    *label = find_name(labels, record->words[2]);
    if (*label == DC_MAX_LABELS)
        return DC_FAIL(error, DC_ERROR_INPUT,
                       "%s, line %" PRIu64 ": there are more than %d different labels. Check that "
                       "the third column holds the label",
                       record->file, record->line, DC_MAX_LABELS);
    if (*label == labels->name_count)
        DC_TRY(add_name(labels, record->words[2]));
    return DC_OK;
}

static enum dc_status take_row(void *context, const struct dc_record *record,
                               struct dc_error *error)
{
    struct reading *reading = context;
    if (reading->labelled == 0 && dc_record_is_heading(record))
        return DC_OK;
    if (record->count != 3)
        return DC_FAIL(error, DC_ERROR_INPUT,
                       "%s, line %" PRIu64 ": a row has %zu field%s. Give three: "
                       "first_frame,last_frame,label",
                       record->file, record->line, record->count, record->count == 1 ? "" : "s");
    size_t first = 0, last = 0;
    uint32_t label = 0;
    DC_TRY(parse_point(reading, record, record->words[0], &first, error));
    DC_TRY(parse_point(reading, record, record->words[1], &last, error));
    DC_TRY(parse_label(reading->labels, record, &label, error));
    if (first > last)
        return DC_FAIL(error, DC_ERROR_INPUT,
                       "%s, line %" PRIu64 ": frame %zu comes after %zu. Give the first one first",
                       record->file, record->line, first, last);
    for (size_t point = first; point <= last; point++) {
        if (reading->of_point[point] != DC_NO_LABEL)
            return DC_FAIL(error, DC_ERROR_INPUT,
                           "%s, line %" PRIu64 ": frame %zu has a label already. A row includes "
                           "both of its ends, and rows must not overlap",
                           record->file, record->line, point);
        reading->of_point[point] = label;
    }
    reading->labelled += last - first + 1;
    return DC_OK;
}

enum dc_status dc_labels_read(struct dc_labels *labels, const char *path, size_t first,
                              size_t count, const struct dc_monitor *monitor,
                              struct dc_error *error)
{
    struct reading reading = {labels, labels->of_point + first, count, 0};
    DC_TRY(dc_records_read(path, monitor, take_row, &reading, error));
    if (reading.labelled == 0)
        return DC_FAIL(error, DC_ERROR_INPUT,
                       "%s: there are no labels. Give rows of first_frame,last_frame,label", path);
    if (reading.labelled < count)
        dc_monitor_note(monitor, DC_NOTE_WARNING,
                        "%s: %zu of %zu points have no label, and are left out of the scores", path,
                        count - reading.labelled, count);
    return DC_OK;
}

void dc_labels_note(const struct dc_labels *labels, const struct dc_monitor *monitor)
{
    enum {
        SHOWN = 16,
        NAME_BYTES = 24
    };
    char list[SHOWN * (NAME_BYTES + sizeof ", \"\"")] = "";
    for (size_t label = 0, used = 0; label < DC_MIN(labels->name_count, SHOWN); label++)
        used += (size_t)snprintf(list + used, sizeof list - used, "%s\"%.*s\"", label ? ", " : "",
                                 NAME_BYTES, labels->names[label]);
    dc_monitor_note(monitor, DC_NOTE_INFO, "the labels are %s%s", list,
                    labels->name_count > SHOWN ? " and more" : "");
}
