#include "base/decimal.h"
#include "base/memory.h"
#include "base/random.h"
#include "tests/support/runner.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static void assert_as_strtod(const char *text)
{
    double value = 0;
    double plain = strtod(text, NULL);
    if (!dc_number_parse(text, strlen(text), '.', &value) || value != plain ||
        !signbit(value) != !signbit(plain))
        ck_abort_msg("%s gave %a, not %a", text, value, plain);
}

TEST(random_numbers_round_as_strtod_does)
{
    struct dc_random random = {2};
    for (int i = 0; i < 200000; i++) {
        char text[400];
        double value = dc_random_between(&random, -360, 360);
        int digits = (int)dc_random_below(&random, 24);
        if (i % 4 == 0)
            (void)snprintf(text, sizeof text, "%.*E", digits,
                           ldexp(value, (int)dc_random_below(&random, 2080) - 1080));
        else
            (void)snprintf(text, sizeof text, "%.*f", digits, value);
        assert_as_strtod(text);
    }
}

TEST(numbers_near_halfway_round_as_strtod_does)
{
    struct dc_random random = {3};
    for (int i = 0; i < 50000; i++) {
        char text[400];
        double value = dc_random_between(&random, 1, 360);
        long double halfway = ((long double)value + nextafter(value, INFINITY)) / 2;
        (void)snprintf(text, sizeof text, "%.*Lg", i % 2 ? 19 : 70, halfway);
        assert_as_strtod(text);
    }
    char far_digit[1100];
    (void)snprintf(far_digit, sizeof far_digit, "9007199254740993.%01000d", 1);
    assert_as_strtod(far_digit);
    assert_as_strtod("9007199254740993");
    assert_as_strtod("-0.0");
    assert_as_strtod("1e-99999999999999999999999");
}

TEST(other_spellings_are_read)
{
    double value = 0;
    ck_assert(dc_number_parse("-12,5", 5, ',', &value) && value == -12.5);
    ck_assert(dc_number_parse("+.5", 3, '.', &value) && value == 0.5);
    ck_assert(dc_number_parse("1D3", 3, '.', &value) && value == 1000);
    ck_assert(dc_number_parse("\xE2\x88\x92"
                              "7.",
                              5, '.', &value) &&
              value == -7);
    ck_assert(dc_number_parse("123", 2, '.', &value) && value == 12);
}

TEST(what_is_no_number_is_refused)
{
    static const char *const texts[] = {"",     "-",     ".",   "1e",    "1e+", "e5",
                                        "1 ",   " 1",    "1,5", "1.2.3", "nan", "inf",
                                        "0x10", "1e999", "--1", "1e5.0"};
    double value = 0;
    for (size_t i = 0; i < DC_COUNT(texts); i++)
        ck_assert_msg(!dc_number_parse(texts[i], strlen(texts[i]), '.', &value), "%s", texts[i]);
}
