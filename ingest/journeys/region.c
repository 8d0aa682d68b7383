#include "ingest/journeys/region.h"

#include "base/decimal.h"
#include "base/memory.h"
#include "gdal/text_buffer.h"
#include "geo/projection.h"
#include "geo/sphere.h"
#include "ingest/journeys/polygon_file.h"

#include <cpl_hash_set.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

/* A polygon as text is "polygon NAME|", and then for each ring "+" or, for a hole, "-", a blank,
 * "LON LAT " for each vertex, and ";". */
#define POLYGON_WORD "polygon "
#define WIDEST_DISC_KM 10000 /* just under a hemisphere, so that a disc holds one pole at most */
#define DISC_VERTICES 360
#define BOX_STEP_DEG 1.0 /* so that the sides bend in another projection */
#define SLACK_DEG 1e-4   /* more than a float's rounding, which a box allows for at its edges */
#define DEGREE_KM (DC_MEAN_RADIUS_KM * DC_RADIANS_PER_DEGREE)

static struct dc_bbox unwrapped(struct dc_bbox box)
{
    box.east_deg += box.west_deg > box.east_deg ? 360 : 0;
    return box;
}

static enum dc_status outline_box(struct dc_region *region)
{
    struct dc_bbox box = unwrapped(region->box);
    const double lon_deg[] = {box.west_deg, box.east_deg, box.east_deg, box.west_deg, box.west_deg};
    const double lat_deg[] = {box.south_deg, box.south_deg, box.north_deg, box.north_deg,
                              box.south_deg};
    int steps =
        1 + (int)(fmax(box.east_deg - box.west_deg, box.north_deg - box.south_deg) / BOX_STEP_DEG);
    for (int i = 0; i < 4 * steps; i++) {
        int side = i / steps;
        double share = (double)(i % steps) / steps;
        DC_TRY(dc_polygon_add(&region->outline,
                              lon_deg[side] + share * (lon_deg[side + 1] - lon_deg[side]),
                              lat_deg[side] + share * (lat_deg[side + 1] - lat_deg[side])));
    }
    return dc_polygon_close_ring(&region->outline, false, 0);
}

static enum dc_status outline_disc(struct dc_region *region)
{
    double lat = region->lat_deg * DC_RADIANS_PER_DEGREE;
    double arc = region->radius_km / DC_MEAN_RADIUS_KM;
    for (int i = 0; i < DISC_VERTICES; i++) {
        double bearing = i * (360.0 / DISC_VERTICES) * DC_RADIANS_PER_DEGREE;
        double north = sin(arc) * cos(bearing), y = sin(arc) * sin(bearing);
        double x = cos(arc) * cos(lat) - north * sin(lat);
        double z = cos(arc) * sin(lat) + north * cos(lat);
        DC_TRY(dc_polygon_add(&region->outline,
                              region->lon_deg + atan2(y, x) / DC_RADIANS_PER_DEGREE,
                              atan2(z, hypot(x, y)) / DC_RADIANS_PER_DEGREE));
    }
    return dc_polygon_close_ring(&region->outline, false, region->lat_deg);
}

static char *format_polygon(const struct dc_region *region)
{
    const struct dc_polygon *polygon = &region->outline;
    struct dc_text_buffer text = {0};
    dc_buffer_add(&text, POLYGON_WORD, strlen(POLYGON_WORD));
    dc_buffer_add(&text, region->name, strlen(region->name));
    dc_buffer_print(&text, "|");
    for (size_t r = 0; r < polygon->ring_count; r++) {
        struct dc_ring ring = polygon->rings[r];
        dc_buffer_print(&text, ring.is_hole ? "- " : "+ ");
        for (size_t i = ring.first; i < ring.first + ring.count; i++)
            dc_buffer_print(&text, "%.17g %.17g ", polygon->lon_deg[i], polygon->lat_deg[i]);
        dc_buffer_print(&text, ";");
    }
    if (!text.failed)
        return text.text;
    free(text.text);
    return NULL;
}

static bool take_number(const char **text, double limit, double *number)
{
    size_t length = strcspn(*text, " ");
    if ((*text)[length] != ' ' || !dc_number_parse(*text, length, '.', number))
        return false;
    *text += length + 1;
    return fabs(*number) <= limit;
}

/* DC_ERROR_USAGE, with no message, if the text is not of that form. */
static enum dc_status parse_rings(const char *text, struct dc_polygon *polygon)
{
    do {
        bool is_hole = *text == '-' && polygon->ring_count > 0;
        if (strncmp(text, is_hole ? "- " : "+ ", 2) != 0)
            return DC_ERROR_USAGE;
        text += 2;
        double lon_deg, lat_deg;
        do {
            if (!take_number(&text, 1e4, &lon_deg) || !take_number(&text, 90, &lat_deg))
                return DC_ERROR_USAGE;
            DC_TRY(dc_polygon_add(polygon, lon_deg, lat_deg));
        } while (*text != ';');
        DC_TRY(dc_polygon_close_ring(polygon, is_hole, lat_deg));
    } while (*++text);
    return DC_OK;
}

/* Takes over `name`. NULL if there is no memory. */
static struct dc_region *add_region(struct dc_region_list *regions, char *name)
{
    if (!regions->names)
        regions->names = CPLHashSetNew(CPLHashSetHashStr, CPLHashSetEqualStr, NULL);
    while (name && CPLHashSetLookup(regions->names, name)) {
        char *numbered = dc_text_format("%s (%zu)", name, regions->count + 1);
        free(name);
        name = numbered;
    }
    if (!name || DC_RESERVE(regions->items, regions->capacity, regions->count + 1) != DC_OK) {
        free(name);
        return NULL;
    }
    (void)CPLHashSetInsert(regions->names, name);
    regions->items[regions->count] = (struct dc_region){.name = name};
    return &regions->items[regions->count++];
}

struct file_reading {
    struct dc_region_list *regions;
    const char *path;
    bool as_one, has_region;
};

static struct dc_polygon *polygon_for_feature(void *context, const char *name)
{
    struct file_reading *reading = context;
    struct dc_region_list *regions = reading->regions;
    if (reading->as_one && reading->has_region)
        return &regions->items[regions->count - 1].outline;
    reading->has_region = true;
    struct dc_region *region =
        add_region(regions, dc_text_copy(name && !reading->as_one ? name : reading->path));
    if (region)
        region->file = dc_text_copy(reading->path);
    return region && region->file ? &region->outline : NULL;
}

static enum dc_status add_file(struct dc_region_list *regions, const char *path, bool as_one,
                               struct dc_error *error)
{
    size_t first = regions->count;
    struct file_reading reading = {regions, path, as_one, false};
    DC_TRY(dc_polygon_file_read(path, polygon_for_feature, &reading, error));
    if (!reading.has_region)
        return DC_FAIL(error, DC_ERROR_INPUT,
                       "%s has no polygons. Draw the region in a polygon layer, or give it as "
                       "W,S,E,N or LON,LAT,KM",
                       path);
    for (size_t i = first; i < regions->count; i++) {
        struct dc_region *region = &regions->items[i];
        region->text = format_polygon(region);
        DC_TRY(DC_ALLOCATED(region->text));
        DC_TRY(dc_polygon_index(&region->outline));
    }
    return DC_OK;
}

size_t dc_region_heading_length(const char *value)
{
    const char *bar = strrchr(value, '|');
    bool is_polygon = bar && strncmp(value, POLYGON_WORD, strlen(POLYGON_WORD)) == 0;
    return is_polygon ? (size_t)(bar - value) : strlen(value);
}

bool dc_region_is_file(const char *value)
{
    double numbers[4];
    if (value[dc_region_heading_length(value)] || dc_numbers_parse(value, numbers, 4) >= 3)
        return false;
    /* Mistyped numbers get the message that shows their forms. */
    return !strchr(value, ',') || access(value, F_OK) == 0;
}

/* Returns NULL, or else what was expected. */
static const char *parse_shape(const char *value, struct dc_region *region)
{
    double numbers[4];
    size_t count = dc_numbers_parse(value, numbers, 4);
    region->shape = count == 4 ? DC_REGION_BOX : DC_REGION_DISC;
    if (count == 4)
        return dc_bbox_make(numbers, &region->box);
    if (count != 3)
        return "a box W,S,E,N, a disc LON,LAT,KM, or a file of polygons that exists";
    region->lon_deg = dc_lon_wrap(numbers[0]);
    region->lat_deg = numbers[1];
    region->radius_km = numbers[2];
    if (fabs(numbers[0]) > 360 || fabs(numbers[1]) > 90)
        return "LON,LAT,KM with the longitude first, and a latitude in -90..90";
    return numbers[2] > 0 && numbers[2] <= WIDEST_DISC_KM
               ? NULL
               : "LON,LAT,KM with a radius above 0 and at most 10000, or a box W,S,E,N";
}

enum dc_status dc_region_list_add(struct dc_region_list *regions, const char *option,
                                  const char *value, bool as_one, struct dc_error *error)
{
    if (dc_region_is_file(value))
        return add_file(regions, value, as_one, error);
    size_t heading = dc_region_heading_length(value);
    size_t skipped = value[heading] ? strlen(POLYGON_WORD) : 0;
    struct dc_region *region =
        add_region(regions, dc_text_format("%.*s", (int)(heading - skipped), value + skipped));
    if (region)
        region->text = dc_text_copy(value);
    DC_TRY(DC_ALLOCATED(region && region->text));
    const char *expected = NULL;
    if (value[heading]) {
        enum dc_status status = parse_rings(value + heading + 1, &region->outline);
        if (status != DC_ERROR_USAGE)
            return status != DC_OK || dc_polygon_index(&region->outline) == DC_OK ? status
                                                                                  : DC_ERROR_MEMORY;
        expected = "a polygon as a result records it";
    } else {
        expected = parse_shape(value, region);
    }
    if (expected)
        return DC_FAIL(error, DC_ERROR_USAGE, "--%s '%.200s': expected %s", option, value,
                       expected);
    bool drawn = region->shape == DC_REGION_BOX ? outline_box(region) == DC_OK
                                                : outline_disc(region) == DC_OK;
    return DC_ALLOCATED(drawn);
}

bool dc_region_contains(const struct dc_region *region, double lon_deg, double lat_deg)
{
    if (region->shape == DC_REGION_POLYGON)
        return dc_polygon_contains(&region->outline, lon_deg, lat_deg);
    if (region->shape == DC_REGION_BOX)
        return dc_bbox_contains(&region->box, lon_deg, lat_deg);
    return fabs(lat_deg - region->lat_deg) * DEGREE_KM <= region->radius_km &&
           dc_step_km(region->lon_deg, region->lat_deg, lon_deg, lat_deg) <= region->radius_km;
}

static struct dc_bbox exact_bounds(const struct dc_region *region)
{
    const struct dc_polygon_grid *grid = &region->outline.grid;
    if (region->shape == DC_REGION_POLYGON)
        return (struct dc_bbox){grid->west_deg, grid->south_deg, grid->east_deg, grid->north_deg};
    if (region->shape == DC_REGION_BOX)
        return unwrapped(region->box);
    double north_deg = region->radius_km / DEGREE_KM;
    double sine =
        sin(north_deg * DC_RADIANS_PER_DEGREE) / cos(region->lat_deg * DC_RADIANS_PER_DEGREE);
    double east_deg = sine < 1 ? asin(sine) / DC_RADIANS_PER_DEGREE : 180;
    return (struct dc_bbox){region->lon_deg - east_deg, region->lat_deg - north_deg,
                            region->lon_deg + east_deg, region->lat_deg + north_deg};
}

struct dc_bbox dc_region_bounds(const struct dc_region *region)
{
    struct dc_bbox box = exact_bounds(region);
    bool all_around = box.east_deg - box.west_deg + 2 * SLACK_DEG >= 360;
    return (struct dc_bbox){
        all_around ? -180 : remainder(box.west_deg - SLACK_DEG, 360), box.south_deg - SLACK_DEG,
        all_around ? 180 : remainder(box.east_deg + SLACK_DEG, 360), box.north_deg + SLACK_DEG};
}

/* To compare every vertex would be slow for each journey from a long coast. */
bool dc_regions_coincide(const struct dc_region *a, const struct dc_region *b)
{
    struct dc_bbox one = exact_bounds(a), other = exact_bounds(b);
    return a->outline.count == b->outline.count && one.west_deg == other.west_deg &&
           one.south_deg == other.south_deg && one.east_deg == other.east_deg &&
           one.north_deg == other.north_deg;
}

void dc_region_list_free(struct dc_region_list *regions)
{
    for (size_t i = 0; i < regions->count; i++) {
        free(regions->items[i].name);
        free(regions->items[i].text);
        free(regions->items[i].file);
        dc_polygon_free(&regions->items[i].outline);
    }
    if (regions->names)
        CPLHashSetDestroy(regions->names);
    free(regions->items);
    *regions = (struct dc_region_list){0};
}
