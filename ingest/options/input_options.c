#include "ingest/options/input_options.h"

#include "base/memory.h"
#include "base/sort.h"

#include <stdio.h>
#include <string.h>

enum dc_status dc_input_options_hold(struct dc_input_options *options, const char *text,
                                     size_t length, const char **held)
{
    DC_TRY(DC_RESERVE(options->texts, options->text_capacity, options->text_count + 1));
    char *copy = dc_text_format("%.*s", (int)length, text);
    *held = options->texts[options->text_count++] = copy;
    return DC_ALLOCATED(copy);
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

enum dc_status dc_input_options_add_id(struct dc_input_options *options, const char *id)
{
    if (has_id(options, id))
        return DC_OK;
    DC_TRY(DC_RESERVE(options->ids, options->id_capacity, options->id_count + 1));
    DC_TRY(dc_input_options_hold(options, id, strlen(id), &id));
    size_t place = place_of_id(options, id);
    memmove(options->ids + place + 1, options->ids + place,
            (options->id_count++ - place) * sizeof *options->ids);
    options->ids[place] = id;
    return DC_OK;
}

bool dc_input_options_keep_id(const struct dc_input_options *options, const char *id)
{
    if (options->id_count == 0 || has_id(options, id))
        return true;
    /* With `--by input`, the user may name a drifter without the number of its input. */
    const char *suffix = options->by_input ? strrchr(id, '@') : NULL;
    char bare[256];
    return suffix && snprintf(bare, sizeof bare, "%.*s", (int)(suffix - id), id) > 0 &&
           has_id(options, bare);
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

void dc_input_options_free(struct dc_input_options *options)
{
    for (size_t i = 0; i < options->text_count; i++)
        free(options->texts[i]);
    free(options->texts);
    free(options->ids);
    dc_region_list_free(&options->journeys.origin);
    dc_region_list_free(&options->journeys.destinations);
    *options = (struct dc_input_options){0};
}
