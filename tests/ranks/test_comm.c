#include "base/memory.h"
#include "tests/ranks/thread_comm.h"
#include "tests/support/failing_allocator.h"
#include "tests/support/runner.h"

#include <stdio.h>
#include <string.h>

enum {
    TEXT_BYTES = 128
};

/* What each rank received, with a bar after each sender's bytes. */
struct heard {
    char exchanged[MOST_RANKS][TEXT_BYTES];
    char all_gathered[MOST_RANKS][TEXT_BYTES];
    char gathered[MOST_RANKS][TEXT_BYTES];
};

static const char LETTERS[] = "abcdefghijklmnop";

/* Rank r sends r letters, so rank 0's blocks are empty. The first tells who they are for. */
static struct dc_byte_view letters_for(int sender, int receiver)
{
    return (struct dc_byte_view){LETTERS + receiver, (size_t)sender};
}

static void append(char text[TEXT_BYTES], struct dc_byte_view block)
{
    size_t used = strlen(text);
    (void)snprintf(text + used, TEXT_BYTES - used, "%.*s|", (int)block.size,
                   (const char *)block.bytes);
}

static enum dc_status note_down(const struct dc_comm *comm, enum dc_status status,
                                struct dc_received *received, char text[TEXT_BYTES])
{
    for (int rank = 0; status == DC_OK && rank < dc_comm_size(comm); rank++)
        append(text, dc_received_from(received, rank));
    dc_received_free(received);
    return status;
}

static enum dc_status talk(struct dc_comm *comm, struct heard *heard, struct dc_error *error)
{
    int rank = dc_comm_rank(comm);
    struct dc_byte_view out[MOST_RANKS];
    for (int to = 0; to < MOST_RANKS; to++)
        out[to] = letters_for(rank, to);
    struct dc_received in;
    DC_TRY(note_down(comm, dc_comm_exchange(comm, out, &in, error), &in, heard->exchanged[rank]));
    DC_TRY(note_down(comm, dc_comm_all_gather(comm, out[0], &in, error), &in,
                     heard->all_gathered[rank]));
    return note_down(comm, dc_comm_gather(comm, out[0], &in, error), &in, heard->gathered[rank]);
}

static enum dc_status talk_and_agree(struct dc_comm *comm, void *heard, struct dc_error *error)
{
    return dc_comm_agree(comm, talk(comm, heard, error), error);
}

TEST_LOOP(blocks_of_any_size_reach_their_ranks, 1, MOST_RANKS + 1)
{
    struct heard heard = {0};
    struct rank_outcome outcomes[MOST_RANKS];
    run_ranks(_i, talk_and_agree, &heard, outcomes);
    for (int rank = 0; rank < _i; rank++) {
        char exchanged[TEXT_BYTES] = "", all_gathered[TEXT_BYTES] = "", nothing[TEXT_BYTES] = "";
        for (int sender = 0; sender < _i; sender++) {
            append(exchanged, letters_for(sender, rank));
            append(all_gathered, letters_for(sender, 0));
            append(nothing, letters_for(0, 0));
        }
        ck_assert_int_eq(outcomes[rank].status, DC_OK);
        ck_assert_str_eq(heard.exchanged[rank], exchanged);
        ck_assert_str_eq(heard.all_gathered[rank], all_gathered);
        ck_assert_str_eq(heard.gathered[rank], rank == 0 ? all_gathered : nothing);
    }
}

TEST(no_communicator_is_one_process)
{
    struct dc_error error;
    struct dc_received received;
    ASSERT_OK(dc_comm_all_gather(NULL, (struct dc_byte_view){"abc", 4}, &received, &error));
    ck_assert_str_eq(dc_received_from(&received, 0).bytes, "abc");
    dc_received_free(&received);
    ck_assert_int_eq(dc_comm_agree(NULL, DC_ERROR_INPUT, &error), DC_ERROR_INPUT);
}

static enum dc_status ranks_2_and_4_leave_early(struct dc_comm *comm, void *heard,
                                                struct dc_error *error)
{
    if (comm->rank != 2 && comm->rank != 4)
        return talk_and_agree(comm, heard, error);
    enum dc_status status =
        DC_FAIL(error, comm->rank == 2 ? DC_ERROR_INPUT : DC_ERROR_OUTPUT, "rank %d", comm->rank);
    return dc_comm_agree(comm, status, error);
}

TEST_LOOP(the_lowest_failure_reaches_every_rank, 3, MOST_RANKS + 1)
{
    struct heard heard = {0};
    struct rank_outcome outcomes[MOST_RANKS];
    run_ranks(_i, ranks_2_and_4_leave_early, &heard, outcomes);
    for (int rank = 0; rank < _i; rank++) {
        ck_assert_int_eq(outcomes[rank].status, DC_ERROR_INPUT);
        ck_assert_str_eq(outcomes[rank].error.message, "rank 2");
    }
}

TEST(no_memory_on_one_rank_fails_all)
{
    long successes = 0;
    for (bool failed = true; failed; successes++) {
        struct heard heard = {0};
        struct rank_outcome outcomes[MOST_RANKS];
        fail_allocation_after(successes);
        run_ranks(3, talk_and_agree, &heard, outcomes);
        failed = allocation_failed();
        for (int rank = 0; rank < 3; rank++)
            ck_assert_int_eq(outcomes[rank].status, failed ? DC_ERROR_MEMORY : DC_OK);
    }
    ck_assert_int_gt(successes, 9);
}
