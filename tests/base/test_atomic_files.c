#include "base/atomic_files.h"
#include "tests/support/runner.h"
#include "tests/support/scratch.h"

#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

static struct dc_error error;

/* With no text the file is only named. */
static const char *stage(struct dc_staging *staging, const char *name, const char *text)
{
    const char *temporary = NULL;
    ASSERT_OK(dc_staging_add(staging, scratch_path(name), &temporary, &error));
    if (text) {
        FILE *file = fopen(temporary, "w");
        ck_assert(file && fputs(text, file) >= 0 && fclose(file) == 0);
    }
    return temporary;
}

TEST(check_names_the_cause_and_leaves_nothing)
{
    const char *earlier = scratch_write_text("a", "old");
    ASSERT_FAILS(dc_output_check(earlier, false, &error), DC_ERROR_OUTPUT, "--overwrite");
    ASSERT_OK(dc_output_check(earlier, true, &error));
    ASSERT_OK(dc_output_check(scratch_path("b"), false, &error));
    ASSERT_FAILS(dc_output_check(scratch_path("none/b"), true, &error), DC_ERROR_OUTPUT, "Create");
    ASSERT_FAILS(dc_output_check(scratch_path("a/b"), true, &error), DC_ERROR_OUTPUT, "a/b");
    ASSERT_FAILS(dc_output_check(scratch_path(""), true, &error), DC_ERROR_OUTPUT, "a folder");
    ASSERT_FAILS(dc_output_check("", true, &error), DC_ERROR_USAGE, "empty");
    ck_assert_int_eq(mkfifo(scratch_path("pipe"), 0600), 0);
    ASSERT_FAILS(dc_output_check(scratch_path("pipe"), true, &error), DC_ERROR_OUTPUT, "a pipe");
    ck_assert_uint_eq(count_entries(scratch_path("")), 2);
}

TEST(commit_replaces_adds_and_removes_together)
{
    scratch_write_text("replaced", "old");
    scratch_write_text("stale", "old");
    scratch_write_text("other", "kept");
    struct dc_staging staging = {.overwrite = true};
    ASSERT_OK(dc_staging_make_folder(&staging, scratch_path("new"), &error));
    stage(&staging, "replaced", "one");
    stage(&staging, "new/added", "two");
    stage(&staging, "stale", NULL);
    assert_file_holds(scratch_path("replaced"), "old");
    ASSERT_OK(dc_staging_commit(&staging, &error));
    dc_staging_discard(&staging);
    assert_file_holds(scratch_path("replaced"), "one");
    assert_file_holds(scratch_path("new/added"), "two");
    assert_file_holds(scratch_path("other"), "kept");
    ck_assert_uint_eq(count_entries(scratch_path("")), 3);
    ck_assert_uint_eq(count_entries(scratch_path("new")), 1);
}

TEST(discard_leaves_no_trace)
{
    struct dc_staging staging = {0};
    ASSERT_OK(dc_staging_make_folder(&staging, scratch_path("new"), &error));
    stage(&staging, "new/a", "one");
    stage(&staging, "b", "two");
    dc_staging_discard(&staging);
    ck_assert_uint_eq(count_entries(scratch_path("")), 0);
}

TEST(a_failed_rename_brings_every_earlier_file_back)
{
    scratch_write_text("replaced", "old");
    scratch_write_text("stale", "older");
    scratch_write_text("blocked", "oldest");
    struct dc_staging staging = {.overwrite = true};
    stage(&staging, "replaced", "one");
    stage(&staging, "stale", NULL);
    stage(&staging, "added", "two");
    const char *blocker = stage(&staging, "blocked", NULL);
    ck_assert_int_eq(mkdir(blocker, 0700), 0); /* a folder cannot be renamed onto a file */
    ASSERT_FAILS(dc_staging_commit(&staging, &error), DC_ERROR_OUTPUT, "blocked");
    ck_assert_int_eq(rmdir(blocker), 0);
    dc_staging_discard(&staging);
    assert_file_holds(scratch_path("replaced"), "old");
    assert_file_holds(scratch_path("stale"), "older");
    assert_file_holds(scratch_path("blocked"), "oldest");
    ck_assert_uint_eq(count_entries(scratch_path("")), 3);
}

TEST(a_file_that_appears_meanwhile_is_spared)
{
    struct dc_staging staging = {0};
    stage(&staging, "a", "mine");
    scratch_write_text("a", "theirs");
    ASSERT_FAILS(dc_staging_commit(&staging, &error), DC_ERROR_OUTPUT, "exists already");
    dc_staging_discard(&staging);
    assert_file_holds(scratch_path("a"), "theirs");
}

TEST(one_name_cannot_serve_two_outputs)
{
    struct dc_staging staging = {0};
    const char *temporary = stage(&staging, "a", "one");
    ASSERT_FAILS(dc_staging_add(&staging, scratch_path("./a"), &temporary, &error), DC_ERROR_USAGE,
                 "two outputs");
    dc_staging_discard(&staging);
}

TEST(same_file_sees_through_links)
{
    const char *file = scratch_write_text("a", "x");
    ck_assert_int_eq(symlink(file, scratch_path("link")), 0);
    ck_assert(dc_same_file(file, scratch_path("link")));
    ck_assert(!dc_same_file(file, scratch_write_text("b", "x")));
    ck_assert(!dc_same_file(scratch_path("none"), scratch_path("none")));
}
