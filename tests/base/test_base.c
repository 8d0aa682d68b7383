#include "base/memory.h"
#include "base/parallel.h"
#include "base/random.h"
#include "base/sort.h"
#include "tests/support/failing_allocator.h"
#include "tests/support/runner.h"

#include <math.h>
#include <stdatomic.h>
#include <string.h>

TEST(a_size_that_overflows_gets_no_memory)
{
    ck_assert_ptr_null(dc_alloc(SIZE_MAX / 4 + 2, 4));
}

TEST(an_array_that_cannot_grow_stays_as_it_was)
{
    int *items = NULL;
    size_t capacity = 0;
    ck_assert(DC_RESERVE(items, capacity, 1) == DC_OK);
    items[0] = 7;
    size_t before = capacity;
    fail_allocation_after(0);
    ck_assert(DC_RESERVE(items, capacity, before + 1) != DC_OK);
    ck_assert(allocation_failed() && capacity == before && items[0] == 7);
    free(items);
}

TEST(a_message_can_wrap_itself)
{
    struct dc_error error;
    dc_error_set(&error, "cause %d", 1);
    ck_assert_int_eq(DC_FAIL(&error, DC_ERROR_INPUT, "file: %s", error.message), DC_ERROR_INPUT);
    ck_assert_str_eq(error.message, "file: cause 1");
}

TEST(random_numbers_are_those_of_splitmix64)
{
    struct dc_random random = {0};
    ck_assert_uint_eq(dc_random_next(&random), 0xE220A8397B1DCDAFU);
    ck_assert_uint_eq(dc_random_next(&random), 0x6E789E6AA1B965F4U);
}

static enum dc_status count_and_fail_late(void *runs, size_t index, int worker,
                                          struct dc_error *error)
{
    (void)worker;
    ((int *)runs)[index]++;
    return index < 100 ? DC_OK : DC_FAIL(error, DC_ERROR_INPUT, "task %zu", index);
}

TEST_LOOP(a_parallel_loop_runs_each_task_once_and_reports_the_first_failure, 1, 5)
{
    int runs[200] = {0};
    struct dc_error error;
    struct dc_loop loop = {_i, NULL, NULL};
    ASSERT_OK(dc_parallel_for(loop, 100, count_and_fail_late, runs, &error));
    ck_assert_int_eq(dc_parallel_for(loop, 200, count_and_fail_late, runs, &error), DC_ERROR_INPUT);
    ck_assert_str_eq(error.message, "task 100");
    for (size_t i = 0; i < 100; i++)
        ck_assert_int_eq(runs[i], 2);
}

static int compare_keyed(const void *first, const void *second)
{
    const struct dc_keyed *a = first, *b = second;
    double x = dc_number_of(a->key), y = dc_number_of(b->key);
    return x != y ? (x > y) - (x < y) : (a->value > b->value) - (a->value < b->value);
}

/* With many equal keys or none, of one sign or both, and in each range of counts. */
TEST_LOOP(keys_sort_as_their_numbers_do_and_equals_keep_their_order, 0, 4)
{
    static struct dc_keyed items[1000], spare[1000], plain[1000];
    struct dc_random random = {(uint64_t)_i};
    for (size_t count = 0; count < DC_COUNT(items); count += 1 + count / 20) {
        uint32_t kinds = 1 + dc_random_below(&random, _i % 2 ? 9 : 1000000);
        for (size_t i = 0; i < count; i++) {
            double number = 0.1 + dc_random_below(&random, kinds) - (_i < 2 ? 0 : kinds / 2.0);
            items[i] = plain[i] = (struct dc_keyed){dc_key_of(number), i};
            if (dc_number_of(items[i].key) != number)
                ck_abort_msg("%g does not come back", number);
        }
        dc_sort_keyed(items, spare, count);
        qsort(plain, count, sizeof *plain, compare_keyed);
        ck_assert(memcmp(items, plain, count * sizeof *items) == 0);
    }
}

struct mapped {
    size_t taken, fails_at;
    atomic_size_t made_bytes;
    size_t taken_bytes;
};

/* Some results are empty, most have an odd size, and together they fill many waves. */
static size_t size_of_result(size_t index)
{
    return index % 5 == 0 ? 0 : index * 7919 % 100003;
}

static enum dc_status make_result(void *context, size_t index, int worker,
                                  struct dc_byte_buffer *made, struct dc_error *error)
{
    (void)worker, (void)error;
    struct mapped *mapped = context;
    unsigned char *bytes = dc_byte_buffer_extend(made, size_of_result(index));
    DC_TRY(DC_ALLOCATED(bytes));
    memset(bytes, (int)(index % 256), size_of_result(index));
    mapped->made_bytes += size_of_result(index);
    return DC_OK;
}

static enum dc_status take_result(void *context, size_t index, struct dc_byte_view made,
                                  struct dc_error *error)
{
    struct mapped *mapped = context;
    const unsigned char *bytes = made.bytes;
    ck_assert_uint_eq(index, mapped->taken++);
    ck_assert_uint_eq(made.size, size_of_result(index));
    ck_assert_uint_eq((uintptr_t)bytes % 8, 0);
    ck_assert(made.size == 0 || (bytes[0] == index % 256 && bytes[made.size - 1] == index % 256));
    /* Two waves of the 40 MB, each with a last result from every thread. */
    ck_assert_uint_lt(mapped->made_bytes - mapped->taken_bytes, 13 << 20);
    mapped->taken_bytes += made.size;
    return index == mapped->fails_at ? DC_FAIL(error, DC_ERROR_OUTPUT, "result %zu", index) : DC_OK;
}

TEST_LOOP(a_map_takes_each_result_in_order_and_lets_few_wait, 1, 5)
{
    struct dc_error error;
    struct dc_loop loop = {.threads = _i};
    struct mapped whole = {.fails_at = SIZE_MAX}, failing = {.fails_at = 500};
    ASSERT_OK(dc_parallel_map(loop, 0, make_result, take_result, &whole, &error));
    ASSERT_OK(dc_parallel_map(loop, 1000, make_result, take_result, &whole, &error));
    ck_assert_uint_eq(whole.taken, 1000);
    ASSERT_FAILS(dc_parallel_map(loop, 1000, make_result, take_result, &failing, &error),
                 DC_ERROR_OUTPUT, "result 500");
    ck_assert_uint_eq(failing.taken, 501);
}

/* With many equal values or none. */
TEST_LOOP(a_quantile_is_that_of_the_sorted_values, 0, 2)
{
    struct dc_random random = {(uint64_t)_i};
    for (size_t count = 1; count < 200; count++) {
        double values[200], sorted[200], share = dc_random_below(&random, 11) / 10.0;
        for (size_t i = 0; i < count; i++)
            values[i] = sorted[i] = dc_random_below(&random, _i ? 5 : 1000000);
        dc_sort_doubles(sorted, count);
        double place = share * (double)(count - 1), part = place - floor(place);
        double plain = (1 - part) * sorted[(size_t)place] + part * sorted[(size_t)ceil(place)];
        ck_assert_double_eq(dc_quantile(values, count, share), plain);
        dc_sort_doubles(values, count);
        ck_assert_double_eq(dc_quantile(values, count, share), plain);
        ck_assert(memcmp(values, sorted, count * sizeof *values) == 0);
    }
}

TEST(a_message_cuts_text_only_between_characters)
{
    static const char wave[] = "a\xC3\xB8\xF0\x9F\x8C\x8A";
    struct dc_error cut;
    dc_error_set(&cut, "%.2s|%.3s|%d%%|%.*s|%.7s", wave, wave, 5, 6, wave, wave);
    ck_assert_str_eq(cut.message, "a|a\xC3\xB8|5%|a\xC3\xB8|a\xC3\xB8\xF0\x9F\x8C\x8A");
    dc_error_set(&cut, "%s: %.9s", "caf\xE9", "\xE9t\xE9.csv");
    ck_assert_str_eq(cut.message, "caf\xE9: \xE9t\xE9.csv");
    dc_error_set(&cut, "%*s%s", (int)sizeof cut.message - 3, "", wave);
    ck_assert_uint_eq(strlen(cut.message), sizeof cut.message - 2);
}

TEST(a_message_keeps_the_last_byte_of_latin_text_that_is_not_cut)
{
    struct dc_error error;
    dc_error_set(&error, "'%.40s' and '%.4s'", "caf\xe9", "caf\xc3\xa9");
    ck_assert_str_eq(error.message, "'caf\xe9' and 'caf'");
}
