#include "tests/support/scratch.h"

#include <check.h>
#include <dirent.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static char scratch_folder[1024];
static pid_t owner;

static int remove_entry(const char *path, const struct stat *facts, int kind, struct FTW *place)
{
    (void)facts, (void)kind, (void)place;
    return remove(path);
}

void scratch_remove(void)
{
    if (owner == getpid())
        (void)nftw(scratch_folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

const char *scratch_path(const char *name)
{
    static char paths[32][2048];
    static size_t calls;
    if (owner == 0) {
        const char *parent = getenv("TMPDIR");
        (void)snprintf(scratch_folder, sizeof scratch_folder, "%s/driftcover-test-XXXXXX",
                       parent ? parent : "/tmp");
        ck_assert_ptr_nonnull(mkdtemp(scratch_folder));
        owner = getpid();
        ck_assert_int_eq(atexit(scratch_remove), 0);
    }
    char *path = paths[calls++ % 32];
    (void)snprintf(path, sizeof paths[0], "%s%s%s", scratch_folder, *name ? "/" : "", name);
    return path;
}

const char *scratch_write(const char *name, const void *bytes, size_t size)
{
    const char *path = scratch_path(name);
    FILE *file = fopen(path, "wb");
    ck_assert_ptr_nonnull(file);
    ck_assert_uint_eq(fwrite(bytes, 1, size, file), size);
    ck_assert_int_eq(fclose(file), 0);
    return path;
}

const char *scratch_write_text(const char *name, const char *text)
{
    return scratch_write(name, text, strlen(text));
}

char *read_whole_file(const char *path)
{
    struct stat info;
    ck_assert_msg(stat(path, &info) == 0, "no %s", path);
    char *text = calloc((size_t)info.st_size + 1, 1);
    FILE *file = fopen(path, "rb");
    ck_assert(text && file);
    ck_assert_uint_eq(fread(text, 1, (size_t)info.st_size, file), (size_t)info.st_size);
    ck_assert_int_eq(fclose(file), 0);
    return text;
}

void assert_file_holds(const char *path, const char *text)
{
    char *found = read_whole_file(path);
    ck_assert_str_eq(found, text);
    free(found);
}

size_t count_entries(const char *folder)
{
    DIR *listing = opendir(folder);
    ck_assert_ptr_nonnull(listing);
    size_t count = 0;
    for (const struct dirent *entry; (entry = readdir(listing));)
        count += strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0;
    ck_assert_int_eq(closedir(listing), 0);
    return count;
}
