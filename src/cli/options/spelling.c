#include "cli/options/spelling.h"

#include "base/memory.h"

#include <ctype.h>
#include <string.h>

enum {
    LONGEST_WORD = 32
};

/* Edits of one letter, or swaps of two, whatever the case (Damerau 1964; optimal string
 * alignment). */
static size_t edit_distance(const char *word, size_t length, const char *spelling)
{
    size_t cost[LONGEST_WORD + 1][LONGEST_WORD + 1];
    size_t other_length = strnlen(spelling, LONGEST_WORD);
    for (size_t i = 0; i <= length; i++) {
        for (size_t j = 0; j <= other_length; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            bool differs = tolower((unsigned char)word[i - 1]) != spelling[j - 1];
            size_t least = DC_MIN(cost[i - 1][j], cost[i][j - 1]) + 1;
            least = DC_MIN(least, cost[i - 1][j - 1] + differs);
            if (i > 1 && j > 1 && word[i - 1] == spelling[j - 2] && word[i - 2] == spelling[j - 1])
                least = DC_MIN(least, cost[i - 2][j - 2] + 1);
            cost[i][j] = least;
        }
    }
    return cost[length][other_length];
}

static bool is_part_of(const char *word, size_t length, const char *spelling)
{
    for (; *spelling; spelling++)
        if (strncmp(spelling, word, length) == 0)
            return true;
    return false;
}

void guess_offer(struct guess *guess, const char *spelling)
{
    if (guess->length < 2 || guess->length > LONGEST_WORD)
        return;
    /* A part of a name counts between one slip of the finger and two. */
    size_t edits = edit_distance(guess->word, guess->length, spelling);
    size_t cost = 2 * edits;
    if (edits > 1 && guess->length >= 3 && is_part_of(guess->word, guess->length, spelling))
        cost = 3;
    else if (edits > (guess->length + 2) / 4)
        return;
    if (!guess->best || cost < guess->best_cost) {
        guess->best = spelling;
        guess->best_cost = cost;
    }
}
