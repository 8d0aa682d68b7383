/* Finds what a misspelt word was meant to be. */
#ifndef DC_CLI_OPTIONS_SPELLING_H
#define DC_CLI_OPTIONS_SPELLING_H

#include <stddef.h>

/* Set the word, which needs no final NUL, and zero the rest. Then offer every right spelling. */
struct guess {
    const char *word;
    size_t length;
    const char *best; /* NULL while none is close */
    size_t best_cost;
};

void guess_offer(struct guess *guess, const char *spelling);

#endif
