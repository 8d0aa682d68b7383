#include "ingest/rows.h"

#include "base/memory.h"
#include "base/temp_file.h"
#include "ingest/archive_parts.h"
#include "ingest/columns/id_check.h"

#include <errno.h>
#include <netcdf.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define LABEL_NAME "center_id"

/* A table that comes by time step has a drifter's rows in a page for each step, so small pages let
 * more steps stay in memory. */
#define PAGE_ROWS 512
/* So many labels go to NetCDF in one call. The number changes no result. */
#define SLAB_ROWS ((size_t)1 << 20)

struct dc_label_page {
    uint64_t number;
    bool is_changed;
    int32_t labels[PAGE_ROWS];
};

enum dc_status dc_row_labels_create(struct dc_row_labels *labels, const char *folder,
                                    size_t slot_count)
{
    *labels = (struct dc_row_labels){
        folder, dc_alloc_zero(slot_count, sizeof(struct dc_label_page *)), .file = -1};
    DC_TRY(DC_ALLOCATED(labels->slots));
    labels->slot_count = slot_count;
    return DC_OK;
}

void dc_row_labels_free(struct dc_row_labels *labels)
{
    if (labels->file_pages > 0)
        (void)close(labels->file);
    for (size_t slot = 0; slot < labels->slot_count; slot++)
        free(labels->slots[slot]);
    free((void *)labels->slots);
}

static enum dc_status save_page(struct dc_row_labels *labels, struct dc_label_page *page,
                                struct dc_error *error)
{
    if (labels->file_pages == 0)
        DC_TRY(dc_temp_create(labels->folder, &labels->file, NULL, error));
    labels->file_pages = DC_MAX(labels->file_pages, page->number + 1);
    page->is_changed = false;
    ssize_t written = pwrite(labels->file, page->labels, sizeof page->labels,
                             (off_t)(page->number * sizeof page->labels));
    if (written == (ssize_t)sizeof page->labels)
        return DC_OK;
    return dc_temp_fail(labels->folder, "write", written < 0 ? errno : ENOSPC, 0, error);
}

/* Makes the row's page the last used. */
static enum dc_status turn_to(struct dc_row_labels *labels, uint64_t row, struct dc_error *error)
{
    uint64_t number = row / PAGE_ROWS;
    if (labels->last_used && labels->last_used->number == number)
        return DC_OK;
    struct dc_label_page **slot = &labels->slots[number % labels->slot_count];
    bool is_new = !*slot;
    if (is_new)
        *slot = dc_alloc_zero(1, sizeof **slot);
    struct dc_label_page *page = labels->last_used = *slot;
    DC_TRY(DC_ALLOCATED(page));
    if (!is_new && page->number == number)
        return DC_OK;
    if (page->is_changed)
        DC_TRY(save_page(labels, page, error));
    page->number = number;
    if (number < labels->file_pages)
        return dc_temp_read(labels->folder, labels->file, number * sizeof page->labels,
                            page->labels, sizeof page->labels, error);
    memset(page->labels, 0, sizeof page->labels);
    return DC_OK;
}

enum dc_status dc_row_labels_offer(struct dc_row_labels *labels, uint64_t row, int32_t label,
                                   struct dc_error *error)
{
    DC_TRY(turn_to(labels, row, error));
    int32_t *own = &labels->last_used->labels[row % PAGE_ROWS];
    labels->labelled += *own == 0;
    *own = *own == 0 ? label : DC_MIN(*own, label);
    labels->last_used->is_changed = true;
    return DC_OK;
}

enum dc_status dc_row_labels_get(struct dc_row_labels *labels, uint64_t row, int32_t *label,
                                 struct dc_error *error)
{
    DC_TRY(turn_to(labels, row, error));
    *label = labels->last_used->labels[row % PAGE_ROWS];
    return DC_OK;
}

struct visit {
    struct dc_taker taker; /* first, since it answers the questions about text */
    const struct dc_monitor *monitor;
    struct dc_byte_buffer *names;
    struct dc_row_labels *labels;
    const char *path, *name;
    FILE *csv;

    /* The shape is that of the positions if the input is one table of arrays. */
    int table_count, ndims;
    char dimensions[DC_MOST_DIMS][DC_NAME_BYTES];
    size_t lengths[DC_MOST_DIMS];
};

enum dc_status dc_archive_need_one_file(const struct dc_archive *archive, struct dc_error *error)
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
    DC_TRY(dc_archive_need_one_file(archive, error));
    dc_taker_attach(&visit->taker, &opened);
    opened.take = take;
    visit->monitor = archive->monitor;
    return dc_input_visit(&archive->inputs.files.items[0], opened, error);
}

/* The id, time and position come first, then the others that have a role, and last those that the
 * layout or the check of the id may need. */
static enum dc_status list_columns(void *context, struct dc_table *table, struct dc_error *error)
{
    struct dc_byte_buffer *names = ((struct visit *)context)->names;
    struct dc_roles roles;
    DC_TRY(dc_roles_find(&roles, table, error));
    dc_roles_want(&roles);

    for (enum dc_role role = DC_ROLE_ID; role <= DC_ROLE_LAT; role++)
        if (dc_roles_have(&roles, role)) {
            DC_TRY(dc_pack_text(names, roles.of[role].column->name));
            roles.of[role].column->want = 0;
        }
    for (int pass = 0; pass < 2; pass++)
        for (struct dc_column *column = table->columns; column < table->columns + table->count;
             column++) {
            bool may_be_id = dc_id_is_in_doubt(&roles) && !column->is_real &&
                             !dc_roles_use(&roles, column) && dc_column_may_be_id(&roles, column);
            if (pass == 0 ? column->want : !column->want && (column->is_structure || may_be_id))
                DC_TRY(dc_pack_text(names, column->name));
        }
    return DC_OK;
}

enum dc_status dc_archive_list_columns(const struct dc_archive *archive,
                                       struct dc_byte_buffer *names, struct dc_error *error)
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

/* A spreadsheet would run text that starts as a formula does, so that gets a ' in front. A table
 * that was text already is left as the user has it. */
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

/* Writes the names, and a row of units if a table of text had one. Of a binary file only the units
 * of times are needed, and those join the names. */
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

static enum dc_status write_batch(const struct visit *visit, struct dc_roles *roles, uint64_t first,
                                  char separator, struct dc_error *error)
{
    const struct dc_table *table = roles->table;
    for (roles->row = 0; roles->row < table->rows; roles->row++) {
        uint64_t row =
            visit->labels->row_count +
            (table->methods->align ? table->row_numbers[roles->row] : first + roles->row);
        for (size_t i = 0; i < table->count; i++)
            if (table->columns[i].want)
                write_cell(visit->csv, table, dc_roles_cell(roles, &table->columns[i]), separator);
        int32_t label = 0;
        DC_TRY(dc_row_labels_get(visit->labels, row, &label, error));
        (void)fprintf(visit->csv, "%d\n", (int)label);
    }
    return DC_OK;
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
            DC_TRY(write_batch(visit, &roles, count, separator, error));
        count += table->rows;
    } while (table->rows > 0);
    visit->labels->row_count += count;
    visit->ndims = -1;
    return DC_OK;
}

static enum dc_status check_netcdf(const struct visit *visit, int code, struct dc_error *error)
{
    return code == NC_NOERR ? DC_OK : fail_to_write(visit, nc_strerror(code), error);
}

static int define_labels(int file, const struct visit *visit, int *variable)
{
    static const char meaning[] = "the lowest center that the fix lies on, or 0 for none";
    int dimensions[DC_MOST_DIMS], old_mode = 0, code = nc_set_fill(file, NC_NOFILL, &old_mode);
    for (int i = 0; i < visit->ndims && code == NC_NOERR; i++)
        code = nc_def_dim(file, visit->dimensions[i], visit->lengths[i], &dimensions[i]);
    if (code == NC_NOERR)
        code = nc_def_var(file, LABEL_NAME, NC_INT, visit->ndims, dimensions, variable);
    return code == NC_NOERR
               ? nc_put_att_text(file, *variable, "long_name", strlen(meaning), meaning)
               : code;
}

/* Finds the largest slab of the array that starts at `row` and has at most SLAB_ROWS. Returns its
 * size.  */
static size_t find_slab(const struct visit *visit, uint64_t row, size_t *start, size_t *count)
{
    size_t size = 1;
    bool is_whole = true;
    for (int i = visit->ndims - 1; i >= 0; row /= visit->lengths[i--]) {
        start[i] = (size_t)(row % visit->lengths[i]);
        count[i] = is_whole ? DC_MIN(visit->lengths[i] - start[i], SLAB_ROWS / size) : 1;
        is_whole &= count[i] == visit->lengths[i];
        size *= count[i];
    }
    return size;
}

static enum dc_status put_labels(int file, const struct visit *visit, int32_t *slab,
                                 struct dc_error *error)
{
    int variable = 0;
    DC_TRY(check_netcdf(visit, define_labels(file, visit, &variable), error));
    for (uint64_t row = 0; row < visit->labels->row_count;) {
        size_t start[DC_MOST_DIMS], count[DC_MOST_DIMS], size = find_slab(visit, row, start, count);
        for (size_t i = 0; i < size; i++)
            DC_TRY(dc_row_labels_get(visit->labels, row++, &slab[i], error));
        DC_TRY(check_netcdf(visit, nc_put_vara(file, variable, start, count, slab), error));
        DC_TRY(dc_monitor_check(visit->monitor, error));
    }
    return DC_OK;
}

static enum dc_status write_netcdf(struct visit *visit, struct dc_error *error)
{
    if (visit->table_count != 1 || visit->ndims < 0) {
        visit->ndims = 1;
        visit->lengths[0] = (size_t)visit->labels->row_count;
        strcpy(visit->dimensions[0], "row");
    }
    int file = -1;
    /* NetCDF would take a backslash for a slash, and write elsewhere. */
    DC_TRY(check_netcdf(
        visit, strchr(visit->path, '\\') ? EINVAL : nc_create(visit->path, NC_NETCDF4, &file),
        error));
    int32_t *slab = dc_alloc(SLAB_ROWS, sizeof *slab);
    enum dc_status status = DC_ALLOCATED(slab);
    DC_THEN(status, put_labels(file, visit, slab, error));
    free(slab);
    int code = nc_close(file);
    return status == DC_OK ? check_netcdf(visit, code, error) : status;
}

enum dc_status dc_archive_write_labels(const struct dc_archive *archive,
                                       struct dc_row_labels *labels, const char *path,
                                       const char *name, struct dc_error *error)
{
    struct visit visit = {.labels = labels, .path = path, .name = name};
    enum dc_status status = visit_tables(archive, &visit, label_table, error);
    if (!visit.csv)
        return status == DC_OK ? write_netcdf(&visit, error) : status;
    bool failed = ferror(visit.csv);
    failed |= fclose(visit.csv) != 0;
    return status == DC_OK && failed ? fail_to_write(&visit, strerror(errno), error) : status;
}
