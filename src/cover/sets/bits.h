/* Sets of elements as one bit each. */
#ifndef DC_COVER_SETS_BITS_H
#define DC_COVER_SETS_BITS_H

#include "cover/sets/set_system.h"

static inline size_t dc_bits_words(size_t element_count)
{
    return element_count / 64 + 1;
}

static inline uint32_t dc_bits_count(uint64_t word)
{
    word -= word >> 1 & 0x5555555555555555U;
    word = (word & 0x3333333333333333U) + (word >> 2 & 0x3333333333333333U);
    return (uint32_t)(((word + (word >> 4)) & 0x0F0F0F0F0F0F0F0FU) * 0x0101010101010101U >> 56);
}

/* The number of the lowest bit of a word that has one. */
static inline uint32_t dc_bits_lowest(uint64_t word)
{
    return (uint32_t)__builtin_ctzll(word);
}

/* The bits of a range that fall in a word. The range must reach that word. */
static inline uint64_t dc_range_mask(struct dc_range range, uint32_t word)
{
    uint64_t from_begin = word == range.begin / 64 ? UINT64_MAX << range.begin % 64 : UINT64_MAX;
    uint64_t to_end = word == range.end / 64 ? ~(UINT64_MAX << range.end % 64) : UINT64_MAX;
    return from_begin & to_end;
}

#define DC_EACH_WORD(word, range)                                                                  \
    for (uint32_t word = (range).begin / 64; (word) <= ((range).end - 1) / 64; (word)++)

static inline void dc_bits_add(uint64_t *bits, struct dc_set set)
{
    for (size_t i = 0; i < set.count; i++)
        DC_EACH_WORD (word, set.ranges[i])
            bits[word] |= dc_range_mask(set.ranges[i], word);
}

/* How many elements of a range, not empty, are not in the set. */
static inline uint32_t dc_bits_missing(const uint64_t *bits, struct dc_range range)
{
    uint32_t missing = 0;
    DC_EACH_WORD (word, range)
        missing += dc_bits_count(~bits[word] & dc_range_mask(range, word));
    return missing;
}

#endif
