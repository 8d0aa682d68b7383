/* Seeded random numbers (SplitMix64: Steele, Lea and Flood 2014), the same on every machine. */
#ifndef DC_BASE_RANDOM_H
#define DC_BASE_RANDOM_H

#include <stdint.h>
#include <string.h>

struct dc_random {
    uint64_t state; /* any value is a good seed */
};

static inline uint64_t dc_random_next(struct dc_random *random)
{
    uint64_t bits = random->state += 0x9E3779B97F4A7C15U;
    bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBU;
    return bits ^ (bits >> 31);
}

/* Mixes a value into a seed or an earlier hash. */
static inline uint64_t dc_hash(uint64_t seed, uint64_t value)
{
    struct dc_random random = {seed};
    random.state = dc_random_next(&random) ^ value;
    return dc_random_next(&random);
}

/* Depends on the machine's byte order. */
static inline uint64_t dc_hash_text(uint64_t seed, const char *text, size_t length)
{
    uint64_t hash = seed + length;
    for (size_t at = 0; at < length; at += sizeof(uint64_t)) {
        uint64_t word = 0;
        memcpy(&word, text + at, length - at < sizeof word ? length - at : sizeof word);
        hash = dc_hash(hash, word);
    }
    return hash;
}

/* In 0 .. limit - 1. */
static inline uint32_t dc_random_below(struct dc_random *random, uint32_t limit)
{
    return (uint32_t)(((dc_random_next(random) >> 32) * limit) >> 32);
}

/* In [low, high). */
static inline double dc_random_between(struct dc_random *random, double low, double high)
{
    return low + (high - low) * ((double)(dc_random_next(random) >> 11) * 0x1p-53);
}

#endif
