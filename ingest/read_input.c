/* Picks the format of an input from its first bytes, and reads a piece of it. */
#include "ingest/archive_parts.h"

#include "base/memory.h"
#include "ingest/formats/formats.h"

#include <string.h>
#include <strings.h>

/* A name never says how a file is read. It only tells, in a folder, a download that failed from a
 * file that was never meant to hold tracks. */
#define NETCDF_EXTENSIONS " .nc .nc3 .nc4 .cdf .netcdf "
#define TRACK_EXTENSIONS NETCDF_EXTENSIONS ".csv .csvp .tsv .dat .gpx .geojson "

static bool starts_with(const unsigned char *head, size_t size, const char *text)
{
    return size >= strlen(text) && strncasecmp((const char *)head, text, strlen(text)) == 0;
}

static bool is_empty(const unsigned char *head, size_t size)
{
    (void)head;
    return size == 0;
}

/* A server that cannot send a file sends HTML, and an object store sends XML. */
static bool is_web_page(const unsigned char *head, size_t size)
{
    size_t at = starts_with(head, size, "\xEF\xBB\xBF") ? 3 : 0;
    while (at < size && head[at] && strchr(" \t\r\n", head[at]))
        at++;
    static const char *const openings[] = {"<!", "<html", "<head", "<body", "<?xml"};
    for (size_t i = 0; i < DC_COUNT(openings); i++)
        if (starts_with(head + at, size - at, openings[i]))
            return true;
    return false;
}

static enum dc_status refuse_download(const struct dc_open_input *input, const char *what,
                                      struct dc_error *error)
{
    *input->verdict =
        dc_path_has_extension(input->path, TRACK_EXTENSIONS) ? DC_FAULTY : DC_NOT_TRACKS;
    return DC_FAIL(error, DC_ERROR_INPUT, "%s is %s. If it should hold tracks, download it again",
                   input->name, what);
}

static enum dc_status refuse_empty(const struct dc_open_input *input, struct dc_error *error)
{
    return refuse_download(input, "empty", error);
}

static enum dc_status refuse_web_page(const struct dc_open_input *input, struct dc_error *error)
{
    return refuse_download(input, "an HTML or XML page, not data", error);
}

static enum dc_status read_text(const struct dc_open_input *input, struct dc_error *error)
{
    enum dc_status status = dc_text_read(input, error);
    if (status != DC_ERROR_INPUT || *input->verdict == DC_FAULTY)
        return status;
    /* NOAA's buoydata files come with lists of drifters, which have this name. */
    if (strstr(input->path, "/dirfl"))
        *input->verdict = DC_NOT_TRACKS;
    return dc_path_has_extension(input->path, NETCDF_EXTENSIONS)
               ? refuse_download(input, "neither NetCDF nor tracks as text", error)
               : status;
}

static const struct format {
    dc_format_sniff *sniff; /* NULL takes anything */
    dc_format_read *read;
    bool can_slice;
} formats[] = {
    {dc_netcdf_sniff, dc_netcdf_read, true},  {dc_arrow_sniff, dc_arrow_read, false},
    {dc_points_sniff, dc_points_read, false}, {is_empty, refuse_empty, false},
    {is_web_page, refuse_web_page, false},    {NULL, read_text, false},
};

/* The caller closes `*stream`, whatever the result. */
static enum dc_status open_input(const struct dc_input *input, const struct dc_monitor *monitor,
                                 struct dc_stream **stream, const struct format **format,
                                 struct dc_error *error)
{
    *format = formats;
    if (input->kind == DC_INPUT_ZARR)
        return DC_OK;
    const unsigned char *head = NULL;
    size_t size = 0;
    DC_TRY(dc_stream_open(input->path, monitor, stream, error));
    DC_TRY(dc_stream_peek(*stream, DC_STREAM_PEEK_BYTES, &head, &size, error));
    while ((*format)->sniff && !(*format)->sniff(head, size))
        ++*format;
    return DC_OK;
}

enum dc_status dc_input_can_slice(const struct dc_input *input, bool *can_slice,
                                  struct dc_error *error)
{
    struct dc_stream *stream = NULL;
    const struct format *format = NULL;
    enum dc_status status = open_input(input, NULL, &stream, &format, error);
    *can_slice = status == DC_OK && format->can_slice && stream && dc_stream_is_plain_file(stream);
    dc_stream_close(stream);
    return status == DC_ERROR_INPUT ? DC_OK : status;
}

enum dc_status dc_input_visit(const struct dc_input *input, struct dc_open_input opened,
                              struct dc_error *error)
{
    const struct format *format = NULL;
    opened.name = dc_input_name(input);
    opened.path = input->path;
    opened.default_id = input->default_id;
    *opened.verdict = DC_FAULTY;
    enum dc_status status = open_input(input, opened.monitor, &opened.stream, &format, error);
    DC_THEN(status, format->read(&opened, error));
    dc_stream_close(opened.stream);
    return status;
}

static enum dc_status read_into(const struct dc_input *input, struct dc_input_piece piece,
                                const struct dc_input_options *options, struct dc_sink *sink,
                                struct dc_error *error)
{
    dc_sink_begin(sink, input, piece.input, piece.slice);
    DC_TRY(dc_sink_progress(sink, 0, error));
    struct dc_taker taker = {.sink = sink, .part = {piece.slice, piece.slice_count, false}};
    struct dc_open_input opened = {
        .options = options, .monitor = &sink->reader_monitor, .verdict = &sink->verdict};
    dc_taker_attach(&taker, &opened);
    DC_TRY(dc_input_visit(input, opened, error));
    sink->verdict = DC_FAULTY;
    return piece.slice_count == 1 ? dc_row_counts_check(&sink->counts, sink->name, error) : DC_OK;
}

/* Reads the input again, with the id that the motion of its rows has shown. */
static enum dc_status read_by_suggested_id(const struct dc_input *input,
                                           struct dc_input_piece piece, struct dc_sink *sink,
                                           struct dc_error *error)
{
    char name[sizeof sink->suggested_id];
    struct dc_input_options options = *sink->options;
    options.id_var = memcpy(name, sink->suggested_id, sizeof name);
    DC_TRY(read_into(input, piece, &options, sink, error));
    if (strcmp(name, DC_NO_ID_NAME) == 0)
        dc_monitor_note(&sink->reader_monitor, DC_NOTE_WARNING,
                        "%s: its ids only number the rows or measure something, so by their motion "
                        "they are read as one "
                        "drifter. --id-var overrules that",
                        sink->name);
    else
        dc_monitor_note(&sink->reader_monitor, DC_NOTE_WARNING,
                        "%s: by the motion of the rows, \"%s\" is taken as the drifter's id. "
                        "--id-var names another",
                        sink->name, name);
    return DC_OK;
}

enum dc_status dc_piece_read(const struct dc_input *input, struct dc_input_piece piece,
                             struct dc_sink *sink, struct dc_error *error)
{
    uint64_t spooled_bytes = dc_spool_size(sink->spool);
    size_t note_count = sink->notes->count;
    enum dc_status status = read_into(input, piece, sink->options, sink, error);
    if (status == DC_ERROR_INPUT && sink->suggested_id[0] && input->kind != DC_INPUT_PIPE) {
        DC_TRY(dc_spool_take_back(sink->spool, spooled_bytes, error));
        dc_file_notes_truncate(sink->notes, note_count);
        status = read_by_suggested_id(input, piece, sink, error);
    }
    if (status == DC_OK)
        return dc_sink_end(sink, error);
    bool passed_over = sink->verdict != DC_FAULTY && input->in_folder;
    if (status != DC_ERROR_INPUT || (!passed_over && !sink->options->skip_bad_files))
        return status;
    DC_TRY(dc_spool_take_back(sink->spool, spooled_bytes, error));
    return dc_file_notes_add(sink->notes, piece.input,
                             passed_over && sink->verdict == DC_NOT_TRACKS ? DC_FILE_PASSED_OVER
                                                                           : DC_FILE_FAULT,
                             error->message);
}
