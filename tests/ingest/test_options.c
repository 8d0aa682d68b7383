#include "tests/ingest/fixtures.h"

#include "jobs/options.h"

#include <stdio.h>

static struct dc_error error;

static enum dc_status add_pair(void *context, const char *name, const char *value,
                               struct dc_error *listed)
{
    (void)listed;
    struct dc_error *text = context;
    dc_error_set(text, "%s%s=%s ", text->message, name, value);
    return DC_OK;
}

static struct dc_error listing_of(const char *settings)
{
    struct dc_input_options options = {0};
    struct dc_error text = {""};
    set_options(&options, settings);
    ASSERT_OK(dc_input_options_list(&options, add_pair, &text, &error));
    dc_input_options_free(&options);
    return text;
}

TEST(options_are_listed_as_they_read_back)
{
    struct dc_error listed = listing_of(
        "bbox=170,-0.1,200,45.5 start=2020-01-02 end=2020-03-04 months=12,1,2 drogue=off ids=b,a "
        "ids=a max-gap=0.35 max-speed=3 id-var=w time-var=x lat-var=y lon-var=z date-order=dmy "
        "skip-bad-files id=c,d");
    ck_assert_str_eq(listed.message,
                     "bbox=170,-0.1,-160,45.5 start=2020-01-02T00:00:00Z "
                     "end=2020-03-04T23:59:59.999Z months=1,2,12 drogue=off max-gap=0.35 "
                     "max-speed=3 id-var=w time-var=x lat-var=y lon-var=z date-order=dmy "
                     "skip-bad-files=yes id=a id=b id=c,d ");
    struct dc_error again = listing_of(listed.message);
    ck_assert_str_eq(again.message, listed.message);
    struct dc_error nothing = listing_of("drogue=any");
    ck_assert_str_eq(nothing.message, "");
}

TEST(ids_from_a_file_are_listed_by_content)
{
    char settings[1024];
    (void)snprintf(settings, sizeof settings, "ids=@%s",
                   scratch_write_text("ids", "\xEF\xBB\xBF# mine\r\n 20 \r\n\r\n10"));
    struct dc_error listed = listing_of(settings);
    ck_assert_str_eq(listed.message, "id=10 id=20 ");
}

static const char *const bad_values[][2] = {
    {"bbox", "1,2,3"},     {"bbox", "1,2,3,4,5"}, {"bbox", "0,50,10,40"}, {"bbox", "0,0,10,91"},
    {"bbox", "0,0,400,1"}, {"bbox", "a,b,c,d"},   {"start", "yesterday"}, {"end", "01/02/2020"},
    {"end", "2021-02-29"}, {"months", "0"},       {"months", "1,13"},     {"months", "1.5"},
    {"months", ""},        {"drogue", "yes"},     {"ids", ","},           {"max-gap", "0"},
    {"max-gap", "nan"},    {"max-speed", "-1"},   {"max-speed", "3m/s"},  {"lat-var", ""},
    {"date-order", "ymd"}, {"radius", "1"},
};

TEST(a_bad_value_names_its_option)
{
    struct dc_input_options options = {0};
    for (size_t i = 0; i < DC_COUNT(bad_values); i++) {
        ck_assert_int_eq(dc_input_options_set(&options, bad_values[i][0], bad_values[i][1], &error),
                         DC_ERROR_USAGE);
        ASSERT_CONTAINS(error.message, bad_values[i][0]);
    }
    set_options(&options, "start=2020-01-02 end=2020-01-02");
    ASSERT_OK(dc_input_options_check(&options, &error));
    set_options(&options, "end=2020-01-01");
    ck_assert_int_eq(dc_input_options_check(&options, &error), DC_ERROR_USAGE);
    dc_input_options_free(&options);
}
