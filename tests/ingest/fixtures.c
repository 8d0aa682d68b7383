#include "tests/ingest/fixtures.h"

#include "base/random.h"
#include "jobs/options.h"

#include <fcntl.h>
#include <gdal_utils.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>
#include <zlib.h>

#define MOST_ARGUMENTS 16
#define TEXT_BYTES 2048

static void add_text(char *text, size_t capacity, const char *format, ...) DC_PRINTF(3, 4);

static void add_text(char *text, size_t capacity, const char *format, ...)
{
    size_t used = strlen(text);
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text + used, capacity - used, format, arguments);
    va_end(arguments);
}

#define ADD(text, ...) add_text((text), sizeof(text), __VA_ARGS__)

void set_options(struct dc_input_options *options, const char *settings)
{
    struct dc_error error;
    char text[TEXT_BYTES] = "";
    ADD(text, "%s", settings);
    for (char *at = text; *at; at++)
        if (*at == ' ' && at[1] != '(')
            *at = '\n';
    char *rest = NULL;
    for (char *name = strtok_r(text, "\n", &rest); name; name = strtok_r(NULL, "\n", &rest)) {
        char *value = strchr(name, '=');
        if (value)
            *value++ = '\0';
        if (value && strcmp(name, "threads") == 0)
            options->threads = (int)strtol(value, NULL, 10);
        else if (strcmp(name, "write") != 0)
            ASSERT_OK(dc_input_options_set(options, name, value, &error));
    }
}

static uint64_t hash_number(uint64_t hash, double number)
{
    uint64_t bits = 0;
    memcpy(&bits, &number, sizeof bits);
    return dc_hash(hash, bits);
}

static void describe_drifter(const struct dc_drifter *drifter, struct outcome *outcome)
{
    uint64_t hash = 0;
    for (const char *at = drifter->id; *at; at++)
        hash = dc_hash(hash, (unsigned char)*at);
    uint64_t rounded = hash;
    ADD(outcome->hours, "%s%s:", outcome->hours[0] ? "; " : "", drifter->id);
    for (size_t i = 0; i < drifter->fix_count; i++) {
        bool joined = i == 0;
        for (size_t k = 0; k < drifter->track_count; k++)
            joined |= i > drifter->tracks[k].first_fix &&
                      i < drifter->tracks[k].first_fix + drifter->tracks[k].fix_count;
        hash = hash_number(dc_hash(hash, joined), drifter->time_s[i]);
        rounded = hash_number(dc_hash(rounded, joined), drifter->time_s[i]);
        hash = hash_number(hash_number(hash, drifter->lon_deg[i]), drifter->lat_deg[i]);
        rounded = hash_number(hash_number(rounded, rint(1e6 * drifter->lon_deg[i])),
                              rint(1e6 * drifter->lat_deg[i]));
        if (i >= 20)
            continue;
        ADD(outcome->hours, "%s %g", joined ? "" : " |", drifter->time_s[i] / 3600);
        ADD(outcome->fixes, "%s %s %.9g %.9g\n", drifter->id,
            dc_date_format(drifter->time_s[i], (char[DC_DATE_TEXT_BYTES]){0}), drifter->lon_deg[i],
            drifter->lat_deg[i]);
        ADD(outcome->places, "%s%g,%g", outcome->places[0] ? " " : "", drifter->lon_deg[i],
            drifter->lat_deg[i]);
    }
    /* A sum, so that the drifters of several ranks add up to those of one. */
    outcome->digest += hash;
    outcome->rounded_digest += rounded;
}

enum dc_status describe_archive(const struct dc_archive *archive, struct outcome *outcome)
{
    struct dc_drifter_buffer buffer = {0};
    enum dc_status status = DC_OK;
    for (size_t i = 0; i < dc_archive_drifter_count(archive) && status == DC_OK; i++) {
        status = dc_archive_load(archive, i, &buffer, NULL, &outcome->error);
        if (status == DC_OK && buffer.drifter.fix_count > 0)
            describe_drifter(&buffer.drifter, outcome);
    }
    dc_drifter_buffer_free(&buffer);
    for (size_t i = 0; i < dc_archive_citation_count(archive); i++)
        ADD(outcome->citations, "%s\n", dc_archive_citation(archive, i));
    for (size_t i = 0; i < dc_archive_input_count(archive); i++)
        outcome->bad_files += dc_archive_input_fault(archive, i) != NULL;
    return status;
}

static void keep_note(void *context, enum dc_note_level level, const char *message)
{
    struct outcome *outcome = context;
    ADD(outcome->notes, "%s: %s\n", level == DC_NOTE_WARNING ? "warning" : "note", message);
}

static enum dc_status use_archive(struct dc_archive *archive, const char *output,
                                  struct outcome *outcome)
{
    struct dc_error *error = &outcome->error;
    DC_TRY(dc_archive_read(archive, (struct dc_share){0, 1, true}, error));
    DC_TRY(dc_archive_seal(archive, error));
    DC_TRY(output ? dc_archive_write(archive, scratch_path(output), output, "", &outcome->summary,
                                     error)
                  : dc_archive_summarize(archive, &outcome->summary, error));
    return describe_archive(archive, outcome);
}

const struct outcome *try_reading(const char *arguments, const char *settings)
{
    settings = settings ? settings : "";
    static struct outcome outcome;
    static char paths[MOST_ARGUMENTS][TEXT_BYTES];
    outcome = (struct outcome){0};
    const char *list[MOST_ARGUMENTS];
    size_t count = 0;
    char text[TEXT_BYTES] = "";
    ADD(text, "%s", arguments);
    char *rest = NULL;
    for (char *name = strtok_r(text, " ", &rest); name; name = strtok_r(NULL, " ", &rest)) {
        bool listed = name[0] == '@';
        bool as_it_is = name[0] == '/' || name[0] == '-' || strchr(name, ':');
        (void)snprintf(paths[count], TEXT_BYTES, "%s%s", listed ? "@" : "",
                       as_it_is ? name : scratch_path(name + listed));
        list[count] = paths[count];
        count++;
    }
    struct dc_input_options options = {0};
    set_options(&options, settings);
    const char *output = strstr(settings, "write=");
    const struct dc_monitor monitor = {.note = keep_note, .context = &outcome};
    struct dc_archive *archive = NULL;
    outcome.status = dc_archive_open(list, count, &options, &monitor, &archive, &outcome.error);
    if (outcome.status == DC_OK)
        outcome.status = use_archive(archive, output ? output + strlen("write=") : NULL, &outcome);
    dc_archive_close(archive);
    dc_input_options_free(&options);
    return &outcome;
}

const struct outcome *read_well(const char *arguments, const char *settings)
{
    const struct outcome *outcome = try_reading(arguments, settings);
    ck_assert_msg(outcome->status == DC_OK, "%s", outcome->error.message);
    return outcome;
}

void assert_refused(const char *arguments, const char *settings, const char *cause,
                    const char *remedy)
{
    const struct outcome *outcome = try_reading(arguments, settings);
    ck_assert_msg(outcome->status == DC_ERROR_INPUT, "%s was read as %s, and is not '%s'",
                  arguments, outcome->hours, cause);
    ASSERT_CONTAINS(outcome->error.message, cause);
    ASSERT_CONTAINS(outcome->error.message, remedy);
}

const struct outcome *read_text(const char *text, const char *settings)
{
    scratch_write_text("buoy.txt", text);
    return try_reading("buoy.txt", settings);
}

const char *scratch_append_gzip(const char *name, const char *text)
{
    const char *path = scratch_path(name);
    gzFile file = gzopen(path, "ab");
    ck_assert_int_eq(gzputs(file, text), (int)strlen(text));
    ck_assert_int_eq(gzclose(file), Z_OK);
    return path;
}

const char *write_rows(const char *name, const char *rows)
{
    char text[4 * TEXT_BYTES] = "id,time,lon,lat\n,hours since 1970-01-01,degrees_east,\n";
    char *body = text + strlen(text);
    ADD(text, "%s\n", rows);
    for (char *blank = strchr(body, ' '); blank; blank = strchr(blank, ' '))
        *blank = '\n';
    return scratch_write_text(name, text);
}

static bool run_ncgen(const char *kind, const char *output, const char *input)
{
    pid_t child = fork();
    if (child == 0) {
        (void)execlp("ncgen", "ncgen", "-k", kind, "-o", output, input, (char *)NULL);
        _exit(1);
    }
    int status = 1;
    return child > 0 && waitpid(child, &status, 0) == child && status == 0;
}

void write_cdl(const char *name, const char *kind, const char *body)
{
    need_tool("ncgen");
    char text[4 * TEXT_BYTES] = "";
    ADD(text, "netcdf made { %s }\n", body);
    const char *input = scratch_write_text(".made.cdl", text);
    ck_assert_msg(run_ncgen(kind, scratch_path(name), input), "ncgen failed on %s", text);
    ck_assert_int_eq(unlink(input), 0);
}

void convert_geojson(const char *geojson, const char *name, bool text_dates,
                     const char *const *options)
{
    GDALAllRegister();
    GDALDatasetH from =
        GDALOpenEx(geojson, GDAL_OF_VECTOR, NULL,
                   (const char *[]){text_dates ? "DATE_AS_STRING=YES" : NULL, NULL}, NULL);
    GDALVectorTranslateOptions *parsed = GDALVectorTranslateOptionsNew((char **)options, NULL);
    GDALDatasetH to = GDALVectorTranslate(scratch_path(name), NULL, 1, &from, parsed, NULL);
    ck_assert_ptr_nonnull(to);
    GDALVectorTranslateOptionsFree(parsed);
    (void)GDALClose(to);
    (void)GDALClose(from);
}

unsigned char *read_bytes(const char *name, size_t *size)
{
    struct stat status;
    int file = open(scratch_path(name), O_RDONLY);
    ck_assert_int_eq(fstat(file, &status), 0);
    *size = (size_t)status.st_size;
    unsigned char *bytes = dc_alloc(*size, 1);
    ck_assert_int_eq(read(file, bytes, *size), status.st_size);
    (void)close(file);
    return bytes;
}
