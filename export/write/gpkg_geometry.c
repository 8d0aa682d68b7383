#include "export/write/gpkg_geometry.h"

#include "base/memory.h"

#include <limits.h>
#include <string.h>

enum {
    BOX_AT = 8,
    HEADER_BYTES = BOX_AT + sizeof(OGREnvelope),
    PART_HEAD_BYTES = 9,
    HAS_BOX = 2, /* a flag; the lowest bit says that the numbers are little-endian */
    WGS_84 = 4326,
};

static unsigned char *put(unsigned char *at, const void *value, size_t size)
{
    return (unsigned char *)memcpy(at, value, size) + size;
}

static unsigned char *put_head(unsigned char *at, OGRwkbGeometryType type, size_t count)
{
    *at = CPL_IS_LSB;
    return put(at + 1, (uint32_t[]){type, (uint32_t)count}, PART_HEAD_BYTES - 1);
}

enum dc_status dc_geometry_encode(const struct dc_drawing *drawing, struct dc_byte_buffer *bytes)
{
    size_t size = HEADER_BYTES + (drawing->part_count + 1) * PART_HEAD_BYTES +
                  drawing->vertices.count * 2 * sizeof(double);
    unsigned char *header = size <= INT_MAX ? dc_byte_buffer_extend(bytes, size) : NULL;
    DC_TRY(DC_ALLOCATED(header));
    OGREnvelope box = {180, -180, 90, -90};
    unsigned char *at = put_head(header + HEADER_BYTES, wkbMultiLineString, drawing->part_count);
    for (size_t part = 0; part < drawing->part_count; part++) {
        struct dc_line line = dc_drawing_part(drawing, part);
        at = put_head(at, wkbLineString, line.count);
        for (size_t i = 0; i < line.count; i++) {
            double x = line.lon_deg[i], y = line.lat_deg[i];
            at = put(put(at, &x, sizeof x), &y, sizeof y);
            box = (OGREnvelope){DC_MIN(box.MinX, x), DC_MAX(box.MaxX, x), DC_MIN(box.MinY, y),
                                DC_MAX(box.MaxY, y)};
        }
    }
    at = put(header, (unsigned char[]){'G', 'P', 0, HAS_BOX | CPL_IS_LSB}, 4);
    (void)put(put(at, &(int32_t){WGS_84}, 4), &box, sizeof box);
    return DC_OK;
}

OGREnvelope dc_geometry_box(struct dc_byte_view geometry)
{
    OGREnvelope box;
    memcpy(&box, (const unsigned char *)geometry.bytes + BOX_AT, sizeof box);
    return box;
}

enum dc_status dc_geometry_to_ogr(struct dc_byte_view geometry, OGRGeometryH *ogr)
{
    *ogr = NULL;
    if (geometry.size > 0 &&
        OGR_G_CreateFromWkb((const unsigned char *)geometry.bytes + HEADER_BYTES, NULL, ogr,
                            (int)geometry.size - HEADER_BYTES) != OGRERR_NONE)
        return DC_ERROR_MEMORY;
    return DC_OK;
}
