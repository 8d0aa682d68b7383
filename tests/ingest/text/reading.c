#include "tests/ingest/text/reading.h"

#include "base/random.h"
#include "jobs/options.h"
#include "tests/support/runner.h"
#include "tests/support/scratch.h"

#include <stdio.h>
#include <string.h>
#include <zlib.h>

static void keep_note(void *context, enum dc_note_level level, const char *message)
{
    (void)level;
    struct reading *reading = context;
    size_t length = strlen(reading->notes);
    (void)snprintf(reading->notes + length, sizeof reading->notes - length, "%s\n", message);
}

static void keep_fixes(struct reading *reading, const struct dc_drifter *drifter)
{
    for (size_t i = 0; i < drifter->fix_count; i++) {
        char time[DC_DATE_TEXT_BYTES];
        char line[400];
        (void)snprintf(line, sizeof line, "%s %s %.9g %.9g\n", drifter->id,
                       dc_date_format(drifter->time_s[i], time), drifter->lon_deg[i],
                       drifter->lat_deg[i]);
        size_t length = strlen(reading->fixes);
        (void)snprintf(reading->fixes + length, sizeof reading->fixes - length, "%s", line);
        for (const char *at = line; *at; at++)
            reading->hash = dc_hash(reading->hash, (unsigned char)*at);
    }
}

static enum dc_status load_all(struct dc_archive *archive, struct reading *reading)
{
    struct dc_error *error = &reading->error;
    DC_TRY(dc_archive_read(archive, (struct dc_share){.count = 1}, error));
    DC_TRY(dc_archive_seal(archive, error));
    struct dc_drifter_buffer buffer = {0};
    enum dc_status status = DC_OK;
    for (size_t i = 0; i < dc_archive_drifter_count(archive) && status == DC_OK; i++) {
        status = dc_archive_load(archive, i, &buffer, &reading->summary, error);
        if (status == DC_OK)
            keep_fixes(reading, &buffer.drifter);
    }
    dc_drifter_buffer_free(&buffer);
    return status == DC_OK ? dc_archive_conclude(archive, &reading->summary, error) : status;
}

const struct reading *read_path(const char *path, const char *option)
{
    static struct reading reading;
    reading = (struct reading){0};
    struct dc_input_options options = {0};
    for (int used = 0; option && *option; option += used) {
        char name[32];
        char value[64];
        struct dc_error error;
        ck_assert_int_eq(sscanf(option, "%31[^=]=%63[^&]%n", name, value, &used), 2);
        used += option[used] == '&';
        ASSERT_OK(dc_input_options_set(&options, name, value, &error));
    }
    struct dc_monitor monitor = {.note = keep_note, .context = &reading};
    struct dc_archive *archive = NULL;
    reading.status = dc_archive_open(&path, 1, &options, &monitor, &archive, &reading.error);
    if (reading.status == DC_OK)
        reading.status = load_all(archive, &reading);
    dc_archive_close(archive);
    dc_input_options_free(&options);
    return &reading;
}

const struct reading *read_text(const char *text, const char *option)
{
    return read_path(scratch_write_text("buoy.txt", text), option);
}

const char *scratch_append_gzip(const char *name, const char *text)
{
    const char *path = scratch_path(name);
    gzFile file = gzopen(path, "ab");
    ck_assert_int_eq(gzputs(file, text), (int)strlen(text));
    ck_assert_int_eq(gzclose(file), Z_OK);
    return path;
}
