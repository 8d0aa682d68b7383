/* Finds each drifter's journey once, so that no later visit tests a region again. */
#include "ingest/archive_parts.h"

#include "base/memory.h"
#include "base/parallel.h"

struct thread_state {
    struct dc_drifter_buffer buffer;
    unsigned sightings;
};

struct survey {
    const struct dc_archive *archive;
    struct dc_journey *journeys;
    struct thread_state *threads;
};

static enum dc_status find_journey(void *context, size_t number, int thread, struct dc_error *error)
{
    const struct survey *survey = context;
    struct thread_state *own = &survey->threads[thread];
    DC_TRY(dc_archive_load(survey->archive, number, &own->buffer, NULL, error));
    const struct dc_drifter *drifter = &own->buffer.drifter;
    const struct dc_journey_rule *rule = &survey->archive->options->journeys;
    survey->journeys[number] = dc_journey_find(rule, drifter);
    if (drifter->fix_count > 0)
        own->sightings |= DC_SEEN_FIX;
    if (rule->destinations.count > 0 && !(own->sightings & DC_SEEN_DESTINATION) &&
        dc_first_fix_in(&rule->destinations, drifter) < drifter->fix_count)
        own->sightings |= DC_SEEN_DESTINATION;
    return DC_OK;
}

enum dc_status dc_archive_find_journeys(struct dc_archive *archive, struct dc_error *error)
{
    struct dc_loop loop = {DC_MAX(archive->options->threads, 1), archive->monitor,
                           "finding journeys"};
    size_t count = archive->spool.drifter_count;
    struct survey survey = {archive, dc_alloc(count, sizeof *survey.journeys),
                            dc_alloc_zero((size_t)loop.threads, sizeof *survey.threads)};
    enum dc_status status = survey.journeys && survey.threads
                                ? dc_parallel_for(loop, count, find_journey, &survey, error)
                                : DC_FAIL_MEMORY(error);
    for (int i = 0; survey.threads && i < loop.threads; i++) {
        archive->sightings |= survey.threads[i].sightings;
        dc_drifter_buffer_free(&survey.threads[i].buffer);
    }
    free(survey.threads);
    archive->journeys = survey.journeys;
    return status;
}

const struct dc_journey *dc_archive_journey(const struct dc_archive *archive, size_t drifter)
{
    return &archive->journeys[drifter];
}

unsigned dc_archive_sightings(const struct dc_archive *archive)
{
    return archive->sightings;
}
