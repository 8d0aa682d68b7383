#include "base/memory.h"
#include "base/random.h"
#include "cover/geometry/frechet.h"
#include "export/lines.h"
#include "tests/export/sample.h"

#include <math.h>

static struct dc_error error;
static struct dc_drawing drawing;

static void draw(double radius_km, size_t count, const double *lon_deg, const double *lat_deg)
{
    dc_drawing_free(&drawing);
    ASSERT_OK(dc_drawing_init(&drawing, NULL, radius_km, &error));
    ASSERT_OK(dc_draw_line(&drawing, (struct dc_line){count, lon_deg, lat_deg}));
}

static bool is_drawable(struct dc_line part)
{
    bool fine = part.count >= 2;
    for (size_t i = 0; i < part.count; i++)
        fine = fine && fabs(part.lon_deg[i]) <= 180 && fabs(part.lat_deg[i]) <= 90;
    for (size_t i = 1; i < part.count; i++)
        fine = fine && fabs(part.lon_deg[i] - part.lon_deg[i - 1]) <= 180 &&
               (part.lon_deg[i] != part.lon_deg[i - 1] || part.lat_deg[i] != part.lat_deg[i - 1]);
    return fine;
}

static void assert_drawable(void)
{
    ck_assert_uint_ge(drawing.part_count, 1);
    for (size_t i = 0; i < drawing.part_count; i++)
        ck_assert(is_drawable(dc_drawing_part(&drawing, i)));
}

static const struct {
    size_t count;
    double lon_deg[4];
    size_t parts;
    double first_deg, last_deg;
} SEAM_CASES[] = {
    {2, {179, -179}, 2, 179, -179},
    {2, {-160, 160}, 2, -160, 160},
    {4, {179, -179, 179, -179}, 4, 179, -179},
    {3, {179, 180, -179}, 2, 179, -179},
    {3, {179, -180, -179}, 2, 179, -179},
    {3, {179, -180, 179}, 1, 179, 179},
    {2, {180, -179}, 1, -180, -179},
    {2, {-179, 180}, 1, -179, -180},
    {4, {180, -180, 180, -180}, 1, 180, 180},
};

TEST_CASES(lines_are_split_at_the_antimeridian, SEAM_CASES)
{
    draw(300, SEAM_CASES[_i].count, SEAM_CASES[_i].lon_deg, (double[]){10, 11, 12, 13});
    assert_drawable();
    ck_assert_uint_eq(drawing.part_count, SEAM_CASES[_i].parts);
    ck_assert_double_eq(drawing.vertices.lon_deg[0], SEAM_CASES[_i].first_deg);
    ck_assert_double_eq(drawing.vertices.lon_deg[drawing.vertices.count - 1],
                        SEAM_CASES[_i].last_deg);
}

TEST_LOOP(a_point_becomes_a_line_of_one_metre, 0, 4)
{
    const double lat_deg[] = {0, 90, -90, 45};
    draw(300, 1 + (size_t)_i % 3, (double[]){180, -180, 180},
         (double[]){lat_deg[_i], lat_deg[_i], lat_deg[_i]});
    assert_drawable();
    ck_assert_uint_eq(drawing.vertices.count, 2);
    double metres = fabs(drawing.vertices.lat_deg[1] - drawing.vertices.lat_deg[0]) * 111200;
    ck_assert_double_eq_tol(metres, 1, 0.01);
}

TEST(ordinary_steps_get_no_more_vertices)
{
    draw(300, 3, (double[]){10, 10.3, 10.5}, (double[]){60, 60.2, 60.1});
    ck_assert_uint_eq(drawing.vertices.count, 3);
}

/* The curve that a map shows, or with `is_true` the true one on the surface, finely sampled. */
static double *sample_curve(struct dc_line line, bool is_true, size_t samples, size_t *count)
{
    struct dc_projection *projection = drawing.straightness.projection;
    size_t dim = dc_projection_dimension(projection);
    double *points_km = dc_alloc(line.count * (samples + 1), dim * sizeof(double));
    bool fine = points_km != NULL;
    *count = 0;
    for (size_t i = 0; fine && i + 1 < line.count; i++) {
        const double *lon = line.lon_deg + i, *lat = line.lat_deg + i;
        double ends_km[6];
        fine = dc_projection_forward(projection, 2, lon, lat, ends_km, &error) == DC_OK;
        for (size_t s = 0; fine && s <= samples && (is_true || fabs(lon[1] - lon[0]) < 360); s++) {
            double share = (double)s / (double)samples, *point_km = points_km + dim * (*count)++;
            double lon_deg = lon[0] + share * (lon[1] - lon[0]),
                   lat_deg = lat[0] + share * (lat[1] - lat[0]);
            for (size_t k = 0; k < dim; k++)
                point_km[k] = ends_km[k] + share * (ends_km[dim + k] - ends_km[k]);
            fine =
                (!is_true || dc_projection_inverse(projection, 1, point_km, &lon_deg, &lat_deg,
                                                   &error) == DC_OK) &&
                dc_projection_forward(projection, 1, &lon_deg, &lat_deg, point_km, &error) == DC_OK;
        }
    }
    ck_assert(fine);
    return points_km;
}

static void assert_drawn_truly(struct dc_line line, double radius_km)
{
    ASSERT_OK(dc_draw_line(&drawing, line));
    assert_drawable();
    size_t true_count = 0, drawn_count = 0;
    double *true_km = sample_curve(line, true, 150, &true_count);
    double *drawn_km = sample_curve(dc_polyline_view(&drawing.vertices), false, 7, &drawn_count);
    bool within = false;
    ASSERT_OK(dc_frechet_within(true_km, true_count, drawn_km, drawn_count,
                                dc_projection_dimension(drawing.straightness.projection),
                                0.0006 * radius_km, &within));
    ck_assert_msg(within, "from %.17g, %.17g", line.lon_deg[0], line.lat_deg[0]);
    free(true_km);
    free(drawn_km);
}

static const struct {
    const char *crs;
    double radius_km, step_deg, south_deg, north_deg, lon_spread_deg;
} REGIONS[] = {
    {NULL, 300, 8, -70, 70, 8},         {NULL, 40, 2, 85, 90, 180},
    {NULL, 0.1, 0.02, -90, -89.9, 180}, {NULL, 1000, 25, -90, 90, 40},
    {"EPSG:3413", 100, 5, 70, 90, 180}, {"EPSG:3832", 20, 1, 50, 66, 1},
};

TEST_CASES(a_map_follows_the_true_line, REGIONS)
{
    struct dc_random random = {(uint64_t)_i};
    dc_drawing_free(&drawing);
    ASSERT_OK(dc_drawing_init(&drawing, REGIONS[_i].crs, REGIONS[_i].radius_km, &error));
    for (int trial = 0; trial < 40; trial++) {
        double lon_deg[3], lat_deg[3];
        double middle_deg =
            dc_random_between(&random, REGIONS[_i].south_deg, REGIONS[_i].north_deg);
        for (int i = 0; i < 3; i++) {
            double east_deg = dc_random_between(&random, -1, 1) * REGIONS[_i].lon_spread_deg;
            double north_deg = dc_random_between(&random, -1, 1) * REGIONS[_i].step_deg;
            lon_deg[i] = remainder(180 + (dc_random_below(&random, 5) ? east_deg : 0), 360);
            lat_deg[i] = fmax(-90, fmin(middle_deg + north_deg, 90));
        }
        if (fabs(lat_deg[1]) < 90 || lat_deg[0] != lat_deg[1] || lat_deg[1] != lat_deg[2])
            assert_drawn_truly((struct dc_line){3, lon_deg, lat_deg}, REGIONS[_i].radius_km);
    }
}

TEST(an_edge_over_the_pole_is_drawn_over_it)
{
    dc_drawing_free(&drawing);
    ASSERT_OK(dc_drawing_init(&drawing, NULL, 40, &error));
    assert_drawn_truly((struct dc_line){2, (double[]){30, -150}, (double[]){88, 87}}, 40);
    ck_assert_uint_lt(drawing.vertices.count, 100);
}
