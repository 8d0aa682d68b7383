/* Seeded tracks, and the same tracks as NetCDF in every layout. */
#ifndef DC_TESTS_INGEST_RANDOM_TRACKS_H
#define DC_TESTS_INGEST_RANDOM_TRACKS_H

#include <stddef.h>
#include <stdint.h>

/* Every drifter lives for a part of the same hourly steps, with holes. */
struct tracks {
    uint64_t seed;
    size_t drifters;
    size_t steps;
};

enum layout {
    CONTIGUOUS,
    INDEXED,
    TABLE,
    BY_TIME_STEP, /* as PyGnome writes */
    ORTHOGONAL,
    ORTHOGONAL_TURNED,
    PADDED,
    PADDED_TURNED,
    LAYOUT_COUNT,
};

/* `mode` is as for nc_create. A NetCDF-4 file gets chunks of random shapes. */
void write_tracks(const char *name, struct tracks tracks, enum layout layout, int mode);

/* Drifter by drifter, in time order. Returns the number of fixes. */
size_t write_tracks_as_csv(const char *name, struct tracks tracks);

#endif
