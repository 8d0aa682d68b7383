/* Labels are spelt a letter a point: t is the transition, and a blank is no label. */
#include "base/memory.h"
#include "jobs/curves/parts.h"
#include "tests/support/runner.h"

#include <string.h>

static const char LETTERS[] = "tabc";

enum {
    POINTS = 10
};

static void from_letters(const char *text, uint32_t labels[POINTS])
{
    for (size_t i = 0; i < POINTS; i++)
        labels[i] = text[i] == ' ' ? DC_NO_LABEL : (uint32_t)(strchr(LETTERS, text[i]) - LETTERS);
}

static struct dc_labels truth_of(const char *text, uint32_t labels[POINTS])
{
    from_letters(text, labels);
    return (struct dc_labels){
        .name_count = strlen(LETTERS), .of_point = labels, .point_count = POINTS};
}

static void check_found(const uint32_t found[POINTS], const char *expected)
{
    char text[POINTS + 1] = "";
    for (size_t i = 0; i < POINTS; i++)
        text[i] = LETTERS[found[i]];
    ck_assert_str_eq(text, expected);
}

/* On a curve of eight points and one of two. */
static const struct {
    const char *truth, *found;
    size_t count;
    struct {
        uint32_t center, curve;
        double from, to;
    } subtrajectories[3];
} COVERS[] = {
    /* The majority wins, and two labels make a transition. */
    {"aaaabbbbaa", "aaattbbbaa", 3, {{0, 0, 0, 4}, {1, 0, 3, 7}, {0, 1, 0, 1}}},
    /* Two centers of one label agree; uncovered points are transitions. */
    {"aaaabbbbaa", "aaaatttttt", 2, {{0, 0, 0, 2}, {1, 0, 1, 3}}},
    /* Half is no majority, and such a center spoils nothing. */
    {"aaaabbbbaa", "aaaatttttt", 2, {{0, 0, 0, 3}, {1, 0, 2, 5}}},
    /* A point counts once, however many of a center's stretches hold it. */
    {"aaaabbbbaa", "ttbbbbbttt", 3, {{0, 0, 2, 3}, {0, 0, 2, 3.5}, {0, 0, 2, 6}}},
    /* Only whole points are covered. */
    {"aaaabbbbaa", "taattttttt", 2, {{0, 0, 0.1, 2.9}, {1, 0, 4.2, 4.8}}},
    /* A center of transitions is a label like any other. */
    {"aaatttbbaa", "aatttttttt", 2, {{0, 0, 0, 2}, {1, 0, 2, 5}}},
    /* Points with no label have no vote. */
    {"a    bbbaa", "aaaaattttt", 1, {{0, 0, 0, 4}}},
};

TEST_CASES(centers_hand_on_their_majority_label, COVERS)
{
    uint32_t labels[POINTS], found[POINTS];
    struct dc_labels truth = truth_of(COVERS[_i].truth, labels);
    struct dc_subtrajectory subtrajectories[3];
    for (size_t i = 0; i < COVERS[_i].count; i++)
        subtrajectories[i] =
            (struct dc_subtrajectory){.center = COVERS[_i].subtrajectories[i].center,
                                      .curve = COVERS[_i].subtrajectories[i].curve,
                                      .from = COVERS[_i].subtrajectories[i].from,
                                      .to = COVERS[_i].subtrajectories[i].to};
    struct dc_curves curves = {.count = 2, .first = (size_t[]){0, 8, POINTS}};
    struct dc_clustering clustering = {.subtrajectories = subtrajectories,
                                       .subtrajectory_count = COVERS[_i].count};
    ck_assert(dc_label_by_cover(&truth, &curves, &clustering, found) == DC_OK);
    check_found(found, COVERS[_i].found);
}

TEST(slices_follow_the_same_rule)
{
    static const struct {
        size_t count;
        const char *found;
    } SLICES[] = {{0, "tttttttttt"}, {2, "aaaaabbbbb"}, {5, "aattbbbbcc"}, {25, "aaabbbbbcc"}};
    uint32_t labels[POINTS], found[POINTS];
    struct dc_labels truth = truth_of("aaabbbbbcc", labels);
    for (size_t i = 0; i < DC_COUNT(SLICES); i++) {
        ck_assert(dc_label_by_slices(&truth, SLICES[i].count, found) == DC_OK);
        check_found(found, SLICES[i].found);
    }
}

TEST(scores_are_means_over_the_labels_that_occur)
{
    uint32_t labels[POINTS], found[POINTS];
    struct dc_labels truth = truth_of("aaaabbbb  ", labels);
    from_letters("aaatabbbcc", found);
    struct dc_label_scores scores;
    ck_assert(dc_labels_score(&truth, found, &scores) == DC_OK);
    ck_assert_double_eq_tol(scores.accuracy, 6.0 / 8, 1e-12);
    ck_assert_double_eq_tol(scores.macro_precision, (0 + 3.0 / 4 + 1) / 3, 1e-12);
    ck_assert_double_eq_tol(scores.macro_recall, (0 + 3.0 / 4 + 3.0 / 4) / 3, 1e-12);
}
