#include "tests/ranks/thread_comm.h"

#include "tests/support/runner.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

/* A sender leaves its block here, and waits until the receiver has copied it. */
struct post {
    pthread_mutex_t lock;
    pthread_cond_t changed;
    const struct dc_byte_view *boxes[MOST_RANKS][MOST_RANKS]; /* by sender and receiver */
};

struct rank {
    struct dc_comm comm;
    struct post *post;
    rank_main *body;
    void *context;
    struct rank_outcome *outcome;
};

static void swap(void *context, int to, struct dc_byte_view out, int from, void *in, size_t in_size)
{
    const struct rank *rank = context;
    struct post *post = rank->post;
    const struct dc_byte_view **sent = &post->boxes[rank->comm.rank][to];
    const struct dc_byte_view **arriving = &post->boxes[from][rank->comm.rank];
    pthread_mutex_lock(&post->lock);
    *sent = &out;
    pthread_cond_broadcast(&post->changed);
    while (!*arriving)
        pthread_cond_wait(&post->changed, &post->lock);
    if ((*arriving)->size != in_size)
        abort();
    if (in_size > 0)
        memcpy(in, (*arriving)->bytes, in_size);
    *arriving = NULL;
    pthread_cond_broadcast(&post->changed);
    while (*sent)
        pthread_cond_wait(&post->changed, &post->lock);
    pthread_mutex_unlock(&post->lock);
}

static void *run_rank(void *context)
{
    struct rank *rank = context;
    rank->outcome->status = rank->body(&rank->comm, rank->context, &rank->outcome->error);
    return NULL;
}

void run_ranks(int size, rank_main *body, void *context, struct rank_outcome outcomes[MOST_RANKS])
{
    struct post post = {.lock = PTHREAD_MUTEX_INITIALIZER, .changed = PTHREAD_COND_INITIALIZER};
    struct rank ranks[MOST_RANKS];
    pthread_t threads[MOST_RANKS];
    for (int r = 0; r < size; r++) {
        struct dc_comm comm = {.rank = r, .size = size, .swap = swap, .context = &ranks[r]};
        ranks[r] = (struct rank){comm, &post, body, context, &outcomes[r]};
        ck_assert_int_eq(pthread_create(&threads[r], NULL, run_rank, &ranks[r]), 0);
    }
    for (int r = 0; r < size; r++)
        pthread_join(threads[r], NULL);
}
