#include "cover/sets/lazy_greedy.h"

#include "base/memory.h"

static bool better(struct dc_heap_entry a, struct dc_heap_entry b)
{
    return a.gain > b.gain || (a.gain == b.gain && a.candidate < b.candidate);
}

enum dc_status dc_greedy_push(struct dc_greedy *greedy, size_t candidate, double gain)
{
    DC_TRY(DC_RESERVE(greedy->heap, greedy->capacity, greedy->count + 1));
    struct dc_heap_entry entry = {gain, candidate};
    size_t at = greedy->count++;
    for (; at > 0 && better(entry, greedy->heap[(at - 1) / 2]); at = (at - 1) / 2)
        greedy->heap[at] = greedy->heap[(at - 1) / 2];
    greedy->heap[at] = entry;
    return DC_OK;
}

static void replace_top(struct dc_greedy *greedy, struct dc_heap_entry entry)
{
    size_t at = 0;
    for (size_t child; (child = 2 * at + 1) < greedy->count; at = child) {
        child += child + 1 < greedy->count && better(greedy->heap[child + 1], greedy->heap[child]);
        if (!better(greedy->heap[child], entry))
            break;
        greedy->heap[at] = greedy->heap[child];
    }
    greedy->heap[at] = entry;
}

struct dc_heap_entry dc_greedy_pop(struct dc_greedy *greedy)
{
    struct dc_heap_entry top = greedy->heap[0];
    greedy->count--;
    replace_top(greedy, greedy->heap[greedy->count]);
    return top;
}

bool dc_greedy_next(struct dc_greedy *greedy, dc_gain_of *gain_of, void *context,
                    struct dc_heap_entry *best)
{
    while (greedy->count > 0) {
        struct dc_heap_entry fresh = greedy->heap[0];
        fresh.gain = gain_of(context, fresh.candidate);
        if (!(fresh.gain > 0)) {
            (void)dc_greedy_pop(greedy);
            continue;
        }
        replace_top(greedy, fresh);
        if (greedy->heap[0].candidate == fresh.candidate) {
            *best = dc_greedy_pop(greedy);
            return true;
        }
    }
    return false;
}
