/* Reads standard input as text into a real sink, and checks all that it is told. */
#include "ingest/columns/fixes.h"
#include "ingest/files/encoding.h"
#include "ingest/formats/formats.h"
#include "tests/fuzz/fuzz.h"

#include <string.h>
#include <unistd.h>

#define NAME "standard input"
#define PIPE_CAPACITY_BYTES 4000

static void check_message(void *context, enum dc_note_level level, const char *message)
{
    (void)context, (void)level;
    REQUIRE(strncmp(message, NAME, strlen(NAME)) == 0);
    REQUIRE(dc_is_utf8(message, strlen(message)));
    for (; *message; message++)
        REQUIRE((unsigned char)*message >= ' ');
}

static void put_on_standard_input(const char *start, const uint8_t *data, size_t size)
{
    int ends[2];
    REQUIRE(pipe(ends) == 0 && size <= PIPE_CAPACITY_BYTES);
    REQUIRE(write(ends[1], start, strlen(start)) == (ssize_t)strlen(start));
    REQUIRE(write(ends[1], data, size) == (ssize_t)size);
    REQUIRE(dup2(ends[0], STDIN_FILENO) == STDIN_FILENO);
    REQUIRE(close(ends[0]) == 0 && close(ends[1]) == 0);
}

static void check_fixes(const struct dc_sink *sink)
{
    for (size_t i = 0; i < sink->batch.count; i++) {
        const struct dc_fix *fix = &sink->batch.fixes[i];
        const char *id = sink->spool->drifters[fix->drifter].id;
        REQUIRE(dc_date_in_range(fix->time_s) && fabs(fix->lon_deg) <= 180 &&
                fabs(fix->lat_deg) <= 90);
        REQUIRE(*id && dc_is_utf8(id, strlen(id)));
    }
}

void fuzz_text(const char *start, const uint8_t *data, size_t size)
{
    put_on_standard_input(start, data, size);
    char path[] = "-", name[] = "t", columns[] = "id,-,time,lat,lon (W)", carried[] = "lat";
    struct dc_input_options options = {
        .date_order = size % 7 == 0 ? DC_DATE_DAY_FIRST : DC_DATE_ORDER_UNKNOWN,
        .drogue = size % 5 == 0 ? DC_DROGUE_ON : DC_DROGUE_ANY,
        .time_var = size % 11 == 0 ? name : NULL,
        .columns = size % 13 == 0 ? columns : NULL,
        .carried = {carried},
        .carried_count = size % 3 == 0,
    };
    struct dc_spool spool;
    struct dc_file_notes notes;
    struct dc_error error;
    dc_spool_init(&spool, "/tmp");
    REQUIRE(dc_file_notes_init(&notes, 1) == DC_OK);
    struct dc_sink sink = {.spool = &spool, .notes = &notes, .options = &options};
    dc_sink_begin(&sink, &(struct dc_input){.path = path}, 0, 0);
    struct dc_monitor monitor = {.note = check_message};
    struct dc_taker taker = {.sink = &sink, .part = {.slice_count = 1}};
    struct dc_open_input input = {.name = NAME,
                                  .default_id = NAME,
                                  .options = &options,
                                  .monitor = &monitor,
                                  .verdict = &sink.verdict};
    dc_taker_attach(&taker, &input);
    enum dc_status status = dc_stream_open("-", NULL, &input.stream, &error);
    if (status == DC_OK)
        status = dc_text_read(&input, &error);
    dc_stream_close(input.stream);
    REQUIRE(status == DC_ERROR_INPUT || (status == DC_ERROR_USAGE && options.columns) ||
            (status == DC_OK && sink.verdict == DC_FAULTY));
    if (status == DC_ERROR_INPUT)
        check_message(NULL, DC_NOTE_WARNING, error.message);
    check_fixes(&sink);
    dc_sink_free(&sink);
    dc_file_notes_free(&notes);
    dc_spool_free(&spool);
}
