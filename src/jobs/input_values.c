/* The values of the input options, read from text and written as text again. A result records them
 * in that way, and `verify` and `label` read them back. */
#include "jobs/options.h"

#include "base/decimal.h"
#include "base/memory.h"
#include "ingest/files/lines.h"
#include "time/date.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

/* An input option is recorded only if it has a row with one of these flags. It then has exactly
 * one such row. */
static const unsigned ONE_ROW_EACH = DC_CLUSTER | DC_ONLY_RECORDED;

/* Times are kept to the millisecond. */
static const double END_OF_DAY_S = DC_DAY_S - 0.001;

/* The longest value is a box: four numbers, and the commas between them. */
#define VALUE_BYTES (4 * (size_t)DC_NUMBER_TEXT_BYTES)

/* The table's offsets are from the start of a request. */
static size_t in_input(size_t offset)
{
    return offset - offsetof(struct dc_request, input);
}

static const char *parse_time(const char *value, bool is_end, double *time_s)
{
    struct dc_date date;
    if (dc_date_parse(value, strlen(value), DC_DATE_ORDER_UNKNOWN, &date) != DC_DATE_OK)
        return "a date such as 2019-08-14 or 2019-08-14T09:00:00Z";
    *time_s = dc_time_round(date.time_s + (is_end && date.bare ? END_OF_DAY_S : 0));
    return NULL;
}

static const char *parse_months(const double *numbers, size_t count, unsigned *months)
{
    size_t valid = 0;
    for (*months = 0; valid < count && numbers[valid] >= 1 && numbers[valid] <= 12 &&
                      numbers[valid] == floor(numbers[valid]);
         valid++)
        *months |= 1U << (unsigned)numbers[valid];
    return count > 0 && valid == count ? NULL : "months from 1 to 12 with commas, such as 12,1,2";
}

static const char *parse_choice(const struct dc_option *option, const char *value, unsigned *choice,
                                char text[VALUE_BYTES])
{
    for (*choice = 0; option->choices[*choice]; ++*choice)
        if (*value && strcmp(option->choices[*choice], value) == 0)
            return NULL;
    /* The help's "on|off|any" becomes "on, off or any". */
    size_t used = 0;
    for (const char *rest = option->value_name; *rest; rest += *rest == '|') {
        int length = (int)strcspn(rest, "|");
        used += (size_t)snprintf(text + used, VALUE_BYTES - used, "%s%.*s",
                                 used == 0      ? ""
                                 : rest[length] ? ", "
                                                : " or ",
                                 length, rest);
        rest += length;
    }
    return text;
}

/* Reads a value that needs no memory. Returns NULL, or else what was expected, which may lie in
 * `text`. */
static const char *parse(const struct dc_option *option, const char *value, void *field,
                         char text[VALUE_BYTES])
{
    double numbers[24] = {0}; /* a list of months may name each twice */
    size_t count = dc_numbers_parse(value, numbers, DC_COUNT(numbers));
    switch (option->kind) {
    case DC_RECORDED_AMOUNT:
        *(double *)field = numbers[0];
        return count == 1 && numbers[0] > 0 ? NULL : "a number above 0";
    case DC_RECORDED_AMOUNT_OR_ZERO:
        *(double *)field = numbers[0];
        return count == 1 && numbers[0] >= 0 ? NULL : "a number from 0 up";
    case DC_RECORDED_BOX:
        return count == 4 ? dc_bbox_make(numbers, field)
                          : "west,south,east,north in degrees, such as -80,20,-40,45";
    case DC_RECORDED_START:
    case DC_RECORDED_END:
        return parse_time(value, option->kind == DC_RECORDED_END, field);
    case DC_RECORDED_MONTHS:
        return parse_months(numbers, count, field);
    case DC_RECORDED_CHOICE:
        return parse_choice(option, value, field, text);
    default:
        *(bool *)field = true;
        return NULL;
    }
}

/* The ids or the carried names that one option gives. */
struct list {
    struct dc_input_options *options;
    enum dc_value_kind kind;
    size_t count;
};

static enum dc_status add_item(void *context, char *item, struct dc_error *error)
{
    struct list *list = context;
    struct dc_input_options *options = list->options;
    list->count++;
    if (list->kind == DC_RECORDED_IDS)
        return dc_input_options_add_id(options, item);
    for (size_t i = 0; i < options->carried_count; i++)
        if (strcasecmp(options->carried[i], item) == 0)
            return DC_OK;
    if (options->carried_count == DC_MOST_CARRIED)
        return DC_FAIL(error, DC_ERROR_USAGE, "--carry takes at most %d variables. Name fewer",
                       DC_MOST_CARRIED);
    return dc_input_options_hold(options, item, strlen(item),
                                 &options->carried[options->carried_count++]);
}

static enum dc_status add_items(struct list *list, const char *value, struct dc_error *error)
{
    if (list->kind == DC_RECORDED_IDS && *value == '@')
        return dc_list_file_read(value + 1, NULL, add_item, list, error);
    char *copy = dc_text_copy(value), *rest = NULL;
    if (!copy)
        return DC_ERROR_MEMORY;
    enum dc_status status = DC_OK;
    for (char *item = strtok_r(copy, ",", &rest); item && status == DC_OK;
         item = strtok_r(NULL, ",", &rest)) {
        item = dc_trim_blanks(item);
        if (*item)
            status = add_item(list, item, error);
    }
    free(copy);
    return status;
}

/* Whether the text is a number or is empty. If it is empty, `end` stays as it is. */
static bool parse_end(const char *text, size_t length, double *end)
{
    for (; length > 0 && *text == ' '; length--)
        text++;
    return length == 0 || dc_number_parse(text, length, '.', end);
}

static enum dc_status add_range(struct dc_input_options *options, const char *value,
                                const char **expected, struct dc_error *error)
{
    struct dc_value_range range = {NULL, -INFINITY, INFINITY};
    const char *equals = strrchr(value, '=');
    const char *comma = equals ? strchr(equals, ',') : NULL;
    if (!comma || equals == value ||
        !parse_end(equals + 1, (size_t)(comma - equals - 1), &range.least) ||
        !parse_end(comma + 1, strlen(comma + 1), &range.most) || !(range.least <= range.most)) {
        *expected = "a name and its least and greatest value, such as depth=0,50";
        return DC_OK;
    }
    DC_TRY(dc_input_options_hold(options, value, (size_t)(equals - value), &range.name));
    size_t at = 0;
    while (at < options->range_count && strcmp(options->ranges[at].name, range.name) != 0)
        at++;
    if (at == DC_MOST_RANGES)
        return DC_FAIL(error, DC_ERROR_USAGE, "--range takes at most %d variables. Name fewer",
                       DC_MOST_RANGES);
    options->ranges[at] = range;
    options->range_count += at == options->range_count;
    return DC_OK;
}

static enum dc_status set_value(struct dc_input_options *options, const struct dc_option *option,
                                const char *value, struct dc_error *error)
{
    char text[VALUE_BYTES];
    const char *expected = NULL;
    void *field = (char *)options + (option->field ? in_input(option->field) : 0);
    struct list list = {options, option->kind, 0};
    if (option->given)
        *((bool *)options + in_input(option->given)) = true;
    switch (option->kind) {
    case DC_RECORDED_ORIGIN:
        return dc_journey_rule_add_origin(&options->journeys, value, error);
    case DC_RECORDED_DESTINATION:
        return dc_region_list_add(&options->journeys.destinations, "to", value, false, error);
    case DC_RECORDED_NAME:
        DC_TRY(dc_input_options_hold(options, value, strlen(value), field));
        expected = *value ? NULL : "the name of a variable or column";
        break;
    case DC_RECORDED_IDS:
    case DC_RECORDED_CARRIED:
        DC_TRY(add_items(&list, value, error));
        if (list.count == 0)
            expected =
                list.kind == DC_RECORDED_IDS ? "at least one drifter id" : "at least one name";
        break;
    case DC_RECORDED_RANGE:
        DC_TRY(add_range(options, value, &expected, error));
        break;
    default:
        expected = parse(option, value, field, text);
    }
    if (expected)
        return DC_FAIL(error, DC_ERROR_USAGE, "--%s '%.200s': expected %s", option->name, value,
                       expected);
    return DC_OK;
}

enum dc_status dc_input_options_set(struct dc_input_options *options, const char *name,
                                    const char *value, struct dc_error *error)
{
    if (value && strcmp(name, "id") == 0)
        return dc_input_options_add_id(options, value);
    for (struct dc_option_cursor cursor = {.commands = ONE_ROW_EACH}; dc_option_next(&cursor);)
        if (dc_option_is_of_input(cursor.option) && strcmp(cursor.option->name, name) == 0)
            return set_value(options, cursor.option, value ? value : "", error);
    return DC_FAIL(error, DC_ERROR_USAGE, "--%s is not an input option", name);
}

static const char *format_numbers(const double *numbers, size_t count, char text[VALUE_BYTES])
{
    size_t used = 0;
    for (size_t i = 0; i < count; i++) {
        char number[DC_NUMBER_TEXT_BYTES];
        used += (size_t)snprintf(text + used, VALUE_BYTES - used, "%s%s", i > 0 ? "," : "",
                                 dc_number_format(numbers[i], number));
    }
    return count > 0 ? text : NULL;
}

static const char *format_box(const struct dc_bbox *box, char text[VALUE_BYTES])
{
    return format_numbers((double[]){box->west_deg, box->south_deg, box->east_deg, box->north_deg},
                          4, text);
}

static const char *format_months(unsigned months, char text[VALUE_BYTES])
{
    double numbers[12];
    size_t count = 0;
    for (unsigned month = 1; month <= 12; month++)
        if (months >> month & 1)
            numbers[count++] = month;
    return format_numbers(numbers, count, text);
}

static const char *format_time(double time_s, char text[VALUE_BYTES])
{
    double whole_s = floor(time_s);
    size_t zone_at = strlen(dc_date_format(whole_s, text)) - 1;
    if (time_s > whole_s)
        (void)snprintf(text + zone_at, VALUE_BYTES - zone_at, ".%03ldZ",
                       lround((time_s - whole_s) * 1000));
    return text;
}

/* Returns NULL for an option that is at its default or is a list. */
static const char *format_value(const struct dc_input_options *options,
                                const struct dc_option *option, char text[VALUE_BYTES])
{
    if (!option->field || (option->given && !*((const bool *)options + in_input(option->given))))
        return NULL;
    const void *field = (const char *)options + in_input(option->field);
    switch (option->kind) {
    case DC_RECORDED_AMOUNT:
    case DC_RECORDED_AMOUNT_OR_ZERO:
        return format_numbers(field, option->given || *(const double *)field > 0, text);
    case DC_RECORDED_NAME:
        return *(const char *const *)field;
    case DC_RECORDED_BOX:
        return format_box(field, text);
    case DC_RECORDED_START:
    case DC_RECORDED_END:
        return format_time(*(const double *)field, text);
    case DC_RECORDED_MONTHS:
        return format_months(*(const unsigned *)field, text);
    case DC_RECORDED_CHOICE:
        return *(const unsigned *)field ? option->choices[*(const unsigned *)field] : NULL;
    default:
        return *(const bool *)field ? "yes" : NULL;
    }
}

static enum dc_status list_range(const struct dc_value_range *range, dc_option_visitor *visit,
                                 void *context, struct dc_error *error)
{
    char least[DC_NUMBER_TEXT_BYTES], most[DC_NUMBER_TEXT_BYTES];
    char *value = dc_text_format("%s=%s,%s", range->name,
                                 isinf(range->least) ? "" : dc_number_format(range->least, least),
                                 isinf(range->most) ? "" : dc_number_format(range->most, most));
    enum dc_status status = value ? visit(context, "range", value, error) : DC_ERROR_MEMORY;
    free(value);
    return status;
}

enum dc_status dc_input_options_list(const struct dc_input_options *options,
                                     dc_option_visitor *visit, void *context,
                                     struct dc_error *error)
{
    for (struct dc_option_cursor cursor = {.commands = ONE_ROW_EACH}; dc_option_next(&cursor);) {
        char text[VALUE_BYTES];
        const char *value = dc_option_is_of_input(cursor.option)
                                ? format_value(options, cursor.option, text)
                                : NULL;
        if (value)
            DC_TRY(visit(context, cursor.option->name, value, error));
    }
    for (size_t i = 0; i < options->range_count; i++)
        DC_TRY(list_range(&options->ranges[i], visit, context, error));
    for (size_t i = 0; i < options->carried_count; i++)
        DC_TRY(visit(context, "carry", options->carried[i], error));
    for (size_t i = 0; i < options->journeys.origin.count; i++)
        DC_TRY(visit(context, "from", options->journeys.origin.items[i].text, error));
    for (size_t i = 0; i < options->journeys.destinations.count; i++)
        DC_TRY(visit(context, "to", options->journeys.destinations.items[i].text, error));
    for (size_t i = 0; i < options->id_count; i++)
        DC_TRY(visit(context, "id", options->ids[i], error));
    return DC_OK;
}
