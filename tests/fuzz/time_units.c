/* The input is units, then perhaps a | and a calendar. Its last eight bytes are also the value. */
#include "base/memory.h"
#include "tests/fuzz/fuzz.h"
#include "time/cf_units.h"
#include "time/date.h"

#include <math.h>
#include <string.h>

static void check_order(const struct dc_time_units *units, double value)
{
    double times_s[] = {value, nextafter(value, INFINITY), value + fabs(value) / 1000 + 1};
    dc_time_units_convert(units, times_s, DC_COUNT(times_s));
    for (size_t i = 0; i < DC_COUNT(times_s); i++) {
        REQUIRE(isnan(times_s[i]) || dc_date_in_range(times_s[i]));
        REQUIRE(!(times_s[i] < times_s[0]));
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = dc_alloc_zero(size + 1, 1);
    REQUIRE(text);
    memcpy(text, data, size);
    char *calendar = strchr(text, '|');
    if (calendar)
        *calendar++ = '\0';
    struct dc_time_units units;
    struct dc_error error;
    if (dc_time_units_parse(text, calendar, &units, &error) == DC_OK) {
        REQUIRE(units.has_origin == dc_time_units_have_origin(text));
        double value = 0;
        if (size >= sizeof value)
            memcpy(&value, data + size - sizeof value, sizeof value);
        check_order(&units, value);
        check_order(&units, 0);
    }
    free(text);
    return 0;
}
