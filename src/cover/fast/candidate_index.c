#include "cover/fast/candidate_index.h"

#include "base/memory.h"

#include <string.h>

/* An entry has the candidate above the first and the last place of its run in the bucket. */
enum {
    PLACE_BITS = 4,
    BUCKET = 1 << PLACE_BITS,
    MOST_CANDIDATES = 1 << (32 - 2 * PLACE_BITS)
};

enum {
    TABOO_QUERIES = 3
};

static uint32_t candidate_of(uint32_t entry)
{
    return entry >> 2 * PLACE_BITS;
}

static uint32_t first_of(uint32_t entry)
{
    return entry / BUCKET % BUCKET;
}

static uint32_t last_of(uint32_t entry)
{
    return entry % BUCKET;
}

static void count_entries(struct dc_shelf *shelf, struct dc_row row)
{
    for (const struct dc_run *run = row.runs; run < row.runs + row.count; run++)
        for (uint32_t bucket = run->begin / BUCKET; bucket <= (run->end - 1) / BUCKET; bucket++)
            shelf->first_entry[bucket]++;
}

static void file_entries(struct dc_shelf *shelf, uint32_t candidate, struct dc_row row)
{
    for (const struct dc_run *run = row.runs; run < row.runs + row.count; run++) {
        for (uint32_t first = run->begin, last = 0; first < run->end; first = last + 1) {
            last = DC_MIN(first | (BUCKET - 1), run->end - 1);
            shelf->entries[--shelf->first_entry[first / BUCKET]] =
                (candidate * BUCKET + first % BUCKET) * BUCKET + last % BUCKET;
        }
    }
}

bool dc_shelf_fill(struct dc_shelf *shelf, const struct dc_elements *elements,
                   const struct dc_table *table, const uint32_t *candidates, size_t count)
{
    size_t bucket_count = elements->count / BUCKET + 1;
    count = DC_MIN(count, MOST_CANDIDATES);
    *shelf = (struct dc_shelf){
        .count = count,
        .first_entry = dc_alloc_zero(bucket_count + 1, sizeof *shelf->first_entry),
        .gains = dc_alloc_zero(count, sizeof *shelf->gains),
        .last_used = dc_alloc_zero(count, sizeof *shelf->last_used),
        .last_seen = dc_alloc_zero(bucket_count, sizeof *shelf->last_seen),
        .queries = TABOO_QUERIES,
    };
    struct dc_table rows = {0};
    struct dc_runs runs = {0};
    bool ok = shelf->first_entry && shelf->gains && shelf->last_used && shelf->last_seen;
    for (size_t i = 0; i < count && ok; i++) {
        ok = dc_elements_of(elements, dc_table_row(table, candidates[i]), &runs) &&
             dc_table_add(&rows, dc_runs_row(&runs));
        if (ok)
            count_entries(shelf, dc_runs_row(&runs));
    }
    for (size_t bucket = 0; bucket < bucket_count && ok; bucket++)
        shelf->first_entry[bucket + 1] += shelf->first_entry[bucket];
    if (ok)
        shelf->entries = dc_alloc(shelf->first_entry[bucket_count], sizeof *shelf->entries);
    for (size_t i = rows.row_count; i-- > 0 && shelf->entries;)
        file_entries(shelf, (uint32_t)i, dc_table_row(&rows, i));
    dc_table_free(&rows);
    free(runs.items);
    return shelf->entries != NULL;
}

void dc_shelf_free(struct dc_shelf *shelf)
{
    free(shelf->entries);
    free(shelf->first_entry);
    free(shelf->gains);
    free(shelf->last_used);
    free(shelf->last_seen);
    *shelf = (struct dc_shelf){0};
}

static void add_gains(struct dc_shelf *shelf, const struct dc_tally *tally, uint32_t element_count,
                      uint32_t bucket)
{
    uint64_t before[BUCKET + 1] = {0}, *gains = shelf->gains;
    for (uint32_t place = 0; place < DC_MIN(BUCKET, element_count - bucket * BUCKET); place++) {
        const struct dc_element *element = &tally->elements[bucket * BUCKET + place];
        before[place + 1] = before[place] + (element->depth == 0 ? element->weight : 0);
    }
    const uint32_t *entry = shelf->entries + shelf->first_entry[bucket];
    const uint32_t *end = shelf->entries + shelf->first_entry[bucket + 1];
    shelf->work += (size_t)(end - entry) + BUCKET;
    for (; entry < end; entry++)
        gains[candidate_of(*entry)] += before[last_of(*entry) + 1] - before[first_of(*entry)];
}

uint64_t dc_shelf_best(struct dc_shelf *shelf, const struct dc_tally *tally, uint32_t element_count,
                       uint32_t hole, uint32_t *candidate)
{
    const uint32_t *first = shelf->entries + shelf->first_entry[hole / BUCKET];
    const uint32_t *end = shelf->entries + shelf->first_entry[hole / BUCKET + 1];
    /* The gains of all other candidates are left to run on, as nothing reads them. */
    for (const uint32_t *entry = first; entry < end; entry++)
        shelf->gains[candidate_of(*entry)] = 0;
    shelf->queries++;
    for (uint32_t i = 0; i < tally->hole_count; i++) {
        uint32_t bucket = tally->holes[i] / BUCKET;
        if (shelf->last_seen[bucket] != shelf->queries)
            add_gains(shelf, tally, element_count, bucket);
        shelf->last_seen[bucket] = shelf->queries;
    }
    shelf->work += 3 * (size_t)(end - first) + tally->hole_count;
    uint64_t best = 0;
    for (const uint32_t *entry = first; entry < end; entry++) {
        uint32_t other = candidate_of(*entry);
        uint64_t gain = shelf->gains[other];
        if (gain < best || first_of(*entry) > hole % BUCKET || last_of(*entry) < hole % BUCKET ||
            shelf->queries - shelf->last_used[other] <= TABOO_QUERIES)
            continue;
        if (gain > best || shelf->last_used[other] < shelf->last_used[*candidate]) {
            best = gain;
            *candidate = other;
        }
    }
    return best;
}
