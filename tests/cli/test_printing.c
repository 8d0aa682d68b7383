#include "base/memory.h"
#include "cli/console.h"
#include "cli/print.h"
#include "tests/support/runner.h"

#include <math.h>

static char printed[1 << 16];
static FILE *sink;

static void open_sink(void)
{
    sink = fmemopen(printed, sizeof printed, "w");
    ck_assert_ptr_nonnull(sink);
}

BEFORE_EACH(open_sink)

static const char *so_far(void)
{
    ck_assert_int_eq(fflush(sink), 0);
    return printed;
}

static const struct {
    const char *text, *in_a_log, *in_json;
} texts[] = {
    {"Tromsø 海 🌊", "Tromsø 海 🌊", "\"Tromsø 海 🌊\""},
    {"a\"b\\c", "a\"b\\c", "\"a\\\"b\\\\c\""},
    {"\x1b[2J\r\n\x7f", "\\x1b[2J\\x0d\\x0a\\x7f", "\"\\u001b[2J\\u000d\\u000a\\u007f\""},
    {"\xc2\x9b", "\\xc2\\x9b", "\"\\u009b\""},
    {"\xe2\x80\xa8", "\\xe2\\x80\\xa8", "\"\\u2028\""},
    {"Troms\xf8", "Troms\\xf8", "\"Troms\\ufffd\""},
    {"\xc0\x8a", "\\xc0\\x8a", "\"\\ufffd\\ufffd\""},
    {"\xed\xa0\x80", "\\xed\\xa0\\x80", "\"\\ufffd\\ufffd\\ufffd\""},
    {"\xe6\xb5", "\\xe6\\xb5", "\"\\ufffd\\ufffd\""},
};

TEST_CASES(a_log_gets_only_printable_text, texts)
{
    print_text(sink, texts[_i].text);
    ck_assert_str_eq(so_far(), texts[_i].in_a_log);
}

TEST_CASES(json_gets_only_valid_strings, texts)
{
    print_json_text(sink, texts[_i].text);
    ck_assert_str_eq(so_far(), texts[_i].in_json);
}

TEST(json_numbers_are_exact_and_finite)
{
    struct json json = {.file = sink};
    json_open(&json, NULL, '[');
    json_number(&json, NULL, 0.1);
    json_number(&json, NULL, nextafter(1, 0));
    json_number(&json, NULL, INFINITY);
    json_count(&json, NULL, UINT64_MAX);
    json_close(&json, ']');
    ck_assert_str_eq(so_far(),
                     "[\n  0.1,\n  0.9999999999999999,\n  null,\n  18446744073709551615\n]\n");
}

TEST(figures_are_easy_to_read_and_never_flatter)
{
    ck_assert_str_eq(counted(1, "fix", "fixes").text, "1 fix");
    ck_assert_str_eq(counted(999, "fix", "fixes").text, "999 fixes");
    ck_assert_str_eq(counted(48887074, "fix", "fixes").text, "48,887,074 fixes");
    ck_assert_str_eq(percentage(1).text, "100 %");
    ck_assert_str_eq(percentage(0.999999).text, "99.9 %");
}

TEST(the_bar_shows_the_time_left_and_is_rubbed_out)
{
    struct progress progress = {.file = sink, .on_terminal = true};
    progress_update(&progress, "reading", 0, 0);
    progress_update(&progress, "reading", 0.25, 30);
    const char *bar = "\rreading            [#######-----------------------] 25%, 1 min 30 s left";
    ck_assert_str_eq(so_far(), bar);
    progress_update(&progress, "reading", 0.26, 30.01);
    ck_assert_str_eq(so_far(), bar);
    progress_clear(&progress);
    ck_assert_uint_eq(strspn(so_far() + strlen(bar) + 1, " "), 79);
}

TEST(work_of_unknown_size_shows_the_time_spent)
{
    struct progress progress = {.file = sink, .on_terminal = true};
    progress_update(&progress, "reading", -1, 0);
    progress_update(&progress, "reading", -1, 3700);
    ck_assert_str_eq(so_far(), "\rreading: 1 h 01 min so far");
}

TEST(a_day_of_work_logs_about_a_hundred_lines)
{
    struct progress progress = {.file = sink};
    for (int second = 0; second < 86400; second++)
        progress_update(&progress, second / 100 % 2 ? "searching" : "sweeping",
                        (second % 100) / 100.0, second);
    size_t lines = 0;
    for (const char *next = so_far(); *next; next++)
        lines += *next == '\n';
    ck_assert(lines > 50 && lines < 150);
    ck_assert_ptr_null(strchr(printed, '\r'));
    ck_assert_ptr_nonnull(strstr(printed, "[  10.0 s] sweeping: 10%, 1 min 30 s left\n"));
}
