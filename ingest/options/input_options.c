#include "ingest/options/input_options.h"

#include "base/binary_search.h"
#include "base/decimal.h"
#include "base/memory.h"
#include "geo/sphere.h"
#include "ingest/files/lines.h"
#include "time/date.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#define LAST_MILLISECOND_OF_DAY_S 86399.999
#define VALUE_BYTES 160

/* How an option's text is read. The first three keep it in a field of that type. */
enum kind {
    FLAG,
    POSITIVE,
    NAME,
    BBOX,
    START,
    END,
    MONTHS,
    DROGUE,
    ORDER,
    IDS,
    CARRY,
    RANGE,
    FROM,
    TO,
    AGE
};

#define AT(field) offsetof(struct dc_input_options, field)

static const struct definition {
    struct dc_input_option shown;
    enum kind kind;
    size_t offset;
} definitions[] = {
    {{"bbox", "W,S,E,N", "keep the fixes in this box, in degrees; W > E crosses 180"}, BBOX, 0},
    {{"start", "DATE", "keep the fixes from this UTC date or time on"}, START, 0},
    {{"end", "DATE", "keep the fixes up to this time, or to the end of this day"}, END, 0},
    {{"months", "LIST", "keep the fixes of these months, such as 12,1,2"}, MONTHS, 0},
    {{"drogue", "on|off|any", "keep the fixes before, or from, the loss of the drogue"}, DROGUE, 0},
    {{"ids", "LIST", "keep these drifters: ids with commas, or @FILE with one a line"}, IDS, 0},
    {{"range", "NAME=MIN,MAX",
      "keep the fixes at which this variable is in the range; either end may be empty"},
     RANGE,
     0},
    {{"carry", "LIST", "variables or columns to keep with each fix, such as sst,depth"}, CARRY, 0},
    {{"max-gap", "HOURS",
      "end a track at a longer step (default: over both 72 hours and four median steps)"},
     POSITIVE,
     AT(max_gap_hours)},
    {{"max-speed", "M_S", "end a track at a faster step, in metres a second"},
     POSITIVE,
     AT(max_speed_ms)},
    {{"from", "REGION",
      "keep each drifter's journey from its first fix in this region: W,S,E,N, or LON,LAT,KM, or a "
      "file of polygons"},
     FROM,
     0},
    {{"to", "REGION",
      "end a journey in this region, and tell what share arrives; repeat it for more destinations"},
     TO,
     0},
    {{"max-days", "N",
      "end a journey after N days; with --to and no --from, keep the last N days before the "
      "arrival"},
     POSITIVE,
     AT(journeys.max_days)},
    {{"min-days", "N", "count an arrival only from this age on"}, AGE, 0},
    {{"arrived", NULL, "with --to: keep only the journeys that arrive"},
     FLAG,
     AT(journeys.arrived_only)},
    {{"released", NULL, "start a journey only at a drifter's first fix"},
     FLAG,
     AT(journeys.released)},
    {{"weight", "NAME", "count each drifter by its first value of this variable"},
     NAME,
     AT(weight)},
    {{"eddy-days", "N",
      "all that passes, or starts, within one period of N days counts as one piece of evidence "
      "(default: 30)"},
     POSITIVE,
     AT(eddy_days)},
    {{"id-var", "NAME", "the variable or column of drifter ids; - for none"}, NAME, AT(id_var)},
    {{"time-var", "NAME", "the variable or column of times"}, NAME, AT(time_var)},
    {{"lat-var", "NAME", "the variable or column of latitudes"}, NAME, AT(lat_var)},
    {{"lon-var", "NAME", "the variable or column of longitudes"}, NAME, AT(lon_var)},
    {{"columns", "LIST", "the columns of a table with no usable header, such as id,time,-,lat,lon"},
     NAME,
     AT(columns)},
    {{"date-order", "dmy|mdy", "how to read a date such as 01/02/2024 in a file"}, ORDER, 0},
    {{"skip-bad-files", NULL, "leave out files with faults, and list them"},
     FLAG,
     AT(skip_bad_files)},
    {{"by-input", NULL, NULL}, FLAG, AT(by_input)}, /* only recorded: the user gives --by */
};

static const char *const drogue_words[] = {
    [DC_DROGUE_ANY] = "any", [DC_DROGUE_ON] = "on", [DC_DROGUE_OFF] = "off"};
static const char *const order_words[] = {
    [DC_DATE_ORDER_UNKNOWN] = NULL, [DC_DATE_DAY_FIRST] = "dmy", [DC_DATE_MONTH_FIRST] = "mdy"};

const struct dc_input_option *dc_input_option_at(size_t index)
{
    return index + 1 < DC_COUNT(definitions) ? &definitions[index].shown : NULL;
}

/* Each of these parsers returns NULL, or else what it expected. */
static const char *parse_time(const char *value, bool is_end, double *time_s)
{
    struct dc_date date;
    if (dc_date_parse(value, strlen(value), DC_DATE_ORDER_UNKNOWN, &date) != DC_DATE_OK)
        return "a date such as 2019-08-14 or 2019-08-14T09:00:00Z";
    *time_s = dc_time_round(date.time_s + (is_end && date.bare ? LAST_MILLISECOND_OF_DAY_S : 0));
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

static int find_word(const char *const words[3], const char *value)
{
    int word = 2;
    while (word >= 0 && (!words[word] || strcmp(words[word], value) != 0))
        word--;
    return word;
}

/* For the kinds that need no memory. */
static const char *parse(struct dc_input_options *options, enum kind kind, void *field,
                         const char *value)
{
    double numbers[24] = {0};
    size_t count = dc_numbers_parse(value, numbers, DC_COUNT(numbers));
    int word = find_word(kind == DROGUE ? drogue_words : order_words, value);
    switch (kind) {
    case POSITIVE:
        *(double *)field = numbers[0];
        return count == 1 && numbers[0] > 0 ? NULL : "a number above 0";
    case AGE:
        options->journeys.has_min_days = true;
        options->journeys.min_days = numbers[0];
        return count == 1 && numbers[0] >= 0 ? NULL : "a number from 0 up";
    case BBOX:
        options->has_bbox = true;
        return count == 4 ? dc_bbox_make(numbers, &options->bbox)
                          : "west,south,east,north in degrees, such as -80,20,-40,45";
    case START:
        options->has_start = true;
        return parse_time(value, false, &options->start_s);
    case END:
        options->has_end = true;
        return parse_time(value, true, &options->end_s);
    case MONTHS:
        return parse_months(numbers, count, &options->months);
    case DROGUE:
        options->drogue = (enum dc_drogue_filter)DC_MAX(word, 0);
        return word < 0 ? "on, off or any" : NULL;
    case ORDER:
        options->date_order = (enum dc_date_order)DC_MAX(word, 0);
        return word < 0 ? "dmy or mdy" : NULL;
    default:
        *(bool *)field = true;
        return NULL;
    }
}

static enum dc_status set_name(char **field, const char *value)
{
    free(*field);
    *field = dc_text_copy(value);
    return DC_ALLOCATED(*field);
}

/* Where `id` is in the list, or would go. */
static size_t place_of_id(const struct dc_input_options *options, const char *id)
{
    size_t place;
    DC_BISECT(place, options->id_count, strcmp(options->ids[place], id) < 0);
    return place;
}

static bool has_id(const struct dc_input_options *options, const char *id)
{
    size_t place = place_of_id(options, id);
    return place < options->id_count && strcmp(options->ids[place], id) == 0;
}

bool dc_input_options_keep_id(const struct dc_input_options *options, const char *id)
{
    if (options->id_count == 0 || has_id(options, id))
        return true;
    const char *suffix = options->by_input ? strrchr(id, '@') : NULL;
    char bare[256];
    return suffix && snprintf(bare, sizeof bare, "%.*s", (int)(suffix - id), id) > 0 &&
           has_id(options, bare);
}

static enum dc_status add_id(struct dc_input_options *options, const char *id,
                             struct dc_error *error)
{
    (void)error;
    if (has_id(options, id))
        return DC_OK;
    DC_TRY(DC_RESERVE(options->ids, options->id_capacity, options->id_count + 1));
    char *copy = dc_text_copy(id);
    DC_TRY(DC_ALLOCATED(copy));
    size_t place = place_of_id(options, id);
    memmove(options->ids + place + 1, options->ids + place,
            (options->id_count++ - place) * sizeof *options->ids);
    options->ids[place] = copy;
    return DC_OK;
}

static enum dc_status add_carried(struct dc_input_options *options, const char *name,
                                  struct dc_error *error)
{
    for (size_t i = 0; i < options->carried_count; i++)
        if (strcasecmp(options->carried[i], name) == 0)
            return DC_OK;
    if (options->carried_count == DC_MOST_CARRIED)
        return DC_FAIL(error, DC_ERROR_USAGE, "--carry takes at most %d variables. Name fewer",
                       DC_MOST_CARRIED);
    return set_name(&options->carried[options->carried_count++], name);
}

struct list {
    struct dc_input_options *options;
    enum kind kind;
    size_t count;
};

static enum dc_status add_item(void *context, char *item, struct dc_error *error)
{
    struct list *list = context;
    list->count++;
    return (list->kind == IDS ? add_id : add_carried)(list->options, item, error);
}

static enum dc_status add_between_commas(struct list *list, const char *value,
                                         struct dc_error *error)
{
    char *copy = dc_text_copy(value);
    enum dc_status status = copy ? DC_OK : DC_ERROR_MEMORY;
    char *rest = NULL;
    for (char *item = copy ? strtok_r(copy, ",", &rest) : NULL; item && status == DC_OK;
         item = strtok_r(NULL, ",", &rest)) {
        char *id = dc_trim_blanks(item);
        if (*id)
            status = add_item(list, id, error);
    }
    free(copy);
    return status;
}

/* An empty end leaves `end` as it is. */
static bool parse_end(const char *text, size_t length, double *end)
{
    for (; length > 0 && *text == ' '; length--)
        text++;
    return length == 0 || dc_number_parse(text, length, '.', end);
}

static enum dc_status set_range(struct dc_input_options *options, const char *value,
                                const char **expected, struct dc_error *error)
{
    struct dc_value_range range = {NULL, -INFINITY, INFINITY};
    const char *equals = strrchr(value, '=');
    const char *comma = equals ? strchr(equals, ',') : NULL;
    if (!comma || equals == value ||
        !parse_end(equals + 1, (size_t)(comma - equals - 1), &range.least) ||
        !parse_end(comma + 1, strlen(comma + 1), &range.most) || !(range.least <= range.most))
        *expected = "a name and its least and greatest value, such as depth=0,50";
    if (*expected || !equals)
        return DC_OK;
    range.name = dc_text_format("%.*s", (int)(equals - value), value);
    DC_TRY(DC_ALLOCATED(range.name));
    size_t at = 0;
    while (at < options->range_count && strcmp(options->ranges[at].name, range.name) != 0)
        at++;
    if (at == DC_MOST_RANGES) {
        free(range.name);
        return DC_FAIL(error, DC_ERROR_USAGE, "--range takes at most %d variables. Name fewer",
                       DC_MOST_RANGES);
    }
    free(options->ranges[at].name);
    options->ranges[at] = range;
    options->range_count += at == options->range_count;
    return DC_OK;
}

static enum dc_status set_option(struct dc_input_options *options, const struct definition *option,
                                 const char *value, const char **expected, struct dc_error *error)
{
    void *field = (char *)options + option->offset;
    struct list list = {options, option->kind, 0};
    switch (option->kind) {
    case NAME:
        *expected = *value ? NULL : "the name of a variable or column";
        return set_name(field, value);
    case IDS:
    case CARRY:
        DC_TRY(list.kind == IDS && *value == '@'
                   ? dc_list_file_read(value + 1, NULL, add_item, &list, error)
                   : add_between_commas(&list, value, error));
        *expected = list.count > 0     ? NULL
                    : list.kind == IDS ? "at least one drifter id"
                                       : "at least one name";
        return DC_OK;
    case RANGE:
        return set_range(options, value, expected, error);
    case FROM:
        return dc_journey_rule_add_origin(&options->journeys, value, error);
    case TO:
        return dc_region_list_add(&options->journeys.destinations, "to", value, false, error);
    default:
        *expected = parse(options, option->kind, field, value);
        return DC_OK;
    }
}

enum dc_status dc_input_options_set(struct dc_input_options *options, const char *name,
                                    const char *value, struct dc_error *error)
{
    if (value && strcmp(name, "id") == 0)
        return add_id(options, value, error);
    value = value ? value : "";
    for (size_t i = 0; i < DC_COUNT(definitions); i++) {
        const char *expected = NULL;
        if (strcmp(definitions[i].shown.name, name) != 0)
            continue;
        DC_TRY(set_option(options, &definitions[i], value, &expected, error));
        return expected ? DC_FAIL(error, DC_ERROR_USAGE, "--%s '%.200s': expected %s", name, value,
                                  expected)
                        : DC_OK;
    }
    return DC_FAIL(error, DC_ERROR_USAGE, "--%s is not an input option", name);
}

enum dc_status dc_input_options_check(const struct dc_input_options *options,
                                      struct dc_error *error)
{
    if (options->has_start && options->has_end && options->start_s > options->end_s)
        return DC_FAIL(error, DC_ERROR_USAGE, "--start is after --end. Swap them");
    if (options->journeys.arrived_only && options->journeys.destinations.count == 0)
        return DC_FAIL(error, DC_ERROR_USAGE, "--arrived needs a destination. Add --to REGION");
    if (options->lat_var && options->lon_var && strcmp(options->lat_var, options->lon_var) == 0)
        return DC_FAIL(error, DC_ERROR_USAGE,
                       "--lat-var and --lon-var both name '%s'. Give each its own",
                       options->lat_var);
    return DC_OK;
}

static const char *format_numbers(const double *numbers, size_t count, char text[VALUE_BYTES])
{
    text[0] = '\0';
    for (size_t i = 0; i < count; i++) {
        char number[DC_NUMBER_TEXT_BYTES];
        size_t used = strlen(text);
        (void)snprintf(text + used, VALUE_BYTES - used, "%s%s", i > 0 ? "," : "",
                       dc_number_format(numbers[i], number));
    }
    return count > 0 ? text : NULL;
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

/* NULL for an option at its default. */
static const char *format_option(const struct dc_input_options *options,
                                 const struct definition *option, char text[VALUE_BYTES])
{
    const struct dc_journey_rule *journeys = &options->journeys;
    const struct dc_bbox *box = &options->bbox;
    const double edges[] = {box->west_deg, box->south_deg, box->east_deg, box->north_deg};
    const void *field = (const char *)options + option->offset;
    switch (option->kind) {
    case FLAG:
        return *(const bool *)field ? "yes" : NULL;
    case POSITIVE:
        return format_numbers(field, *(const double *)field > 0, text);
    case NAME:
        return *(char *const *)field;
    case BBOX:
        return options->has_bbox ? format_numbers(edges, 4, text) : NULL;
    case START:
        return options->has_start ? format_time(options->start_s, text) : NULL;
    case END:
        return options->has_end ? format_time(options->end_s, text) : NULL;
    case MONTHS:
        return format_months(options->months, text);
    case DROGUE:
        return options->drogue != DC_DROGUE_ANY ? drogue_words[options->drogue] : NULL;
    case AGE:
        return format_numbers(&journeys->min_days, journeys->has_min_days, text);
    case ORDER:
        return order_words[options->date_order];
    default:
        return NULL;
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
    for (size_t i = 0; i < DC_COUNT(definitions); i++) {
        char text[VALUE_BYTES];
        const char *value = format_option(options, &definitions[i], text);
        if (value)
            DC_TRY(visit(context, definitions[i].shown.name, value, error));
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

void dc_input_options_free(struct dc_input_options *options)
{
    for (size_t i = 0; i < options->id_count; i++)
        free(options->ids[i]);
    free(options->ids);
    for (size_t i = 0; i < options->range_count; i++)
        free(options->ranges[i].name);
    for (size_t i = 0; i < options->carried_count; i++)
        free(options->carried[i]);
    dc_region_list_free(&options->journeys.origin);
    dc_region_list_free(&options->journeys.destinations);
    for (size_t i = 0; i < DC_COUNT(definitions); i++)
        if (definitions[i].kind == NAME)
            free(*(char **)(void *)((char *)options + definitions[i].offset));
    *options = (struct dc_input_options){0};
}
