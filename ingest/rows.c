#include "ingest/rows.h"

#include "base/memory.h"
#include "ingest/archive_parts.h"
#include "ingest/files/expand.h"
#include "ingest/read_input.h"

#include <errno.h>
#include <netcdf.h>
#include <stdio.h>
#include <string.h>

#define LABEL_NAME "center_id"

struct visit {
    struct dc_taker taker; /* first, since it answers the questions about text */
    const struct dc_monitor *monitor;
    struct dc_byte_buffer *names;
    struct dc_row_labels *labels;
    const char *path, *name;
    FILE *csv;

    /* Of the positions, if the input is one table of arrays. */
    int table_count, ndims;
    char dimensions[DC_MOST_DIMS][DC_NAME_BYTES];
    size_t lengths[DC_MOST_DIMS];
};

enum dc_status dc_rows_check_input(const struct dc_archive *archive, struct dc_error *error)
{
    const struct dc_input_list *files = &archive->inputs.files;
    if (files->count != 1)
        return DC_FAIL(error, DC_ERROR_USAGE, "%zu inputs are named. Name one file", files->count);
    if (files->items[0].kind == DC_INPUT_PIPE)
        return DC_FAIL(error, DC_ERROR_INPUT, "%s cannot be read twice. Save it as a file",
                       dc_input_name(&files->items[0]));
    return DC_OK;
}

static enum dc_status visit_tables(const struct dc_archive *archive, struct visit *visit,
                                   enum dc_status (*take)(void *, struct dc_table *,
                                                          struct dc_error *),
                                   struct dc_error *error)
{
    enum dc_verdict verdict = DC_FAULTY;
    struct dc_open_input opened = {.options = archive->options, .verdict = &verdict};
    DC_TRY(dc_rows_check_input(archive, error));
    dc_taker_attach(&visit->taker, &opened);
    opened.take = take;
    visit->monitor = archive->monitor;
    return dc_input_visit(&archive->inputs.files.items[0], opened, error);
}

static enum dc_status list_columns(void *context, struct dc_table *table, struct dc_error *error)
{
    struct dc_byte_buffer *names = ((struct visit *)context)->names;
    struct dc_roles roles;
    DC_TRY(dc_roles_find(&roles, table, error));
    dc_roles_want(&roles);
    bool packed = true;
    for (enum dc_role role = DC_ROLE_ID; role <= DC_ROLE_LAT; role++)
        if (dc_roles_have(&roles, role)) {
            packed &= dc_pack_text(names, roles.of[role].column->name) == DC_OK;
            roles.of[role].column->want = 0;
        }
    for (int pass = 0; pass < 2; pass++)
        for (struct dc_column *column = table->columns; column < table->columns + table->count;
             column++) {
            bool may_be_id = dc_roles_check_id(&roles) && !column->is_real &&
                             !dc_roles_use(&roles, column) && dc_roles_may_be_id(&roles, column);
            if (pass == 0 ? column->want : !column->want && (column->is_structure || may_be_id))
                packed &= dc_pack_text(names, column->name) == DC_OK;
        }
    return DC_ALLOCATED(packed);
}

enum dc_status dc_rows_list_columns(const struct dc_archive *archive, struct dc_byte_buffer *names,
                                    struct dc_error *error)
{
    return visit_tables(archive, &(struct visit){.names = names}, list_columns, error);
}

static enum dc_status fail_to_write(const struct visit *visit, const char *cause,
                                    struct dc_error *error)
{
    return DC_FAIL(error, DC_ERROR_OUTPUT,
                   "cannot write %s: %s. Check the folder's permissions and free space, and that "
                   "its path has no backslash",
                   visit->name, cause);
}

/* A spreadsheet would run text that starts as a formula does. In a table of text it is left as the
 * user has it. */
static void write_cell(FILE *file, const struct dc_table *table, struct dc_cell cell,
                       char separator)
{
    double unused = 0;
    bool is_formula = !table->separator && cell.length > 0 && strchr("=@+-", cell.text[0]) &&
                      !dc_cell_number(cell, &unused);
    bool quoted = false;
    for (size_t i = 0; i < cell.length; i++)
        quoted |= cell.text[i] == separator || cell.text[i] == '"' || cell.text[i] == '\n' ||
                  cell.text[i] == '\r';
    (void)fputs(quoted ? "\"" : "", file);
    (void)fputs(is_formula ? "'" : "", file);
    for (size_t i = 0; i < cell.length; i++) {
        if (cell.text[i] == '"')
            (void)putc('"', file);
        (void)putc(cell.text[i], file);
    }
    (void)fputs(quoted ? "\"" : "", file);
    (void)putc(separator, file);
}

/* Units that are not in the names keep their row, but a binary file gets only those of its times.
 */
static void write_header(FILE *file, const struct dc_table *table, char separator)
{
    bool has_units = false;
    for (int line = 0; line <= has_units; line++) {
        for (const struct dc_column *column = table->columns;
             column < table->columns + table->count; column++) {
            bool apart = !strstr(column->name, column->units);
            char text[DC_NAME_BYTES + DC_ATTRIBUTE_BYTES + 4];
            (void)snprintf(text, sizeof text,
                           apart && !table->separator && dc_time_units_have_origin(column->units)
                               ? "%s (%s)"
                               : "%s",
                           line == 0 ? column->name : column->units, column->units);
            has_units |= apart && table->separator;
            if (column->want)
                write_cell(file, table, (struct dc_cell){text, strlen(text)}, separator);
        }
        (void)fputs(line == 0 ? LABEL_NAME "\n" : "\n", file);
    }
}

static void write_batch(const struct visit *visit, struct dc_roles *roles, uint64_t first,
                        char separator)
{
    const struct dc_table *table = roles->table;
    for (roles->row = 0; roles->row < table->rows; roles->row++) {
        uint64_t row =
            visit->labels->row_count +
            (table->methods->align ? table->row_numbers[roles->row] : first + roles->row);
        for (size_t i = 0; i < table->count; i++)
            if (table->columns[i].want)
                write_cell(visit->csv, table, dc_roles_cell(roles, &table->columns[i]), separator);
        (void)fprintf(visit->csv, "%d\n",
                      row < visit->labels->count ? (int)visit->labels->of[row] : 0);
    }
}

static void keep_shape(struct visit *visit, const struct dc_table *table,
                       const struct dc_column *lon)
{
    visit->ndims = lon->ndims;
    for (int i = 0; i < lon->ndims; i++) {
        visit->lengths[i] = lon->lengths[i];
        table->methods->name_dimension(table, lon->dimensions[i], visit->dimensions[i]);
    }
    visit->labels->row_count += (uint64_t)lon->size;
}

static enum dc_status label_table(void *context, struct dc_table *table, struct dc_error *error)
{
    struct visit *visit = context;
    struct dc_roles roles;
    DC_TRY(dc_roles_find(&roles, table, error));
    bool is_netcdf = dc_path_has_extension(visit->name, " .nc .nc4 ") ||
                     (table->methods->align && !dc_path_has_extension(visit->name, " .csv "));
    visit->table_count++;
    if (is_netcdf && table->methods->align) {
        keep_shape(visit, table, roles.of[DC_ROLE_LON].column);
        return DC_OK;
    }
    char separator =
        (char)(table->separator && table->separator != DC_BLANKS ? table->separator : ',');
    if (!is_netcdf && !visit->csv && !(visit->csv = fopen(visit->path, "w")))
        return fail_to_write(visit, strerror(errno), error);
    for (struct dc_column *column = table->columns;
         !is_netcdf && column < table->columns + table->count; column++)
        column->want = column->reach == DC_NO_ROWS || strcmp(column->name, LABEL_NAME) == 0
                           ? 0
                           : DC_IF_READABLE | DC_EXACTLY;
    if (!is_netcdf)
        write_header(visit->csv, table, separator);
    table->wants_row_numbers = true;
    if (table->methods->start)
        table->methods->start(table, (struct dc_table_part){0, 1, false});
    uint64_t count = 0;
    do {
        DC_TRY(dc_monitor_check(visit->monitor, error));
        DC_TRY(table->methods->next(table, error));
        if (!is_netcdf)
            write_batch(visit, &roles, count, separator);
        count += table->rows;
    } while (table->rows > 0);
    visit->labels->row_count += count;
    visit->ndims = -1;
    return DC_OK;
}

static int put_labels(int file, const struct visit *visit)
{
    static const char meaning[] = "the lowest center that the fix lies on, or 0 for none";
    const struct dc_row_labels *labels = visit->labels;
    bool has_shape = visit->table_count == 1 && visit->ndims >= 0;
    int dimensions[DC_MOST_DIMS], variable = 0, ndims = has_shape ? visit->ndims : 1,
                                  code = NC_NOERR;
    for (int i = 0; i < ndims && code == NC_NOERR; i++)
        code =
            nc_def_dim(file, has_shape ? visit->dimensions[i] : "row",
                       has_shape ? visit->lengths[i] : (size_t)labels->row_count, &dimensions[i]);
    if (code == NC_NOERR)
        code = nc_def_var(file, LABEL_NAME, NC_INT, ndims, dimensions, &variable);
    if (code == NC_NOERR)
        code = nc_put_att_text(file, variable, "long_name", strlen(meaning), meaning);
    return code == NC_NOERR ? nc_put_var(file, variable, labels->of) : code;
}

enum dc_status dc_rows_write_labels(const struct dc_archive *archive, struct dc_row_labels *labels,
                                    const char *path, const char *name, struct dc_error *error)
{
    struct visit visit = {.labels = labels, .path = path, .name = name};
    enum dc_status status = visit_tables(archive, &visit, label_table, error);
    if (visit.csv) {
        bool failed = ferror(visit.csv);
        failed |= fclose(visit.csv) != 0;
        return status == DC_OK && failed ? fail_to_write(&visit, strerror(errno), error) : status;
    }
    DC_TRY(status);
    DC_TRY(dc_row_labels_extend(labels, (size_t)labels->row_count));
    int file = -1;
    /* NetCDF would take a backslash for a slash, and write elsewhere. */
    int code = strchr(path, '\\') ? EINVAL : nc_create(path, NC_NETCDF4, &file);
    if (code == NC_NOERR) {
        code = put_labels(file, &visit);
        int closed = nc_close(file);
        code = code == NC_NOERR ? closed : code;
    }
    return code == NC_NOERR ? DC_OK : fail_to_write(&visit, nc_strerror(code), error);
}

enum dc_status dc_row_labels_extend(struct dc_row_labels *labels, size_t count)
{
    DC_TRY(DC_RESERVE(labels->of, labels->capacity, count));
    while (labels->count < count)
        labels->of[labels->count++] = 0;
    return DC_OK;
}
