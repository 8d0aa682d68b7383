/* Cuts the inputs into pieces, shares them out, and reads this process's share. */
#include "ingest/archive_parts.h"

#include "base/memory.h"
#include "ingest/files/expand.h"

/* Both are guesses. Opening a NetCDF-4 file is taken to cost as much as inflating this much. */
#define OPENING_BYTES 200e3
/* Less work than this does not pay for a slice or a process of its own. */
#define LEAST_TASK_BYTES 2e6

struct plan {
    struct dc_input_piece *pieces;
    size_t count;
    size_t capacity;
    double weight;
    bool has_pipe;
    bool has_points; /* older PROJ cannot share its open database with a child */
};

static double weight_of(const struct dc_input *input)
{
    return (double)input->bytes + OPENING_BYTES;
}

static size_t count_tasks(double weight, size_t most)
{
    return (size_t)DC_MAX(1, DC_MIN(weight / LEAST_TASK_BYTES, (double)most));
}

/* Files are sliced only where they are too large to be shared out evenly as they are. */
static enum dc_status cut_pieces(const struct dc_input_list *files, size_t workers,
                                 struct plan *plan, struct dc_error *error)
{
    double total = 0;
    for (size_t input = 0; input < files->count; input++)
        total += weight_of(&files->items[input]);
    for (size_t input = 0; input < files->count; input++) {
        double weight = weight_of(&files->items[input]);
        size_t slices = 4 * weight * (double)workers > total ? count_tasks(weight, workers) : 1;
        bool can_slice = false;
        if (slices > 1)
            DC_TRY(dc_input_can_slice(&files->items[input], &can_slice, error));
        slices = can_slice ? slices : 1;
        DC_TRY(DC_RESERVE(plan->pieces, plan->capacity, plan->count + slices));
        for (size_t slice = 0; slice < slices; slice++)
            plan->pieces[plan->count++] =
                (struct dc_input_piece){input, slice, slices, weight / (double)slices};
    }
    return DC_OK;
}

/* Each piece in turn goes to the share that has least so far (list scheduling, Graham 1966). */
static enum dc_status keep_share(const struct dc_input_list *files, struct dc_share share,
                                 struct plan *plan)
{
    double *loads = dc_alloc_zero(share.count, sizeof *loads);
    DC_TRY(DC_ALLOCATED(loads));
    size_t kept = 0;
    for (size_t i = 0; i < plan->count; i++) {
        struct dc_input_piece piece = plan->pieces[i];
        bool is_pipe = files->items[piece.input].kind == DC_INPUT_PIPE;
        size_t owner = 0;
        for (size_t other = 1; other < share.count && !is_pipe; other++)
            owner = loads[other] < loads[owner] ? other : owner;
        loads[owner] += piece.weight;
        if (owner == share.index) {
            plan->pieces[kept++] = piece;
            plan->weight += piece.weight;
            plan->has_pipe |= is_pipe;
            plan->has_points |=
                dc_path_has_extension(files->items[piece.input].path, DC_GDAL_EXTENSIONS);
        }
    }
    plan->count = kept;
    free(loads);
    return DC_OK;
}

static enum dc_status read_here(struct dc_archive *archive, const struct plan *plan,
                                struct dc_error *error)
{
    struct dc_sink sink = {.spool = &archive->spool,
                           .notes = &archive->notes,
                           .options = archive->options,
                           .monitor = archive->monitor};
    enum dc_status status = DC_OK;
    for (size_t i = 0; i < plan->count && status == DC_OK; i++) {
        struct dc_input_piece piece = plan->pieces[i];
        sink.progress_start += sink.progress_width;
        sink.progress_width = plan->has_pipe ? -1 : piece.weight / plan->weight;
        status = dc_piece_read(&archive->inputs.files.items[piece.input], piece, &sink, error);
    }
    dc_sink_free(&sink);
    return status;
}

enum dc_status dc_archive_read(struct dc_archive *archive, struct dc_share share,
                               struct dc_error *error)
{
    int threads = share.may_fork && share.count == 1 ? archive->options->threads : 1;
    size_t processes = (size_t)DC_MAX(1, DC_MIN(threads, DC_MOST_READERS));
    struct plan plan = {0};
    enum dc_status status =
        cut_pieces(&archive->inputs.files, processes * share.count, &plan, error);
    if (status == DC_OK)
        status = keep_share(&archive->inputs.files, share, &plan);
    size_t readers = count_tasks(plan.weight, DC_MIN(processes, plan.count));
    bool forked = false;
    if (status == DC_OK && readers > 1 && !plan.has_pipe && !plan.has_points)
        status = dc_fork_readers(archive, plan.pieces, plan.count, readers, &forked, error);
    if (status == DC_OK && !forked)
        status = read_here(archive, &plan, error);
    free(plan.pieces);
    return status;
}
