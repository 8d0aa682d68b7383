#include "jobs/journeys.h"

#include "base/memory.h"

#define ADVICE "Longitude comes first; `driftcover info` with no region shows where the fixes are"

/* The one pass over the drifters. */
struct survey {
    const struct dc_reading *reading;
    struct dc_journey_search search;
    struct dc_workers workers;
    struct dc_found_journeys *found; /* of each worker */
    struct dc_byte_buffer outcomes;

    /* `connect` keeps none of these, since it may have many journeys for each drifter. */
    struct dc_byte_buffer journeys, ids;
    struct dc_track *kept_fixes; /* of each drifter */

    /* These decide which error suits an empty result. */
    uint64_t saw_fix, saw_destination;
};

/* The first value of --weight among the drifter's fixes, whose column follows those of --carry. */
static enum dc_status find_weight(const struct dc_input_options *options,
                                  const struct dc_drifter *drifter, double *weight,
                                  struct dc_error *error)
{
    *weight = options->weight ? NAN : 1;
    for (size_t fix = 0; isnan(*weight) && fix < drifter->fix_count &&
                         options->carried_count < drifter->value_count;
         fix++)
        *weight = drifter->values[options->carried_count * drifter->fix_count + fix];
    if (isfinite(*weight) && *weight >= 0)
        return DC_OK;
    return DC_FAIL(
        error, DC_ERROR_INPUT,
        "drifter %.200s has %s --weight %.200s. Leave such drifters out with --range %.200s=0,",
        drifter->id, isnan(*weight) ? "no value of" : "a negative or infinite", options->weight,
        options->weight);
}

/* Packs the number of the drifter's fixes. Its first journey and all its outcomes follow, if any.
 */
static enum dc_status survey_drifter(void *context, size_t number, int thread,
                                     struct dc_byte_buffer *made, struct dc_error *error)
{
    const struct survey *survey = context;
    const struct dc_input_options *options = survey->reading->options;
    struct dc_worker *worker = &survey->workers.each[thread];
    struct dc_found_journeys *found = &survey->found[thread];
    const struct dc_drifter *drifter = &worker->buffer.drifter;
    DC_TRY(dc_archive_load(survey->reading->archive, number, &worker->buffer,
                           options->journeys.connects ? &worker->summary : NULL, error));
    DC_TRY(dc_pack_size(made, drifter->fix_count));
    DC_TRY(dc_journeys_find(&survey->search, drifter, found));
    if (found->count == 0)
        return DC_OK;
    double weight;
    DC_TRY(find_weight(options, drifter, &weight, error));
    DC_TRY(dc_pack(made, found->items, sizeof *found->items));
    struct dc_outcome *outcomes = dc_pack_blank(made, found->count * sizeof *outcomes);
    for (size_t i = 0; outcomes && i < found->count; i++)
        outcomes[i] = dc_outcome_of(&found->items[i], weight);
    return DC_ALLOCATED(outcomes);
}

static enum dc_status keep_journeys(void *context, size_t number, struct dc_byte_view made,
                                    struct dc_error *error)
{
    (void)error;
    struct survey *survey = context;
    const struct dc_journey_rule *rule = survey->search.rule;
    survey->saw_fix |= dc_unpack_size(&made) > 0;
    if (made.size == 0)
        return DC_OK;
    const struct dc_journey *journey = dc_unpack(&made, sizeof *journey);
    DC_TRY(dc_pack(&survey->outcomes, made.bytes, made.size));
    if (rule->connects)
        return DC_OK;
    /* A journey whose fixes are not selected still counts in the shares. */
    if (!rule->arrived_only || journey->fate == DC_FATE_ARRIVED)
        survey->kept_fixes[number] = (struct dc_track){journey->first_fix, journey->fix_count};
    DC_TRY(dc_pack(&survey->journeys, journey, sizeof *journey));
    return dc_pack_text(&survey->ids, journey->drifter_id);
}

static enum dc_status survey_drifters(struct survey *survey, struct dc_error *error)
{
    const struct dc_reading *reading = survey->reading;
    const struct dc_journey_rule *rule = &reading->options->journeys;
    size_t count = dc_archive_drifter_count(reading->archive);
    DC_TRY(dc_workers_create(reading->options->threads, NULL, reading->monitor, &survey->workers,
                             error));
    survey->found = dc_alloc_zero((size_t)survey->workers.count, sizeof *survey->found);
    DC_TRY(DC_ALLOCATED(survey->found));
    DC_TRY(dc_journey_search_init(rule, &survey->search));
    if (!rule->connects)
        DC_TRY(DC_ALLOCATED(survey->kept_fixes = dc_alloc_zero(count, sizeof *survey->kept_fixes)));
    enum dc_status status = dc_parallel_map(dc_workers_loop(&survey->workers, "finding journeys"),
                                            count, survey_drifter, keep_journeys, survey, error);
    dc_archive_keep_journeys(reading->archive, survey->kept_fixes);
    for (int i = 0; i < survey->workers.count; i++)
        survey->saw_destination |= survey->found[i].saw_destination;
    return status;
}

/* Replaces this rank's bytes by those of all ranks, in their order. */
static enum dc_status pool_bytes(struct dc_comm *comm, struct dc_byte_buffer *bytes,
                                 struct dc_error *error)
{
    if (dc_comm_size(comm) == 1)
        return DC_OK;
    struct dc_received all;
    enum dc_status status = dc_comm_all_gather(comm, dc_byte_buffer_view(bytes), &all, error);
    if (status == DC_OK) {
        size_t size = dc_received_all(&all, comm).size;
        free(bytes->bytes);
        *bytes = (struct dc_byte_buffer){all.bytes, size, size};
        all.bytes = NULL;
    }
    dc_received_free(&all);
    return status;
}

static enum dc_status pool_survey(struct survey *survey, struct dc_error *error)
{
    struct dc_comm *comm = survey->reading->comm;
    DC_TRY(pool_bytes(comm, &survey->outcomes, error));
    DC_TRY(pool_bytes(comm, &survey->journeys, error));
    DC_TRY(pool_bytes(comm, &survey->ids, error));
    DC_TRY(dc_comm_most(comm, &survey->saw_fix, error));
    return dc_comm_most(comm, &survey->saw_destination, error);
}

static int compare_journeys(const void *first, const void *second)
{
    const struct dc_journey *a = first, *b = second;
    return a->days != b->days ? DC_ORDER(a->days, b->days)
                              : dc_id_compare(a->drifter_id, b->drifter_id);
}

/* Moves the survey's journeys and their ids to `journeys`. */
static void list_journeys(struct survey *survey, struct dc_journeys *journeys)
{
    if (survey->journeys.size == 0)
        return;
    struct dc_byte_view ids = dc_byte_buffer_view(&survey->ids);
    journeys->items = (void *)survey->journeys.bytes;
    journeys->ids = (char *)survey->ids.bytes;
    survey->journeys = survey->ids = (struct dc_byte_buffer){0};
    for (size_t i = 0; i < journeys->count; i++)
        journeys->items[i].drifter_id = dc_unpack_text(&ids);
    qsort(journeys->items, journeys->count, sizeof *journeys->items, compare_journeys);
}

/* The names are copied because the report may outlive the options. */
static enum dc_status copy_names(const struct dc_journey_rule *rule, struct dc_journeys *journeys)
{
    const struct dc_region_list *from = &rule->origin, *to = dc_journey_destinations(rule);
    journeys->origins = dc_alloc_zero(DC_MAX(from->count, 1), sizeof *journeys->origins);
    journeys->destinations = dc_alloc_zero(to->count, sizeof *journeys->destinations);
    DC_TRY(DC_ALLOCATED(journeys->origins && journeys->destinations));
    journeys->origin_count = DC_MAX(from->count, 1);
    journeys->destination_count = to->count;
    for (size_t i = 0; i < from->count; i++)
        DC_TRY(DC_ALLOCATED(journeys->origins[i].name = dc_text_copy(from->items[i].name)));
    for (size_t i = 0; i < to->count; i++)
        DC_TRY(DC_ALLOCATED(journeys->destinations[i].name = dc_text_copy(to->items[i].name)));
    return DC_OK;
}

/* The regions that have one fault. A single warning counts them and names the first. */
struct culprits {
    size_t count;
    const char *first;
};

static void blame(struct culprits *culprits, bool is_culprit, const char *name)
{
    if (is_culprit && culprits->count++ == 0)
        culprits->first = name;
}

static void warn_of(const struct dc_monitor *monitor, struct culprits culprits, const char *before,
                    const char *plural, const char *after)
{
    if (culprits.count == 1)
        dc_monitor_note(monitor, DC_NOTE_WARNING, "%s '%.200s'%s", before, culprits.first, after);
    else if (culprits.count > 1)
        dc_monitor_note(monitor, DC_NOTE_WARNING, "%s %zu %s, such as '%.200s'%s%s", before,
                        culprits.count, plural, culprits.first, *after ? "," : "", after);
}

static void warn_of_regions(const struct dc_journeys *journeys, const struct dc_monitor *monitor)
{
    struct culprits unused = {0}, unreached = {0}, released = {0};
    for (size_t i = 0; i < journeys->origin_count; i++) {
        const struct dc_origin *origin = &journeys->origins[i];
        blame(&unused, origin->started == 0, origin->name);
        blame(&released, origin->is_one_release && journeys->destination_count > 0,
              origin->name ? origin->name : "anywhere");
    }
    for (size_t i = 0; i < journeys->destination_count; i++)
        blame(&unreached, journeys->destinations[i].arrived == 0, journeys->destinations[i].name);
    warn_of(monitor, unused, "no journey starts in", "origins", "");
    warn_of(monitor, unreached, "no journey arrives in", "destinations", "");
    warn_of(monitor, released, "the journeys from", "origins",
            " start in too few periods of --eddy-days to show how the flow varies. Their bounds "
            "hold for that release only");
}

/* A destination that drifters visit, but no journey reaches, has an honest share of 0. */
static enum dc_status check_regions(const struct dc_journey_rule *rule,
                                    const struct dc_journeys *journeys, bool saw_destination,
                                    struct dc_error *error)
{
    const struct dc_region_list *from = &rule->origin, *to = &rule->destinations;
    if (from->count > 0 && journeys->count == 0)
        return DC_FAIL(error, DC_ERROR_INPUT, "no drifter %s --from '%.200s'%s. " ADVICE,
                       rule->released ? "is released in" : "enters",
                       from->items[0].file ? from->items[0].file : from->items[0].name,
                       from->count > 1 ? " or any other origin" : "");
    if (to->count > 0 && !saw_destination)
        return DC_FAIL(error, DC_ERROR_INPUT, "no drifter enters --to '%.200s'%s. " ADVICE,
                       to->items[0].file ? to->items[0].file : to->items[0].name,
                       to->count > 1 ? " or any other destination" : "");
    if (journeys->link_count == 0 && (rule->arrived_only || journeys->count == 0))
        return DC_FAIL(error, DC_ERROR_INPUT,
                       "no journey arrives, so no fix is selected. Widen --to%s",
                       journeys->count > 0 ? ", or leave --arrived out" : "");
    return DC_OK;
}

static enum dc_status gather(struct survey *survey, struct dc_input_report *report,
                             struct dc_error *error)
{
    const struct dc_reading *reading = survey->reading;
    const struct dc_journey_rule *rule = &reading->options->journeys;
    DC_TRY(survey_drifters(survey, error));
    DC_TRY(pool_survey(survey, error));
    if (rule->connects)
        DC_TRY(dc_reading_conclude(reading, &survey->workers, &report->summary, error));
    struct dc_journeys *journeys = &report->journeys;
    *journeys = (struct dc_journeys){.connects = rule->connects,
                                     .has_shares = !dc_journeys_look_back(rule),
                                     .count = survey->outcomes.size / sizeof(struct dc_outcome)};
    list_journeys(survey, journeys);
    DC_TRY(copy_names(rule, journeys));
    DC_TRY(dc_journeys_sum_up(journeys, (const void *)survey->outcomes.bytes,
                              dc_input_options_eddy_days(reading->options),
                              dc_workers_loop(&survey->workers, NULL), error));
    /* If there is no fix at all, the summary will say why. */
    if (survey->saw_fix) {
        DC_TRY(check_regions(rule, journeys, survey->saw_destination, error));
        warn_of_regions(journeys, reading->monitor);
    }
    return DC_OK;
}

enum dc_status dc_journeys_gather(const struct dc_reading *reading, struct dc_input_report *report,
                                  struct dc_error *error)
{
    if (!dc_journeys_are_asked(&reading->options->journeys))
        return DC_OK;
    struct survey survey = {.reading = reading};
    enum dc_status status = gather(&survey, report, error);
    for (int i = 0; survey.found && i < survey.workers.count; i++)
        dc_found_journeys_free(&survey.found[i]);
    free(survey.found);
    dc_workers_free(&survey.workers);
    dc_journey_search_free(&survey.search);
    free(survey.outcomes.bytes);
    free(survey.journeys.bytes);
    free(survey.ids.bytes);
    return status;
}

enum dc_status dc_journey_content_make(const struct dc_journey_rule *rule,
                                       const struct dc_journeys *journeys,
                                       struct dc_journey_content *content)
{
    size_t to_count = rule->destinations.count, count = to_count + rule->origin.count;
    struct dc_region_row *rows = dc_alloc(count, sizeof *rows);
    DC_TRY(DC_ALLOCATED(rows));
    for (size_t i = 0; i < count; i++) {
        const struct dc_region *region = dc_journey_region(rule, i);
        bool is_origin = i >= to_count, is_destination = i < journeys->destination_count;
        rows[i] = (struct dc_region_row){
            .role = !is_origin       ? "to"
                    : is_destination ? "both"
                                     : "from",
            .figures = is_destination ? journeys->destinations[i] : dc_no_figures(region->name, -1),
            .outline = &region->outline,
            .started = is_origin ? (int64_t)journeys->origins[i - to_count].started : -1,
        };
        if (rule->connects)
            dc_polygon_inner_point(&region->outline, &rows[i].lon_deg, &rows[i].lat_deg);
    }
    *content = (struct dc_journey_content){journeys, rule->arrived_only, rows, count};
    return DC_OK;
}
