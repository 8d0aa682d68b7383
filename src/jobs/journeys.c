#include "jobs/journeys.h"

#include "base/memory.h"

#define ADVICE "Longitude comes first; `driftcover info` with no region shows where the fixes are"

/* Bits for what any drifter of any rank has met. They decide which error suits an empty result. */
enum {
    SEEN_FIX = 1,
    SEEN_DESTINATION = 2
};

struct finder {
    struct dc_found_journeys found;
    bool saw_fix;
};

/* The one pass over the drifters. Each worker packs the outcomes that it finds. */
struct survey {
    const struct dc_reading *reading;
    struct dc_journey_search search;
    struct dc_workers workers;
    struct finder *finders;      /* of each worker */
    struct dc_journey *journeys; /* of each drifter; the archive owns them. NULL for `connect` */
    struct dc_received outcomes; /* of all ranks */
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

static enum dc_status survey_drifter(void *context, size_t number, int thread,
                                     struct dc_error *error)
{
    const struct survey *survey = context;
    struct dc_worker *worker = &survey->workers.each[thread];
    struct dc_found_journeys *found = &survey->finders[thread].found;
    const struct dc_drifter *drifter = &worker->buffer.drifter;
    DC_TRY(dc_archive_load(survey->reading->archive, number, &worker->buffer,
                           survey->journeys ? NULL : &worker->summary, error));
    survey->finders[thread].saw_fix |= drifter->fix_count > 0;
    DC_TRY(dc_journeys_find(&survey->search, drifter, found));
    if (found->count == 0)
        return DC_OK;
    if (survey->journeys)
        survey->journeys[number] = found->items[0];
    double weight;
    DC_TRY(find_weight(survey->reading->options, drifter, &weight, error));
    struct dc_outcome *outcomes = dc_pack_blank(&worker->packed, found->count * sizeof *outcomes);
    for (size_t i = 0; outcomes && i < found->count; i++)
        outcomes[i] = dc_outcome_of(&found->items[i], weight);
    return DC_ALLOCATED(outcomes);
}

static enum dc_status gather_outcomes(struct survey *survey, struct dc_error *error)
{
    const struct dc_reading *reading = survey->reading;
    const struct dc_journey_rule *rule = &reading->options->journeys;
    size_t count = dc_archive_drifter_count(reading->archive);
    DC_TRY(dc_workers_create(reading->options->threads, NULL, reading->monitor, &survey->workers,
                             error));
    survey->finders = dc_alloc_zero((size_t)survey->workers.count, sizeof *survey->finders);
    DC_TRY(DC_ALLOCATED(survey->finders));
    DC_TRY(dc_journey_search_init(rule, &survey->search));
    survey->journeys = rule->connects ? NULL : dc_alloc_zero(count, sizeof *survey->journeys);
    if (!rule->connects && !survey->journeys)
        return DC_ERROR_MEMORY;
    enum dc_status status = dc_parallel_for(dc_workers_loop(&survey->workers, "finding journeys"),
                                            count, survey_drifter, survey, error);
    dc_archive_keep_journeys(reading->archive, survey->journeys);
    DC_TRY(status);
    const struct dc_byte_buffer *packed = dc_workers_join_packed(&survey->workers);
    DC_TRY(DC_ALLOCATED(packed));
    DC_TRY(
        dc_comm_all_gather(reading->comm, dc_byte_buffer_view(packed), &survey->outcomes, error));
    dc_workers_free_packed(&survey->workers);
    return DC_OK;
}

/* Each rank packs what its drifters saw, and then each journey that it keeps, with its drifter's
 * id. */
static enum dc_status pack_journeys(const struct survey *survey, struct dc_byte_buffer *packed)
{
    size_t sightings = 0;
    for (const struct finder *finder = survey->finders;
         finder < survey->finders + survey->workers.count; finder++)
        sightings |= (finder->saw_fix ? SEEN_FIX : 0U) |
                     (finder->found.saw_destination ? SEEN_DESTINATION : 0U);
    enum dc_status status = dc_pack_size(packed, sightings);
    size_t count = survey->journeys ? dc_archive_drifter_count(survey->reading->archive) : 0;
    for (size_t drifter = 0; status == DC_OK && drifter < count; drifter++) {
        const struct dc_journey *journey = &survey->journeys[drifter];
        if (journey->fix_count > 0) {
            status = dc_pack(packed, journey, sizeof *journey);
            DC_THEN(status, dc_pack_text(packed, journey->drifter_id));
        }
    }
    return status;
}

static int compare_journeys(const void *first, const void *second)
{
    const struct dc_journey *a = first, *b = second;
    return a->days != b->days ? DC_ORDER(a->days, b->days)
                              : dc_id_compare(a->drifter_id, b->drifter_id);
}

static enum dc_status unpack_journeys(const struct dc_received *all, int ranks,
                                      struct dc_journeys *journeys, size_t *sightings)
{
    size_t count = 0, capacity = 0;
    for (int rank = 0; rank < ranks; rank++) {
        struct dc_byte_view rest = dc_received_from(all, rank);
        *sightings |= dc_unpack_size(&rest);
        while (rest.size > 0) {
            DC_TRY(DC_RESERVE(journeys->items, capacity, count + 1));
            struct dc_journey *journey = &journeys->items[count++];
            *journey = *(const struct dc_journey *)dc_unpack(&rest, sizeof *journey);
            journey->drifter_id = dc_unpack_text(&rest);
        }
    }
    if (count > 1)
        qsort(journeys->items, count, sizeof *journeys->items, compare_journeys);
    return DC_OK;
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
    enum dc_status status = DC_OK;
    for (size_t i = 0; status == DC_OK && i < from->count; i++)
        status = DC_ALLOCATED((journeys->origins[i].name = dc_text_copy(from->items[i].name)));
    for (size_t i = 0; status == DC_OK && i < to->count; i++)
        status = DC_ALLOCATED((journeys->destinations[i].name = dc_text_copy(to->items[i].name)));
    return status;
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
                                    const struct dc_journeys *journeys, size_t sightings,
                                    struct dc_error *error)
{
    const struct dc_region_list *from = &rule->origin, *to = &rule->destinations;
    if (from->count > 0 && journeys->count == 0)
        return DC_FAIL(error, DC_ERROR_INPUT, "no drifter %s --from '%.200s'%s. " ADVICE,
                       rule->released ? "is released in" : "enters",
                       from->items[0].file ? from->items[0].file : from->items[0].name,
                       from->count > 1 ? " or any other origin" : "");
    if (to->count > 0 && !(sightings & SEEN_DESTINATION))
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
    DC_TRY(gather_outcomes(survey, error));
    if (rule->connects)
        DC_TRY(dc_reading_conclude(reading, &survey->workers, &report->summary, error));
    struct dc_byte_buffer packed = {0};
    enum dc_status status = pack_journeys(survey, &packed) == DC_OK
                                ? dc_comm_all_gather(reading->comm, dc_byte_buffer_view(&packed),
                                                     &report->journey_ids, error)
                                : DC_ERROR_MEMORY;
    free(packed.bytes);
    DC_TRY(status);

    struct dc_byte_view outcomes = dc_received_all(&survey->outcomes, reading->comm);
    struct dc_journeys *journeys = &report->journeys;
    *journeys = (struct dc_journeys){.connects = rule->connects,
                                     .has_shares = !dc_journeys_look_back(rule),
                                     .count = outcomes.size / sizeof(struct dc_outcome)};
    size_t sightings = 0;
    DC_TRY(
        unpack_journeys(&report->journey_ids, dc_comm_size(reading->comm), journeys, &sightings));
    DC_TRY(copy_names(rule, journeys));
    DC_TRY(dc_journeys_sum_up(journeys, outcomes.bytes,
                              dc_input_options_eddy_days(reading->options),
                              dc_workers_loop(&survey->workers, NULL), error));
    /* If there is no fix at all, the summary will say why. */
    if (sightings & SEEN_FIX) {
        DC_TRY(check_regions(rule, journeys, sightings, error));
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
    for (int i = 0; survey.finders && i < survey.workers.count; i++)
        dc_found_journeys_free(&survey.finders[i].found);
    free(survey.finders);
    dc_workers_free(&survey.workers);
    dc_journey_search_free(&survey.search);
    dc_received_free(&survey.outcomes);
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
