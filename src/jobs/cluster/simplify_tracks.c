#include "jobs/cluster/simplify_tracks.h"

#include "base/memory.h"

/* The steps of a wave of drifters are held until they are thinned. Waves grow to about this. */
#define WAVE_BYTES ((size_t)16 << 20)

enum {
    LEAST_WAVE_PER_THREAD = 8
};

struct pass {
    const struct dc_reading *reading;
    struct dc_workers *workers;
    const struct dc_roster *roster;
    bool summarize;
    struct dc_stepping *stepping;
    struct dc_plan *plan;
    size_t first; /* the drifter with which this wave begins */
    struct hand {
        struct dc_targets targets[2]; /* of the present drifter, for each pass of the plan */
        struct dc_steps steps;        /* of this wave */
        struct dc_walker walker;
        struct dc_fix_groups groups;
        char apart[128]; /* keeps the next thread off these cache lines */
    } * hands;           /* of each thread */
};

static enum dc_status simplify_track(const struct pass *pass, int thread, uint32_t group,
                                     struct dc_track track, struct dc_error *error)
{
    struct dc_worker *worker = &pass->workers->each[thread];
    struct hand *hand = &pass->hands[thread];
    DC_TRY(dc_worker_project(worker, &worker->buffer.drifter, track, error));
    DC_TRY(dc_worker_check_seams(worker, &worker->buffer.drifter, track, error));
    if (pass->stepping)
        DC_TRY(dc_steps_add(&hand->steps, &hand->walker, track, worker->points_km));
    for (size_t i = 0; i < pass->plan->count; i++)
        DC_TRY(dc_targets_add(&hand->targets[i], worker->points_km, track.fix_count, group,
                              &pass->plan->passes[i].options, error));
    return DC_OK;
}

static enum dc_status simplify_drifter(void *context, size_t index, int thread,
                                       struct dc_error *error)
{
    const struct pass *pass = context;
    struct dc_worker *worker = &pass->workers->each[thread];
    struct hand *hand = &pass->hands[thread];
    size_t own = pass->first + index;
    DC_TRY(dc_archive_load(pass->reading->archive, own, &worker->buffer,
                           pass->summarize ? &worker->summary : NULL, error));
    const struct dc_drifter *drifter = &worker->buffer.drifter;
    if (drifter->track_count == 0)
        return DC_OK;
    struct dc_roster_entry *entry = &pass->roster->own[own];
    entry->fix_count = (uint32_t)DC_MIN(drifter->fix_count, UINT32_MAX);
    if (pass->stepping)
        DC_TRY(dc_fix_groups_find(pass->stepping->grouping, &worker->buffer, &hand->groups));
    hand->walker = (struct dc_walker){.drifter = drifter, .groups = hand->groups.items};
    for (size_t track = 0; track < drifter->track_count; track++)
        DC_TRY(simplify_track(pass, thread, entry->number, drifter->tracks[track], error));
    for (size_t i = 0; i < pass->plan->count; i++) {
        DC_TRY(dc_target_store_put(&pass->plan->passes[i].store, own, thread, &hand->targets[i],
                                   error));
        hand->targets[i].curves.count = 0;
    }
    return DC_OK;
}

static enum dc_status simplify_waves(struct pass *pass, struct dc_error *error)
{
    struct dc_workers *workers = pass->workers;
    size_t count = pass->roster->own_count, least = LEAST_WAVE_PER_THREAD * (size_t)workers->count;
    if (!pass->stepping)
        return dc_parallel_for(dc_workers_loop(workers, "simplifying"), count, simplify_drifter,
                               pass, error);
    for (size_t wave = least; pass->first < count;) {
        DC_TRY(dc_monitor_progress(workers->monitor, "simplifying",
                                   (double)pass->first / (double)count, error));
        DC_TRY(dc_parallel_for(dc_workers_loop(workers, NULL), DC_MIN(wave, count - pass->first),
                               simplify_drifter, pass, error));
        size_t bytes = 0;
        for (struct hand *hand = pass->hands; hand < pass->hands + workers->count; hand++) {
            DC_TRY(dc_steps_merge(&pass->stepping->sample, &hand->steps));
            bytes += hand->steps.records.size;
            hand->steps.records.size = hand->steps.too_fast = 0;
        }
        pass->first += wave;
        wave = bytes > WAVE_BYTES ? DC_MAX(wave / 2, least) : wave + wave / 4;
    }
    return DC_OK;
}

/* In each round half of the ranks that are left hand their samples to the other half. */
static enum dc_status gather_steps(struct dc_comm *comm, struct dc_steps *sample,
                                   struct dc_error *error)
{
    int rank = dc_comm_rank(comm), size = dc_comm_size(comm);
    DC_TRY(dc_comm_sum(comm, &sample->too_fast, 1, error));
    struct dc_byte_view *out = dc_alloc_zero((size_t)size, sizeof *out);
    enum dc_status status = out ? DC_OK : DC_ERROR_MEMORY;
    for (int step = 1; status == DC_OK && step < size; step *= 2) {
        bool gives = rank % (2 * step) == step;
        if (gives)
            out[rank - step] = dc_byte_buffer_view(&sample->records);
        struct dc_received received;
        status = dc_comm_exchange(comm, out, &received, error);
        if (gives) {
            out[rank - step] = (struct dc_byte_view){0};
            free(sample->records.bytes);
            sample->records = (struct dc_byte_buffer){0};
        } else if (status == DC_OK) {
            struct dc_steps theirs = {.records = {received.bytes, received.first[size], 0}};
            status = dc_steps_merge(sample, &theirs) == DC_OK ? DC_OK : DC_ERROR_MEMORY;
        }
        dc_received_free(&received);
    }
    free(out);
    return status != DC_OK || dc_steps_finish(sample) == DC_OK ? status : DC_ERROR_MEMORY;
}

enum dc_status dc_simplify_tracks(const struct dc_reading *reading, struct dc_workers *workers,
                                  const struct dc_roster *roster, bool summarize,
                                  struct dc_stepping *stepping, struct dc_plan *plan,
                                  struct dc_error *error)
{
    struct hand *hands = dc_alloc_zero((size_t)workers->count, sizeof *hands);
    DC_TRY(DC_ALLOCATED(hands));
    for (struct hand *hand = hands; hand < hands + workers->count; hand++) {
        hand->targets[0].curves.dim = hand->targets[1].curves.dim = workers->dim;
        if (stepping)
            hand->steps.rule = stepping->sample.rule;
    }
    struct pass pass = {reading, workers, roster, summarize, stepping, plan, 0, hands};
    enum dc_status status = simplify_waves(&pass, error);
    for (struct hand *hand = hands; hand < hands + workers->count; hand++) {
        dc_targets_free(&hand->targets[0]);
        dc_targets_free(&hand->targets[1]);
        free(hand->steps.records.bytes);
        free(hand->groups.items);
    }
    free(hands);
    DC_TRY(status);
    for (size_t i = 0; i < plan->count; i++)
        DC_TRY(dc_target_store_seal(&plan->passes[i].store, reading->comm, error));
    return stepping ? gather_steps(reading->comm, &stepping->sample, error) : DC_OK;
}
