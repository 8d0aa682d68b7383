/* Both the steady flow and the eddies follow the contours of a stream function, so that drifters
 * neither pile up nor thin out. The stream functions are in m/s times degrees. All the
 * strengths and sizes are set by hand, and none is fitted to data. */
#include "simulate/ocean.h"

#include "base/memory.h"

#include <math.h>

enum {
    COLUMNS = 360, /* a node to each degree, from 180 W and 90 S */
    ROWS = 181,
    EDDY_NODES = 120, /* along each side of a pattern that repeats */
    EDDY_WAVES = 40,
};

#define METRES_A_DEGREE 111195.0
#define EDDY_NODES_A_DEGREE 3.0

struct flow {
    float east;
    float north;
    float eddy_speed; /* only of the steady flow: the factor for the eddies in that place */
};

struct dc_ocean {
    bool water[ROWS][COLUMNS];
    float degrees_east_a_metre[ROWS];
    struct flow steady[ROWS * COLUMNS];
    struct flow eddies[EDDY_NODES * EDDY_NODES];
    float stream[ROWS][COLUMNS];
    float openness[ROWS][COLUMNS]; /* 0 on land, 1 far from it */
};

/* Rough continents give the currents their basins. These outlines are longitudes and latitudes in
 * turn, and are right to a few hundred km. */
static const short americas[] = {
    -168, 70,   -165, 60,  -158, 56,  -148, 60,  -137, 58,  -125, 48,  -124, 39,  -117, 32,  -110,
    22,   -100, 16,   -88, 12,   -78, 6,    -81, -5,   -76, -14,  -70, -19,  -72, -33,  -75, -49,
    -70,  -55,  -65,  -55, -68,  -50, -62,  -40, -56,  -36, -48,  -27, -41,  -22, -38,  -13, -35,
    -7,   -42,  -2,   -50, 1,    -53, 6,    -62, 11,   -68, 18,   -76, 22,   -80, 26,   -81, 31,
    -75,  36,   -72,  41,  -63,  44,  -53,  47,  -56,  54,  -64,  60,  -62,  70,
};
static const short greenland[] = {-54, 70, -50, 62, -43, 59, -39, 65, -22, 70};
static const short old_world[] = {
    15,  70,  5,   62,  -6,  58,  -10, 52,  -2,  45,  -9,  43, -9,  37,  -7,  34,  -14, 27,
    -17, 21,  -17, 13,  -8,  4,   4,   6,   9,   3,   9,   -2, 13,  -10, 12,  -18, 18,  -34,
    26,  -34, 33,  -27, 35,  -20, 41,  -15, 39,  -6,  48,  4,  52,  14,  58,  20,  62,  25,
    68,  23,  73,  18,  77,  8,   81,  8,   81,  15,  89,  22, 94,  17,  98,  10,  96,  4,
    104, -7,  120, -10, 130, -13, 142, -11, 150, -10, 143, -3, 129, 1,   126, 9,   122, 18,
    122, 25,  130, 31,  140, 35,  143, 42,  156, 50,  163, 56, 165, 60,  180, 63,  180, 70,
};
static const short australia[] = {
    130, -12, 122, -18, 114, -22, 115, -34, 124, -34, 131, -32,
    140, -38, 146, -43, 150, -37, 154, -28, 146, -19, 142, -10,
};

static bool encloses(const short *outline, size_t count, double lon_deg, double lat_deg)
{
    bool inside = false;
    const short *from = outline + count - 2;
    for (const short *to = outline; to < outline + count; from = to, to += 2)
        if ((from[1] > lat_deg) != (to[1] > lat_deg) &&
            lon_deg < from[0] + (to[0] - from[0]) * (lat_deg - from[1]) / (to[1] - from[1]))
            inside = !inside;
    return inside;
}

/* Small islands are sea. Inland seas and the Arctic are land. */
static bool is_land(double lon_deg, double lat_deg)
{
    return lat_deg > 66 || lat_deg < -67 ||
           encloses(americas, DC_COUNT(americas), lon_deg, lat_deg) ||
           encloses(greenland, DC_COUNT(greenland), lon_deg, lat_deg) ||
           encloses(old_world, DC_COUNT(old_world), lon_deg, lat_deg) ||
           encloses(australia, DC_COUNT(australia), lon_deg, lat_deg);
}

static double radians(double degrees)
{
    return degrees * (M_PI / 180);
}

static int wrap(int column)
{
    return (column + COLUMNS) % COLUMNS;
}

/* The stream function beside the western coast. Where it falls northward the water runs east. */
static double gyre_strength(double lat_deg)
{
    static const double profile[][2] = {
        {-45, 0},   {-41, -0.5}, {-35, -3.1}, {-28, -3.4}, {-19, -2.6}, {-11, -0.6},
        {-5, -0.2}, {3, 1.7},    {9, -0.5},   {19, 2.4},   {28, 3.6},   {35, 3.5},
        {41, 0.2},  {52, -1.3},  {57, -1.2},  {65, 0},
    };
    for (size_t i = 1; i < DC_COUNT(profile); i++) {
        const double *south = profile[i - 1];
        const double *north = profile[i];
        if (lat_deg >= south[0] && lat_deg < north[0])
            return south[1] + (north[1] - south[1]) * (lat_deg - south[0]) / (north[0] - south[0]);
    }
    return 0;
}

/* Two meandering fronts, which bend south through the Drake Passage. */
static double circumpolar_stream(double lon_deg, double lat_deg)
{
    double from_drake_deg = remainder(lon_deg + 75, 360);
    double axis_deg = -52 - 8.5 * exp(-pow(from_drake_deg / 32, 2)) -
                      4 * exp(-pow(remainder(lon_deg - 175, 360) / 40, 2)) +
                      1.3 * sin(radians(11 * lon_deg)) + 0.9 * sin(radians(17 * lon_deg));
    double south_deg = axis_deg - lat_deg;
    return 0.7 * (2 + tanh((south_deg + 2.5) / 1.6) + tanh((south_deg - 2.5) / 1.6));
}

static int nodes_to_land(const struct dc_ocean *ocean, int row, int column, int direction)
{
    int nodes = 0;
    while (nodes < COLUMNS && ocean->water[row][wrap(column + direction * nodes)])
        nodes++;
    return nodes;
}

/* As in Stommel's gyre, a slow drift across the basin returns in a narrow western current. */
static double gyre_stream(const struct dc_ocean *ocean, int row, int column)
{
    double west = nodes_to_land(ocean, row, column, -1);
    double east = nodes_to_land(ocean, row, column, 1);
    if (west == 0 || west == COLUMNS)
        return 0;
    const double current_width_deg = 1.5;
    const double full_basin_deg = 50;
    return gyre_strength(row - 90) * (1 - exp(-west / current_width_deg)) *
           pow(east / fmax(west + east, full_basin_deg), 0.7);
}

/* Averages the water's nodes with their neighbours. Land keeps its values. */
static void smooth(const struct dc_ocean *ocean, float field[ROWS][COLUMNS], int passes)
{
    while (passes-- > 0)
        for (int row = 1; row < ROWS - 1; row++)
            for (int column = 0; column < COLUMNS; column++)
                if (ocean->water[row][column])
                    field[row][column] =
                        (4 * field[row][column] + field[row - 1][column] + field[row + 1][column] +
                         field[row][wrap(column - 1)] + field[row][wrap(column + 1)]) /
                        8;
}

static void lay_out_basins(struct dc_ocean *ocean)
{
    for (int row = 0; row < ROWS; row++) {
        double lat_deg = row - 90;
        ocean->degrees_east_a_metre[row] =
            (float)(1 / (METRES_A_DEGREE * fmax(cos(radians(lat_deg)), 0.1)));
        for (int column = 0; column < COLUMNS; column++)
            ocean->water[row][column] = !is_land(column - 180, lat_deg);
        for (int column = 0; column < COLUMNS; column++) {
            bool water = ocean->water[row][column];
            double jet = water || lat_deg < -60 ? circumpolar_stream(column - 180, lat_deg) : 0;
            ocean->stream[row][column] = (float)(gyre_stream(ocean, row, column) + jet);
            ocean->openness[row][column] = water;
        }
    }
    smooth(ocean, ocean->stream, 4);
    smooth(ocean, ocean->openness, 8);
}

static void derive_flow(struct dc_ocean *ocean, int row, int column)
{
    /* Half the difference between the two neighbours, over a degree of the true distance. */
    double east_scale = ocean->degrees_east_a_metre[row] * METRES_A_DEGREE;
    int west = wrap(column - 1);
    int east = wrap(column + 1);
    double to_east = (ocean->stream[row - 1][column] - ocean->stream[row + 1][column]) / 2;
    double to_north = (ocean->stream[row][east] - ocean->stream[row][west]) / 2 * east_scale;
    /* Eddies are strongest in the swift currents, and die out at the coast. */
    float eddy_speed =
        (float)(0.15 + 0.25 * hypot(to_east, to_north)) * ocean->openness[row][column];
    /* A slight push offshore keeps drifters from stranding. */
    const double push = 0.12;
    to_east += push * (ocean->openness[row][east] - ocean->openness[row][west]);
    to_north += push * (ocean->openness[row + 1][column] - ocean->openness[row - 1][column]);
    ocean->steady[row * COLUMNS + column] =
        (struct flow){(float)to_east, (float)to_north, eddy_speed};
}

/* Waves of 250 to 550 km in all directions. Two such patterns together have a speed of about 1. */
static void draw_eddies(struct dc_ocean *ocean, struct dc_random *random)
{
    double cosines[EDDY_NODES];
    for (int i = 0; i < EDDY_NODES; i++)
        cosines[i] = cos(2 * M_PI * i / EDDY_NODES);
    for (int wave = 0; wave < EDDY_WAVES; wave++) {
        double crests = dc_random_between(random, 8, 18);
        double heading = M_PI * (wave + dc_random_between(random, 0, 1)) / EDDY_WAVES;
        int along_x = (int)lround(crests * cos(heading)) + EDDY_NODES;
        int along_y = (int)lround(crests * sin(heading));
        int phase = (int)dc_random_below(random, EDDY_NODES);
        double east = -sin(heading) / sqrt(EDDY_WAVES);
        double north = cos(heading) / sqrt(EDDY_WAVES);
        for (int y = 0; y < EDDY_NODES; y++)
            for (int x = 0; x < EDDY_NODES; x++) {
                double height = cosines[(along_x * x + along_y * y + phase) % EDDY_NODES];
                ocean->eddies[y * EDDY_NODES + x].east += (float)(east * height);
                ocean->eddies[y * EDDY_NODES + x].north += (float)(north * height);
            }
    }
}

struct dc_ocean *dc_ocean_create(uint64_t seed)
{
    struct dc_ocean *ocean = dc_alloc_zero(1, sizeof *ocean);
    if (!ocean)
        return NULL;
    lay_out_basins(ocean);
    for (int row = 1; row < ROWS - 1; row++)
        for (int column = 0; column < COLUMNS; column++)
            derive_flow(ocean, row, column);
    draw_eddies(ocean, &(struct dc_random){seed});
    return ocean;
}

static int nearest_row(struct dc_sea_place place)
{
    return (int)(place.lat_deg + 90.5);
}

bool dc_ocean_is_water(const struct dc_ocean *ocean, struct dc_sea_place place)
{
    return fabs(place.lat_deg) < 89 &&
           ocean->water[nearest_row(place)][wrap((int)(place.lon_deg + 180.5))];
}

/* Bilinear, in a grid that repeats both ways. `x` and `y` are in nodes, and are not negative. */
static inline struct flow sample(const struct flow *grid, uint32_t columns, uint32_t rows, double x,
                                 double y)
{
    uint32_t column = (uint32_t)x;
    uint32_t row = (uint32_t)y;
    float right = (float)(x - column);
    float up = (float)(y - row);
    const struct flow *below = grid + (size_t)(row % rows) * columns;
    const struct flow *above = grid + (size_t)((row + 1) % rows) * columns;
    const struct flow corners[] = {below[column % columns], below[(column + 1) % columns],
                                   above[column % columns], above[(column + 1) % columns]};
    const float weights[] = {(1 - right) * (1 - up), right * (1 - up), (1 - right) * up,
                             right * up};
    struct flow sum = {0};
    for (size_t i = 0; i < DC_COUNT(corners); i++) {
        sum.east += weights[i] * corners[i].east;
        sum.north += weights[i] * corners[i].north;
        sum.eddy_speed += weights[i] * corners[i].eddy_speed;
    }
    return sum;
}

struct dc_velocity dc_ocean_velocity(const struct dc_ocean *ocean, struct dc_sea_place place,
                                     double age_s)
{
    double x = place.lon_deg + 180;
    double y = place.lat_deg + 90;
    struct flow steady = sample(ocean->steady, COLUMNS, ROWS, x, y);
    /* One pattern drifts west at 5 cm/s and a copy slides across it, so eddies form and fade. */
    double drift = age_s * (0.05 / METRES_A_DEGREE * EDDY_NODES_A_DEGREE);
    x *= EDDY_NODES_A_DEGREE;
    y *= EDDY_NODES_A_DEGREE;
    struct flow first = sample(ocean->eddies, EDDY_NODES, EDDY_NODES, x + drift, y);
    struct flow second =
        sample(ocean->eddies, EDDY_NODES, EDDY_NODES, x + 0.3 * drift + 50, y + 0.4 * drift + 30);
    return (struct dc_velocity){steady.east + steady.eddy_speed * (first.east + second.east),
                                steady.north + steady.eddy_speed * (first.north + second.north)};
}

struct dc_sea_place dc_ocean_move(const struct dc_ocean *ocean, struct dc_sea_place from,
                                  struct dc_velocity velocity, double seconds)
{
    struct dc_sea_place to = {
        from.lon_deg + velocity.east * seconds * ocean->degrees_east_a_metre[nearest_row(from)],
        from.lat_deg + velocity.north * seconds * (1 / METRES_A_DEGREE),
    };
    if (fabs(to.lon_deg) > 180)
        to.lon_deg -= copysign(360, to.lon_deg);
    return to;
}
