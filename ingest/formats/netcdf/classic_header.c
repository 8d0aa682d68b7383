/* Walks the header of a classic file, by the grammar in "File Format Specifications" of the NetCDF
 * User's Guide. */
#include "ingest/formats/netcdf/reader.h"

#include "base/memory.h"

#include <inttypes.h>
#include <string.h>

/* A header that lists more is taken for damaged, rather than given the memory. */
#define MOST_LIST_ITEMS 100000

#define DIMENSION_TAG 10
#define VARIABLE_TAG 11
#define ATTRIBUTE_TAG 12

/* After a flaw every field reads as 0, so the walk soon ends. */
struct walk {
    FILE *file;
    uint64_t left;
    bool flawed;
    size_t count_bytes;
    size_t offset_bytes;
    uint64_t *lengths; /* of the dimensions; 0 for that of the records */
    uint64_t dimension_count;

    /* Doubles are exact far beyond any real file, and cannot wrap round. */
    double fixed_end;
    double first_record_end;
    double record_bytes;
    double last_slab_bytes;
    size_t record_variables;
};

static bool require(struct walk *walk, bool condition)
{
    walk->flawed |= !condition;
    return !walk->flawed;
}

static uint64_t take(struct walk *walk, size_t size)
{
    unsigned char bytes[8];
    if (walk->flawed ||
        !require(walk, size <= walk->left && fread(bytes, size, 1, walk->file) == 1))
        return 0;
    walk->left -= size;
    uint64_t value = 0;
    for (size_t i = 0; i < size; i++)
        value = value << 8 | bytes[i];
    return value;
}

static uint64_t take_count(struct walk *walk, uint64_t most)
{
    uint64_t count = take(walk, walk->count_bytes);
    return require(walk, count <= most) ? count : 0;
}

static uint64_t take_list_size(struct walk *walk, uint64_t tag)
{
    bool present = take(walk, 4) == tag;
    return take_count(walk, present ? MOST_LIST_ITEMS : 0);
}

static uint64_t take_type_bytes(struct walk *walk)
{
    static const unsigned char sizes[] = {0, 1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8};
    uint64_t type = take(walk, 4);
    return require(walk, type >= NC_BYTE && type <= NC_UINT64) ? sizes[type] : 1;
}

static void skip_padded(struct walk *walk, uint64_t size)
{
    for (size = (size + 3) / 4 * 4; size > 0 && !walk->flawed; size -= 4)
        (void)take(walk, 4);
}

static void skip_attributes(struct walk *walk)
{
    for (uint64_t left = take_list_size(walk, ATTRIBUTE_TAG); left > 0 && !walk->flawed; left--) {
        skip_padded(walk, take_count(walk, NC_MAX_NAME));
        uint64_t item_bytes = take_type_bytes(walk);
        skip_padded(walk, item_bytes * take_count(walk, walk->left / item_bytes));
    }
}

static void walk_variable(struct walk *walk)
{
    skip_padded(walk, take_count(walk, NC_MAX_NAME));
    bool in_records = false;
    double bytes = 1;
    for (uint64_t ndims = take_count(walk, NC_MAX_VAR_DIMS); ndims > 0; ndims--) {
        uint64_t dimension = take(walk, walk->count_bytes);
        if (!require(walk, dimension < walk->dimension_count))
            return;
        in_records |= walk->lengths[dimension] == 0;
        bytes *= (double)DC_MAX(walk->lengths[dimension], 1);
    }
    skip_attributes(walk);
    bytes *= (double)take_type_bytes(walk);
    (void)take(walk, walk->count_bytes);
    double end = (double)take(walk, walk->offset_bytes) + bytes;
    if (!require(walk, end < 0x1p62))
        return;
    if (in_records) {
        walk->first_record_end = DC_MAX(walk->first_record_end, end);
        walk->record_bytes += (double)(((uint64_t)bytes + 3) & ~(uint64_t)3);
        walk->last_slab_bytes = bytes;
        walk->record_variables++;
    } else {
        walk->fixed_end = DC_MAX(walk->fixed_end, end);
    }
}

static enum dc_status find_needed_bytes(struct walk *walk, double *needed)
{
    uint64_t records = take(walk, walk->count_bytes);
    walk->dimension_count = take_list_size(walk, DIMENSION_TAG);
    walk->lengths = dc_alloc((size_t)walk->dimension_count, sizeof *walk->lengths);
    DC_TRY(DC_ALLOCATED(walk->lengths));
    for (uint64_t i = 0; i < walk->dimension_count; i++) {
        skip_padded(walk, take_count(walk, NC_MAX_NAME));
        walk->lengths[i] = take(walk, walk->count_bytes);
    }
    skip_attributes(walk);
    for (uint64_t left = take_list_size(walk, VARIABLE_TAG); left > 0 && !walk->flawed; left--)
        walk_variable(walk);
    free(walk->lengths);
    /* The records of a sole record variable are not padded. */
    double stride = walk->record_variables == 1 ? walk->last_slab_bytes : walk->record_bytes;
    double records_end = records > 0 ? walk->first_record_end + (double)(records - 1) * stride : 0;
    *needed = DC_MAX(walk->fixed_end, records_end);
    return DC_OK;
}

enum dc_status dc_classic_check(FILE *file, uint64_t bytes, const char *name,
                                struct dc_error *error)
{
    struct walk walk = {.file = file, .left = bytes};
    if (take(&walk, 3) != ('C' << 16 | 'D' << 8 | 'F'))
        return DC_OK;
    uint64_t version = take(&walk, 1);
    walk.count_bytes = version == 5 ? 8 : 4;
    walk.offset_bytes = version == 1 ? 4 : 8;
    double needed = 0;
    DC_TRY(find_needed_bytes(&walk, &needed));
    if (walk.flawed)
        return DC_FAIL(error, DC_ERROR_INPUT,
                       "%s is truncated or damaged within its NetCDF header. Download or copy it "
                       "again",
                       name);
    if (needed > (double)bytes)
        return DC_FAIL(error, DC_ERROR_INPUT,
                       "%s is truncated: it has %" PRIu64 " bytes, and its header declares %.0f. "
                       "Download or copy it again",
                       name, bytes, needed);
    return DC_OK;
}
