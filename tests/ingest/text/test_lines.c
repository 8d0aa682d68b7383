#include "base/random.h"
#include "ingest/files/lines.h"
#include "tests/ingest/fixtures.h"

#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

static struct dc_error error;
static char joined[3 * DC_LINE_LIMIT_BYTES];

/* Fills `joined` with the lines, each followed by a |. */
static enum dc_status read_lines(const char *path, const struct dc_monitor *monitor)
{
    struct dc_stream *stream = NULL;
    struct dc_lines *lines = NULL;
    DC_TRY(dc_stream_open(path, monitor, &stream, &error));
    enum dc_status status = dc_lines_open(stream, &lines, &error);
    char *end = joined;
    for (struct dc_text_line line; status == DC_OK;) {
        status = dc_lines_next(lines, &line, &error);
        if (!line.text)
            break;
        end = stpcpy(stpcpy(end, line.text), "|");
    }
    *end = '\0';
    dc_lines_close(lines);
    dc_stream_close(stream);
    return status;
}

#define BYTES(text) text, sizeof(text) - 1

static const struct {
    const char *bytes;
    size_t size;
    const char *lines;
} forms[] = {
    {BYTES(""), ""},
    {BYTES("a\nb\r\n\nc\rd\r\re"), "a|b||c|d||e|"},
    {BYTES("a\r\n\x1A"), "a|"},
    {BYTES("\xEF\xBB\xBFx\n\xEF\xBB\xBFy\n"), "x|y|"},
    {BYTES("Troms\xF8 \x80\nTroms\xC3\xB8\n"), "Troms\xC3\xB8 \xE2\x82\xAC|Troms\xC3\xB8|"},
    {BYTES("\xFF\xFEx\0\r\0\n\0\xF8\0\x3C\xD8\x0A\xDF"), "x|\xC3\xB8\xF0\x9F\x8C\x8A|"},
    {BYTES("\xFE\xFF\0x\0\n\xD8\x3C\0y"), "x|\xEF\xBF\xBDy|"},
    {BYTES("x\0\n\0y\0"), "x|y|"},
    {BYTES("\0x\0\n\0y"), "x|y|"},
    {BYTES("\xFF\xFE\0\0x\0\0\0\n\0\0\0"), "x|"},
};

TEST_CASES(encodings_and_line_ends_give_utf8_lines, forms)
{
    ASSERT_OK(read_lines(scratch_write("text", forms[_i].bytes, forms[_i].size), NULL));
    ck_assert_str_eq(joined, forms[_i].lines);
}

TEST(lines_and_characters_may_straddle_blocks)
{
    enum {
        PIECES = 200000
    };
    static const struct {
        const char *utf8;
        const char *utf16;
        size_t utf16_size;
        const char *read;
    } pieces[] = {
        {"x", BYTES("x\0"), "x"},
        {"\r\n", BYTES("\r\0\n\0"), "|"},
        {"\xF0\x9F\x8C\x8A", BYTES("\x3C\xD8\x0A\xDF"), "\xF0\x9F\x8C\x8A"},
    };
    static char narrow[4 * PIECES + 1], wide[4 * PIECES + 2] = "\xFF\xFE", expected[4 * PIECES + 1];
    char *narrow_end = narrow;
    char *expected_end = expected;
    size_t wide_size = 2;
    struct dc_random random = {4};
    for (int i = 1; i <= PIECES; i++) {
        uint32_t piece = i == PIECES ? 1 : dc_random_below(&random, DC_COUNT(pieces));
        narrow_end = stpcpy(narrow_end, pieces[piece].utf8);
        expected_end = stpcpy(expected_end, pieces[piece].read);
        memcpy(wide + wide_size, pieces[piece].utf16, pieces[piece].utf16_size);
        wide_size += pieces[piece].utf16_size;
    }
    const char *paths[] = {scratch_write_text("narrow", narrow),
                           scratch_write("wide", wide, wide_size),
                           scratch_append_gzip("packed", narrow)};
    for (size_t i = 0; i < DC_COUNT(paths); i++) {
        ASSERT_OK(read_lines(paths[i], NULL));
        ck_assert_msg(strcmp(joined, expected) == 0, "%s differs", paths[i]);
    }
}

TEST(gzip_members_are_joined)
{
    scratch_append_gzip("joined", "a\nb");
    scratch_append_gzip("joined", "");
    const char *path = scratch_append_gzip("joined", "c\n");
    ck_assert_int_eq(truncate(path, 512), 0); /* pads it with zeros */
    ASSERT_OK(read_lines(path, NULL));
    ck_assert_str_eq(joined, "a|bc|");
}

TEST(gzip_cut_anywhere_or_damaged_is_an_error)
{
    const char *path = scratch_append_gzip("cut.gz", "one line\nand another\n");
    struct stat facts;
    ck_assert_int_eq(stat(path, &facts), 0);
    int file = open(path, O_WRONLY);
    ck_assert_int_eq(pwrite(file, "??", 2, facts.st_size - 2), 2);
    close(file);
    ck_assert_int_eq(read_lines(path, NULL), DC_ERROR_INPUT);
    ASSERT_CONTAINS(error.message, "cut.gz: the gzip data is damaged");
    for (off_t size = facts.st_size - 1; size >= 2; size--) {
        ck_assert_int_eq(truncate(path, size), 0);
        ck_assert_int_eq(read_lines(path, NULL), DC_ERROR_INPUT);
        ASSERT_CONTAINS(error.message, "cut.gz: the gzip data is truncated");
    }
}

TEST(faults_name_the_file_and_the_line)
{
    ck_assert_int_eq(read_lines(scratch_write("zero", BYTES("abc\nde\0f\n")), NULL),
                     DC_ERROR_INPUT);
    ASSERT_CONTAINS(error.message, "zero: line 2 holds a zero byte");
    ck_assert_int_eq(read_lines(scratch_write("odd", BYTES("\xFF\xFEx\0y")), NULL), DC_ERROR_INPUT);
    ASSERT_CONTAINS(error.message, "odd: is truncated");
    ck_assert_int_eq(read_lines(scratch_path("absent"), NULL), DC_ERROR_INPUT);
    ASSERT_CONTAINS(error.message, "absent: cannot be read");
}

TEST(a_line_may_reach_the_limit_but_not_pass_it)
{
    static char text[DC_LINE_LIMIT_BYTES + 1];
    memset(text, 'x', sizeof text);
    ASSERT_OK(read_lines(scratch_write("long", text, sizeof text - 1), NULL));
    ck_assert_uint_eq(strlen(joined), sizeof text);
    ck_assert_int_eq(read_lines(scratch_write("long", text, sizeof text), NULL), DC_ERROR_INPUT);
    ASSERT_CONTAINS(error.message, "line 1 is longer than the limit");
}

static bool cancel_when_asked_twice(void *context)
{
    return ++*(int *)context >= 2;
}

TEST(waiting_for_a_named_pipe_can_be_cancelled)
{
    ck_assert_int_eq(mkfifo(scratch_path("pipe"), 0600), 0);
    struct dc_monitor monitor = {.cancelled = cancel_when_asked_twice, .context = &(int){0}};
    ck_assert_int_eq(read_lines(scratch_path("pipe"), &monitor), DC_ERROR_CANCELLED);
}

TEST(a_named_pipe_waits_for_its_writer)
{
    const char *path = scratch_path("pipe");
    ck_assert_int_eq(mkfifo(path, 0600), 0);
    pid_t writer = fork();
    if (writer == 0)
        _exit(write(open(path, O_WRONLY), "late\n", 5) != 5);
    ASSERT_OK(read_lines(path, NULL));
    ck_assert_str_eq(joined, "late|");
    ck_assert_int_eq(waitpid(writer, NULL, 0), writer);
}
