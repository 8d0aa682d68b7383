#include "base/sort.h"

#include "base/memory.h"
#include "base/random.h"

#include <math.h>

/* Up to FEW_ITEMS, insertion alone is quick. Up to SOME_ITEMS, one rough pass comes before it. Only
 * more items repay a radix sort, which goes over 256 counters for each byte of the key. */
enum {
    FEW_ITEMS = 16,
    SOME_ITEMS = 400
};

static void insertion_sort(struct dc_keyed *items, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        struct dc_keyed item = items[i];
        size_t at = i;
        for (; at > 0 && items[at - 1].key > item.key; at--)
            items[at] = items[at - 1];
        items[at] = item;
    }
}

static void distribute(const struct dc_keyed *from, struct dc_keyed *to, size_t count, int shift)
{
    size_t next[256] = {0}, before = 0;
    for (size_t i = 0; i < count; i++)
        next[from[i].key >> shift & 255]++;
    for (size_t digit = 0; digit < 256; digit++) {
        before += next[digit];
        next[digit] = before - next[digit];
    }
    for (size_t i = 0; i < count; i++)
        to[next[from[i].key >> shift & 255]++] = from[i];
}

/* One counting pass by the highest bits that differ leaves little for insertion to do. It uses up
 * to four counters an item, so that few items share one. */
static void sort_roughly(struct dc_keyed *items, struct dc_keyed *spare, size_t count)
{
    uint64_t least = UINT64_MAX, most = 0;
    for (size_t i = 0; i < count; i++) {
        spare[i] = items[i];
        least = items[i].key < least ? items[i].key : least;
        most = items[i].key > most ? items[i].key : most;
    }
    int bits = 64 - __builtin_clzll((most - least) | 1), wanted = 65 - __builtin_clzll(count);
    int shift = bits > wanted ? bits - wanted : 0;
    size_t digit_count = (size_t)((most - least) >> shift) + 1;
    uint16_t next[4 * SOME_ITEMS];
    memset(next, 0, (digit_count + 1) * sizeof *next);
    for (size_t i = 0; i < count; i++)
        next[((spare[i].key - least) >> shift) + 1]++;
    for (size_t digit = 1, before = 0; digit < digit_count; digit++)
        next[digit] = (uint16_t)(before += next[digit]);
    for (size_t i = 0; i < count; i++)
        items[next[(spare[i].key - least) >> shift]++] = spare[i];
}

void dc_sort_keyed(struct dc_keyed *items, struct dc_keyed *spare, size_t count)
{
    if (count <= SOME_ITEMS) {
        if (count > FEW_ITEMS)
            sort_roughly(items, spare, count);
        insertion_sort(items, count);
        return;
    }
    uint64_t differing = 0;
    for (size_t i = 1; i < count; i++)
        differing |= items[i].key ^ items[0].key;
    struct dc_keyed *from = items, *to = spare;
    for (int shift = 0; shift < 64; shift += 8) {
        if ((differing >> shift & 255) == 0)
            continue;
        distribute(from, to, count, shift);
        to = from;
        from = to == items ? spare : items;
    }
    if (from != items)
        memcpy(items, from, count * sizeof *items);
}

/* Puts two zero bits between each two of the low 16. */
static uint64_t spread(uint64_t bits)
{
    bits &= 0xFFFF;
    bits = (bits | bits << 16) & 0xFF0000FF;
    bits = (bits | bits << 8) & 0xF00F00F00F;
    bits = (bits | bits << 4) & 0xC30C30C30C3;
    return (bits | bits << 2) & 0x249249249249;
}

uint64_t dc_cell_key(const double *point, size_t dim, double cell_size)
{
    uint64_t key = 0;
    for (size_t axis = 0; axis < dim; axis++) {
        double place = point[axis] / cell_size;
        int64_t whole = fabs(place) < 0x1p62 ? (int64_t)place : 0;
        /* Rounds down, and puts the origin in the middle of an axis's 16 bits. */
        uint64_t cell = (uint64_t)(whole - ((double)whole > place) + 0x8000);
        key = dim <= 3 ? key | spread(cell) << axis : dc_hash(key, cell) >> (64 - DC_CELL_KEY_BITS);
    }
    return key;
}

static int compare_doubles(const void *a, const void *b)
{
    return DC_ORDER(*(const double *)a, *(const double *)b);
}

void dc_sort_doubles(double *values, size_t count)
{
    if (count > 1)
        qsort(values, count, sizeof *values, compare_doubles);
}

/* Moves the value of that rank to its place, with none greater before it and none less after it.
 * This is quickselect, with pivots by a hash so that no usual order makes it slow. */
static void select_rank(double *values, ptrdiff_t count, ptrdiff_t rank)
{
    for (ptrdiff_t low = 0, high = count - 1; low < high;) {
        double pivot = values[low + (ptrdiff_t)(dc_hash((uint64_t)low, (uint64_t)high) %
                                                (uint64_t)(high - low + 1))];
        ptrdiff_t left = low, right = high;
        while (left <= right) {
            while (values[left] < pivot)
                left++;
            while (pivot < values[right])
                right--;
            if (left <= right) {
                double swapped = values[left];
                values[left++] = values[right];
                values[right--] = swapped;
            }
        }
        low = right < rank ? left : low;
        high = rank < left ? right : high;
    }
}

double dc_quantile(double *values, size_t count, double share)
{
    if (count == 0)
        return NAN;
    double place = share * (double)(count - 1), part = place - floor(place);
    size_t rank = (size_t)place;
    select_rank(values, (ptrdiff_t)count, (ptrdiff_t)rank);
    double next = values[rank + (part > 0)];
    for (size_t i = rank + 2; part > 0 && i < count; i++)
        next = DC_MIN(next, values[i]);
    return (1 - part) * values[rank] + part * next;
}
