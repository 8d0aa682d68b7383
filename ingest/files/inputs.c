#include "ingest/files/inputs.h"

#include "base/memory.h"
#include "base/string_set.h"
#include "ingest/files/lines.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

/* Returns where the part of `path` that ends at `end` starts. */
static size_t part_start(const char *path, size_t end)
{
    while (end > 0 && path[end - 1] != '/')
        end--;
    return end;
}

static size_t length_without_gz(const char *path)
{
    size_t length = strlen(path);
    return length > 3 && strcasecmp(path + length - 3, ".gz") == 0 ? length - 3 : length;
}

static size_t extension_start(const char *path)
{
    size_t end = length_without_gz(path);
    size_t start = part_start(path, end);
    for (size_t at = end; at > start + 1; at--)
        if (path[at - 1] == '.')
            return at - 1;
    return end;
}

bool dc_path_has_extension(const char *path, const char *extensions)
{
    size_t start = extension_start(path);
    size_t length = length_without_gz(path) - start;
    for (const char *at = strchr(extensions, '.'); at && length > 0; at = strchr(at + 1, '.'))
        if (strncasecmp(at, path + start, length) == 0 && at[length] == ' ')
            return true;
    return false;
}

static bool is_url(const char *path)
{
    const char *mark = strstr(path, "://");
    return mark && mark > path && strchr(path, '/') == mark + 1;
}

enum id_detail {
    STEM,
    FOLDER_AND_STEM,
    WHOLE_PATH,
};

static char *make_id(const char *path, enum id_detail detail)
{
    if (strcmp(path, "-") == 0)
        return dc_text_copy(detail == STEM ? "stdin" : path);
    if (detail == WHOLE_PATH)
        return dc_text_copy(path);
    size_t end = extension_start(path);
    size_t start = part_start(path, end);
    if (detail == FOLDER_AND_STEM && start > 0)
        start = part_start(path, start - 1);
    return dc_text_format("%.*s", (int)(end - start), path + start);
}

/* Takes away every id that two files share. */
static enum dc_status drop_shared_ids(struct dc_input_list *files)
{
    struct dc_string_set set = {0};
    uint32_t *numbers = dc_alloc(files->count, sizeof *numbers);
    uint32_t *uses = dc_alloc_zero(files->count, sizeof *uses);
    enum dc_status status = DC_ALLOCATED(numbers && uses);
    for (size_t i = 0; i < files->count && status == DC_OK; i++) {
        const char *id = files->items[i].default_id;
        status = dc_string_set_add(&set, id, strlen(id), &numbers[i]);
        if (status == DC_OK)
            uses[numbers[i]]++;
    }
    for (size_t i = 0; i < files->count && status == DC_OK; i++) {
        if (uses[numbers[i]] > 1) {
            free(files->items[i].default_id);
            files->items[i].default_id = NULL;
        }
    }
    free(uses);
    free(numbers);
    dc_string_set_free(&set);
    return status;
}

/* A default id is the name without its extension, with its folder in front if another has the same,
 * or else the whole path. */
static enum dc_status name_drifters(struct dc_input_list *files)
{
    for (int detail = STEM; detail <= WHOLE_PATH; detail++) {
        for (size_t i = 0; i < files->count; i++) {
            struct dc_input *file = &files->items[i];
            if (!file->default_id)
                file->default_id = make_id(file->path, (enum id_detail)detail);
            DC_TRY(DC_ALLOCATED(file->default_id));
        }
        if (detail < WHOLE_PATH)
            DC_TRY(drop_shared_ids(files));
    }
    return DC_OK;
}

/* These belong to a Shapefile, a GeoPackage or a plot. */
#define COMPANION_EXTENSIONS                                                                       \
    " .shx .dbf .prj .cpg .qix .qml .qmd .sbn .sbx .gpkg-wal .gpkg-shm .png .svg "

struct search {
    struct dc_found_inputs *inputs;
    struct dc_search_rules rules;
    size_t argument; /* that is being followed, or 0 unless they are kept apart */
    const struct dc_monitor *monitor;
    struct dc_input_list folders; /* to be listed */
    struct dc_string_set seen_folders;
    size_t passed_count;
    struct dc_error first_passed;
};

static void free_list(struct dc_input_list *list)
{
    for (size_t i = 0; i < list->count; i++) {
        free(list->items[i].path);
        free(list->items[i].default_id);
    }
    free(list->items);
    *list = (struct dc_input_list){0};
}

static enum dc_status append(const struct search *search, struct dc_input_list *list,
                             const char *path, enum dc_input_kind kind, bool in_folder,
                             const struct stat *status)
{
    DC_TRY(DC_RESERVE(list->items, list->capacity, list->count + 1));
    char *copy = dc_text_copy(path);
    DC_TRY(DC_ALLOCATED(copy));
    for (size_t length = strlen(copy); length > 1 && copy[length - 1] == '/';)
        copy[--length] = '\0';
    list->items[list->count++] = (struct dc_input){
        .path = copy,
        .kind = kind,
        .in_folder = in_folder,
        .argument = search->argument,
        .bytes = kind == DC_INPUT_FILE ? (uint64_t)status->st_size : 0,
        .device = status->st_dev,
        .inode = status->st_ino,
    };
    return DC_OK;
}

static enum dc_status add_missing(struct search *search, const char *path, int cause,
                                  struct dc_error *error)
{
    if (is_url(path))
        return DC_FAIL(error, DC_ERROR_INPUT,
                       "%s is a URL, and driftcover never uses the network. Download it, or use a "
                       "pipe: curl -fsSL 'URL' | driftcover cluster - -o out.gpkg",
                       path);
    if (!search->rules.keep_missing)
        return DC_FAIL(error, DC_ERROR_INPUT, "%s: %s. Check the path and its permissions", path,
                       strerror(cause));
    const struct stat nothing = {0};
    return append(search, &search->inputs->files, path, DC_INPUT_MISSING, false, &nothing);
}

static void pass_over(struct search *search, const char *path)
{
    if (search->passed_count++ == 0 || strcmp(path, search->first_passed.message) < 0)
        dc_error_set(&search->first_passed, "%s", path);
}

/* A result that is a Shapefile, NAME.shp, has its run table in NAME_run.csv. */
static bool is_run_table(const char *path)
{
    char lines[PATH_MAX];
    size_t stem = strlen(path) - DC_MIN(strlen(path), strlen("_run.csv"));
    (void)snprintf(lines, sizeof lines, "%.*s.shp", (int)stem, path);
    return strcmp(path + stem, "_run.csv") == 0 && access(lines, F_OK) == 0;
}

/* Leaving these out lets a result be written, and written again, into the folder of its inputs. */
static bool is_map_file(const struct search *search, const char *path)
{
    return dc_path_has_extension(path, COMPANION_EXTENSIONS) || is_run_table(path) ||
           (dc_path_has_extension(path, " .gpkg .shp ") && search->rules.is_map(path));
}

static enum dc_status add_path(struct search *search, const char *path, bool in_folder,
                               struct dc_error *error)
{
    struct dc_input_list *files = &search->inputs->files;
    struct stat status;
    bool standard = strcmp(path, "-") == 0;
    if ((standard ? fstat(STDIN_FILENO, &status) : stat(path, &status)) != 0)
        return add_missing(search, path, errno, error);
    if (S_ISDIR(status.st_mode) && !standard)
        return append(search, &search->folders, path, DC_INPUT_ZARR, in_folder, &status);
    bool regular = S_ISREG(status.st_mode) && !standard;
    if (in_folder && (!regular || is_map_file(search, path))) {
        pass_over(search, path);
        return DC_OK;
    }
    return append(search, files, path, regular ? DC_INPUT_FILE : DC_INPUT_PIPE, in_folder, &status);
}

static enum dc_status add_listed_path(void *search, char *path, struct dc_error *error)
{
    return add_path(search, path, false, error);
}

static enum dc_status add_list(struct search *search, const char *path, struct dc_error *error)
{
    struct stat status;
    if (stat(path, &status) == 0)
        DC_TRY(append(search, &search->inputs->lists, path, DC_INPUT_LIST, false, &status));
    enum dc_status read = dc_list_file_read(path, search->monitor, add_listed_path, search, error);
    if (read == DC_ERROR_INPUT)
        dc_error_set(error, "@%s: %s", path, error->message);
    return read;
}

static enum dc_status add_entries(struct search *search, DIR *folder, const char *folder_path,
                                  struct dc_error *error)
{
    for (;;) {
        DC_TRY(dc_monitor_check(search->monitor, error));
        errno = 0;
        const struct dirent *entry = readdir(folder);
        if (!entry)
            return errno ? add_missing(search, folder_path, errno, error) : DC_OK;
        if (strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0)
            continue;
        char *path = dc_text_format("%s/%s", folder_path, entry->d_name);
        enum dc_status status = DC_ALLOCATED(path);
        if (path && entry->d_name[0] == '.')
            pass_over(search, path);
        else if (path)
            status = add_path(search, path, true, error);
        free(path);
        DC_TRY(status);
    }
}

static bool is_zarr(DIR *folder)
{
    static const char *const marks[] = {".zgroup", ".zmetadata", "zarr.json"};
    for (size_t i = 0; i < DC_COUNT(marks); i++)
        if (faccessat(dirfd(folder), marks[i], F_OK, 0) == 0)
            return true;
    return false;
}

/* Gives equal numbers to the names of one file. */
static enum dc_status identify(struct dc_string_set *set, const struct dc_input *input,
                               uint32_t *number)
{
    if (input->kind == DC_INPUT_MISSING)
        return dc_string_set_add(set, input->path, strlen(input->path), number);
    char key[64];
    (void)snprintf(key, sizeof key, "//%jx:%jx:%zx", (uintmax_t)input->device,
                   (uintmax_t)input->inode, input->argument);
    return dc_string_set_add(set, key, strlen(key), number);
}

static enum dc_status add_folder(struct search *search, struct dc_input input,
                                 struct dc_error *error)
{
    search->argument = input.argument;
    size_t known = search->seen_folders.count;
    uint32_t number = 0;
    DC_TRY(identify(&search->seen_folders, &input, &number));
    if (number < known)
        return DC_OK;
    DIR *folder = opendir(input.path);
    if (!folder)
        return add_missing(search, input.path, errno, error);
    const struct stat identity = {.st_dev = input.device, .st_ino = input.inode};
    enum dc_status status = is_zarr(folder) ? append(search, &search->inputs->files, input.path,
                                                     DC_INPUT_ZARR, input.in_folder, &identity)
                                            : add_entries(search, folder, input.path, error);
    (void)closedir(folder);
    return status;
}

static int compare_paths(const void *first, const void *second)
{
    const struct dc_input *a = first, *b = second;
    int order = strcmp(a->path, b->path);
    return order ? order : DC_ORDER(a->argument, b->argument);
}

/* Sorts the files and keeps the first name of each. */
static enum dc_status keep_each_once(struct dc_input_list *files)
{
    qsort(files->items, files->count, sizeof *files->items, compare_paths);
    struct dc_string_set set = {0};
    enum dc_status status = DC_OK;
    size_t kept = 0;
    for (size_t i = 0; i < files->count; i++) {
        struct dc_input file = files->items[i];
        uint32_t number = 0;
        DC_THEN(status, identify(&set, &file, &number));
        if (status == DC_OK && number < kept) {
            files->items[number].in_folder &= file.in_folder;
            free(file.path);
        } else {
            files->items[kept++] = file;
        }
    }
    files->count = kept;
    dc_string_set_free(&set);
    return status;
}

static enum dc_status find(struct search *search, const char *const *arguments, size_t count,
                           struct dc_error *error)
{
    if (count == 0)
        return DC_FAIL(error, DC_ERROR_USAGE, "no input. Name a file, a folder, @LIST or -");
    for (size_t i = 0; i < count; i++) {
        search->argument = search->rules.by_argument ? i : 0;
        DC_TRY(arguments[i][0] == '@' ? add_list(search, arguments[i] + 1, error)
                                      : add_path(search, arguments[i], false, error));
    }
    for (size_t i = 0; i < search->folders.count; i++)
        DC_TRY(add_folder(search, search->folders.items[i], error));
    if (search->passed_count > 0)
        dc_monitor_note(search->monitor, DC_NOTE_INFO,
                        "passed over %zu hidden, special or map file%s, such as %s",
                        search->passed_count, search->passed_count == 1 ? "" : "s",
                        search->first_passed.message);
    struct dc_input_list *files = &search->inputs->files;
    if (files->count == 0)
        return DC_FAIL(error, DC_ERROR_INPUT, "%s%s: there are no files to read. Check the path",
                       arguments[0], count > 1 ? " and the other inputs" : "");
    DC_TRY(keep_each_once(files));
    return name_drifters(files);
}

enum dc_status dc_inputs_find(const char *const *arguments, size_t argument_count,
                              struct dc_search_rules rules, const struct dc_monitor *monitor,
                              struct dc_found_inputs *inputs, struct dc_error *error)
{
    struct search search = {.inputs = inputs, .rules = rules, .monitor = monitor};
    enum dc_status status = find(&search, arguments, argument_count, error);
    free_list(&search.folders);
    dc_string_set_free(&search.seen_folders);
    return status;
}

void dc_inputs_free(struct dc_found_inputs *inputs)
{
    free_list(&inputs->files);
    free_list(&inputs->lists);
}

static const struct dc_input *find_in(const struct dc_input_list *list, const struct stat *status)
{
    for (size_t i = 0; i < list->count; i++)
        if (list->items[i].device == status->st_dev && list->items[i].inode == status->st_ino)
            return &list->items[i];
    return NULL;
}

const struct dc_input *dc_inputs_holding(const struct dc_found_inputs *inputs, const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0)
        return NULL;
    const struct dc_input *file = find_in(&inputs->files, &status);
    return file ? file : find_in(&inputs->lists, &status);
}

const char *dc_input_name(const struct dc_input *input)
{
    return strcmp(input->path, "-") == 0 ? "standard input" : input->path;
}
