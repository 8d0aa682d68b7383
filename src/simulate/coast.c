#include "simulate/coast.h"

#include "base/memory.h"

/* Outlines, as longitude and latitude in turn. */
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

bool dc_coast_is_land(double lon_deg, double lat_deg)
{
    return lat_deg > 66 || lat_deg < -67 ||
           encloses(americas, DC_COUNT(americas), lon_deg, lat_deg) ||
           encloses(greenland, DC_COUNT(greenland), lon_deg, lat_deg) ||
           encloses(old_world, DC_COUNT(old_world), lon_deg, lat_deg) ||
           encloses(australia, DC_COUNT(australia), lon_deg, lat_deg);
}
