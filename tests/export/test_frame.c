#include "base/memory.h"
#include "export/plot/parts.h"
#include "tests/export/sample.h"

#include <math.h>

#define ROOM ((struct dc_box){64, 76, 1152, 720})

static const struct {
    double bbox_deg[4];
    int pole;
    bool is_whole_turn;
} BOXES[] = {
    {{-180, -70, 180, 85}, 0, true}, {{170, -10, -160, 10}, 0, false},
    {{4, 52, 5, 53}, 0, false},      {{10, 10, 10, 10}, 0, false},
    {{-30, -90, -20, 90}, 0, false}, {{-180, 70, 180, 90}, 1, false},
    {{100, 72, -120, 88}, 1, false}, {{-170, -75, 175, -40}, -1, false},
    {{0, 90, 0, 90}, 1, false},      {{20, -88, 40, -86}, -1, false},
};

TEST_CASES(the_frame_holds_the_data_and_is_filled_by_it, BOXES)
{
    const double *bbox = BOXES[_i].bbox_deg;
    struct dc_frame frame = dc_frame_fit(bbox, ROOM);
    ck_assert(frame.pole == BOXES[_i].pole && frame.is_whole_turn == BOXES[_i].is_whole_turn);
    double width_deg = bbox[2] - bbox[0] + (bbox[0] > bbox[2] ? 360 : 0), reach = 0;
    for (int i = 0; i <= 20; i++) {
        for (int north = 0; north <= 1; north++) {
            double east_deg = remainder(bbox[0] + width_deg * i / 20 - frame.middle_lon_deg, 360);
            struct dc_xy at = dc_frame_place(
                &frame, (struct dc_position){frame.middle_lon_deg + east_deg, bbox[1 + 2 * north]});
            reach = fmax(reach, fabs(2 * (at.x - ROOM.x) / frame.box.width - 1));
            reach = fmax(reach, fabs(2 * (at.y - ROOM.y) / frame.box.height - 1));
        }
    }
    ck_assert_double_le(reach, 1 + 1e-9);
    ck_assert(width_deg == 0 || reach > 0.85);
}

TEST_CASES(east_is_to_the_right_of_north, BOXES)
{
    struct dc_frame frame = dc_frame_fit(BOXES[_i].bbox_deg, ROOM);
    struct dc_xy at = dc_frame_place(&frame, (struct dc_position){30, 20});
    struct dc_xy north = dc_frame_place(&frame, (struct dc_position){30, 21});
    struct dc_xy east = dc_frame_place(&frame, (struct dc_position){31, 20});
    ck_assert_double_gt((north.x - at.x) * (east.y - at.y) - (north.y - at.y) * (east.x - at.x), 0);
}

TEST(a_world_map_is_cut_where_there_is_no_track)
{
    struct dc_map *map = NULL;
    ck_assert_int_eq(dc_map_create(BOXES[0].bbox_deg, (struct dc_line){0}, &map), DC_OK);
    dc_map_add_drifter(map, &(struct dc_drifter){.fix_count = 4,
                                                 .lon_deg = (double[]){36, 150, -90, 24},
                                                 .lat_deg = (double[]){0, 0, 0, 0},
                                                 .track_count = 1,
                                                 .tracks = &(struct dc_track){0, 4}});
    ck_assert_double_eq(dc_map_best_frame(map).middle_lon_deg, 30 - 180);
    dc_map_free(map);
}
