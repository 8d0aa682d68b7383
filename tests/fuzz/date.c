#include "time/date.h"
#include "tests/fuzz/fuzz.h"

#include <math.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *text = (const char *)data;
    struct dc_date date;
    if (dc_date_parse_clock(text, size, &date))
        REQUIRE(date.time_s >= -15 * 3600 && date.time_s <= 39 * 3600);
    enum dc_date_result result = dc_date_parse(text, size, DC_DATE_ORDER_UNKNOWN, &date);
    struct dc_date day_first;
    struct dc_date month_first;
    bool as_day_first = dc_date_parse(text, size, DC_DATE_DAY_FIRST, &day_first) == DC_DATE_OK;
    bool as_month_first =
        dc_date_parse(text, size, DC_DATE_MONTH_FIRST, &month_first) == DC_DATE_OK;
    if (result == DC_DATE_AMBIGUOUS)
        REQUIRE(as_day_first || as_month_first);
    if (result != DC_DATE_OK)
        return 0;
    if (date.order != DC_DATE_MONTH_FIRST)
        REQUIRE(as_day_first && day_first.time_s == date.time_s);
    if (date.order != DC_DATE_DAY_FIRST)
        REQUIRE(as_month_first && month_first.time_s == date.time_s);
    char iso[DC_DATE_TEXT_BYTES];
    struct dc_date again;
    dc_date_format(date.time_s, iso);
    REQUIRE(dc_date_parse(iso, strlen(iso), DC_DATE_ORDER_UNKNOWN, &again) == DC_DATE_OK);
    REQUIRE(again.time_s == floor(date.time_s + 0.5));
    return 0;
}
