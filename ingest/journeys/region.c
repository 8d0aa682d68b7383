#include "ingest/journeys/region.h"

#include "base/decimal.h"
#include "base/memory.h"
#include "gdal/text_buffer.h"
#include "gdal/vector_file.h"
#include "geo/projection.h"
#include "geo/sphere.h"

#include <cpl_string.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

/* A polygon as text is "polygon NAME|", and then for each ring "+" or, for a hole, "-", a blank,
 * "LON LAT " for each vertex, and ";". */
#define POLYGON_WORD "polygon "
#define WIDEST_DISC_KM 10000 /* just under a hemisphere, so that a disc holds one pole at most */
#define DISC_VERTICES 360    /* the sides then stray by 0.004 % of the radius */
#define BOX_STEP_DEG 1.0     /* so that the sides bend in another projection */
#define SLACK_DEG 1e-4       /* more than a float's rounding, which a box allows for at its edges */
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

/* Fails with DC_ERROR_USAGE and no message if the text is not the rings of a polygon. */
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

/* A name that is taken gets the region's number after it. Frees `name`, which may be NULL. */
static enum dc_status add_region(struct dc_region_list *regions, char *name,
                                 struct dc_region **region)
{
    uint32_t number = 0;
    enum dc_status status = DC_RESERVE(regions->items, regions->capacity, regions->count + 1);
    for (;;) {
        DC_THEN(status, name ? dc_string_set_add(&regions->names, name, strlen(name), &number)
                             : DC_ERROR_MEMORY);
        free(name);
        DC_TRY(status);
        if (number == regions->count)
            break;
        name = dc_text_format("%s (%zu)", regions->names.texts[number], regions->count + 1);
    }
    *region = &regions->items[regions->count++];
    **region = (struct dc_region){.name = regions->names.texts[number]};
    return DC_OK;
}

/* A file's edges are straight in its own CRS. Each is halved until it is short enough to tell which
 * way round the Earth it goes, and its middle is within about a metre of the straight line in
 * degrees. Below the shortest length, what looks like a bend is the rounding of the CRS's inverse.
 */
#define LONGEST_EDGE_DEG 2.0
#define SHORTEST_EDGE_DEG 1e-3
#define STRAY_DEG 1e-5
#define MAX_HALVINGS 24 /* ends the search at a pole, where longitude jumps */

struct reading {
    struct dc_region_list *regions;
    const char *path;
    bool as_one;
    const struct dc_feature *feature;
    struct dc_polygon *polygon; /* to which its rings go; NULL until the region has one */
};

static bool needs_halving(struct dc_map_point from, struct dc_map_point middle,
                          struct dc_map_point to)
{
    double east_deg[] = {remainder(middle.lon_deg - from.lon_deg, 360),
                         remainder(to.lon_deg - middle.lon_deg, 360)};
    double north_deg[] = {middle.lat_deg - from.lat_deg, to.lat_deg - middle.lat_deg};
    double length_deg = hypot(east_deg[0], north_deg[0]) + hypot(east_deg[1], north_deg[1]);
    double bend_deg =
        hypot((east_deg[0] - east_deg[1]) * cos(middle.lat_deg * DC_RADIANS_PER_DEGREE),
              north_deg[0] - north_deg[1]);
    return length_deg > LONGEST_EDGE_DEG ||
           (length_deg > SHORTEST_EDGE_DEG && bend_deg / 2 > STRAY_DEG);
}

/* NOLINTNEXTLINE(misc-no-recursion): at most MAX_HALVINGS deep. */
static enum dc_status add_edge(const struct reading *reading, struct dc_map_point from,
                               struct dc_map_point to, int halvings, struct dc_error *error)
{
    struct dc_map_point middle = {.x = (from.x + to.x) / 2, .y = (from.y + to.y) / 2};
    DC_TRY(dc_feature_place(reading->feature, &middle, error));
    if (halvings < MAX_HALVINGS && needs_halving(from, middle, to)) {
        DC_TRY(add_edge(reading, from, middle, halvings + 1, error));
        return add_edge(reading, middle, to, halvings + 1, error);
    }
    return dc_polygon_add(reading->polygon, to.lon_deg, to.lat_deg);
}

static enum dc_status start_region(struct reading *reading)
{
    const char *name = reading->as_one ? NULL : dc_feature_text(reading->feature, "name");
    struct dc_region *region = NULL;
    DC_TRY(add_region(reading->regions, dc_text_copy(name ? name : reading->path), &region));
    reading->polygon = &region->outline;
    return DC_ALLOCATED(region->file = dc_text_copy(reading->path));
}

static enum dc_status add_ring(struct reading *reading, OGRGeometryH ring, bool is_hole,
                               struct dc_error *error)
{
    const struct dc_feature *feature = reading->feature;
    int count = OGR_G_GetPointCount(ring);
    struct dc_map_point from, to;
    DC_TRY(dc_feature_vertex(feature, ring, 0, &from, error));
    if (!reading->polygon)
        DC_TRY(start_region(reading));
    DC_TRY(dc_polygon_add(reading->polygon, from.lon_deg, from.lat_deg));
    for (int i = 1; i <= count; i++, from = to) {
        DC_TRY(dc_feature_vertex(feature, ring, i % count, &to, error));
        DC_TRY(add_edge(reading, from, to, 0, error));
    }
    OGREnvelope box;
    OGR_G_GetEnvelope(ring, &box);
    struct dc_map_point inner = {.x = (box.MinX + box.MaxX) / 2, .y = (box.MinY + box.MaxY) / 2};
    double inner_lat_deg = dc_feature_locate(feature, &inner) ? inner.lat_deg : from.lat_deg;
    return dc_polygon_close_ring(reading->polygon, is_hole, inner_lat_deg);
}

/* NOLINTNEXTLINE(misc-no-recursion): GDAL limits how deep collections nest. */
static enum dc_status add_geometry(struct reading *reading, OGRGeometryH geometry,
                                   struct dc_error *error)
{
    bool is_polygon = wkbFlatten(OGR_G_GetGeometryType(geometry)) == wkbPolygon;
    for (int i = 0; i < OGR_G_GetGeometryCount(geometry); i++) {
        OGRGeometryH part = OGR_G_GetGeometryRef(geometry, i);
        if (!is_polygon)
            DC_TRY(add_geometry(reading, part, error));
        else if (OGR_G_GetPointCount(part) >= 3)
            DC_TRY(add_ring(reading, part, i > 0, error));
        else if (i == 0)
            break;
    }
    return DC_OK;
}

static enum dc_status add_feature(void *context, struct dc_feature *feature, struct dc_error *error)
{
    struct reading *reading = context;
    reading->feature = feature;
    reading->polygon = reading->as_one ? reading->polygon : NULL;
    const char *name = dc_feature_text(feature, "name");
    if (name && !CPLIsUTF8(name, -1))
        return DC_FAIL(error, DC_ERROR_INPUT,
                       "%s: the name '%.200s' is in an unknown code page. Save the layer as UTF-8",
                       feature->scope->path, name);
    return add_geometry(reading, feature->geometry, error);
}

static enum dc_status add_file(struct dc_region_list *regions, const char *path, bool as_one,
                               struct dc_error *error)
{
    size_t first = regions->count;
    struct reading reading = {.regions = regions, .path = path, .as_one = as_one};
    DC_TRY(dc_vector_file_read(path, NULL, add_feature, &reading, error));
    if (regions->count == first)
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

/* Reads a box or a disc. Returns NULL, or else the words for what was expected. */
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
    struct dc_region *region = NULL;
    DC_TRY(add_region(regions, dc_text_format("%.*s", (int)(heading - skipped), value + skipped),
                      &region));
    DC_TRY(DC_ALLOCATED(region->text = dc_text_copy(value)));
    const char *expected = "a polygon as a result records it";
    if (value[heading]) {
        enum dc_status status = parse_rings(value + heading + 1, &region->outline);
        if (status != DC_ERROR_USAGE)
            return status == DC_OK ? dc_polygon_index(&region->outline) : status;
    } else if (!(expected = parse_shape(value, region))) {
        return region->shape == DC_REGION_BOX ? outline_box(region) : outline_disc(region);
    }
    return DC_FAIL(error, DC_ERROR_USAGE, "--%s '%.200s': expected %s", option, value, expected);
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

/* Only their boxes and sizes are compared, since every journey from a long coast asks this. */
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

        free(regions->items[i].text);
        free(regions->items[i].file);
        dc_polygon_free(&regions->items[i].outline);
    }
    dc_string_set_free(&regions->names);
    free(regions->items);
    *regions = (struct dc_region_list){0};
}
