#include "jobs/curves/parts.h"

#include "base/memory.h"

#include <math.h>

/* The points begin .. end - 1, of all curves in a row. */
struct piece {
    size_t center, begin, end;
};

static int compare_pieces(const void *a, const void *b)
{
    const struct piece *one = a, *other = b;
    return one->center != other->center ? DC_ORDER(one->center, other->center)
                                        : DC_ORDER(one->begin, other->begin);
}

/* Boyer and Moore's vote: the only label that can have a majority. */
static uint32_t leading_label(const struct dc_labels *truth, const struct piece *pieces,
                              size_t count)
{
    uint32_t leader = DC_NO_LABEL;
    size_t lead = 0;
    for (size_t i = 0; i < count; i++)
        for (size_t point = pieces[i].begin; point < pieces[i].end; point++) {
            if (truth->of_point[point] == DC_NO_LABEL)
                continue;
            if (lead == 0)
                leader = truth->of_point[point];
            lead = truth->of_point[point] == leader ? lead + 1 : lead - 1;
        }
    return leader;
}

/* Gives a center's points the label of their majority. Its pieces must not overlap. */
static void spread_label(const struct dc_labels *truth, const struct piece *pieces, size_t count,
                         uint32_t *found)
{
    uint32_t label = leading_label(truth, pieces, count);
    size_t votes = 0, voters = 0;
    for (size_t i = 0; i < count; i++)
        for (size_t point = pieces[i].begin; point < pieces[i].end; point++) {
            voters += truth->of_point[point] != DC_NO_LABEL;
            votes += truth->of_point[point] == label;
        }
    if (label == DC_NO_LABEL || 2 * votes <= voters)
        return;
    for (size_t i = 0; i < count; i++)
        for (size_t point = pieces[i].begin; point < pieces[i].end; point++)
            found[point] =
                found[point] == DC_NO_LABEL || found[point] == label ? label : DC_TRANSITION;
}

static void label_by_pieces(const struct dc_labels *truth, struct piece *pieces, size_t count,
                            uint32_t *found)
{
    for (size_t point = 0; point < truth->point_count; point++)
        found[point] = DC_NO_LABEL;
    qsort(pieces, count, sizeof *pieces, compare_pieces);
    for (size_t first = 0, end = 0; first < count; first = end) {
        for (size_t reached = 0; end < count && pieces[end].center == pieces[first].center; end++) {
            pieces[end].begin = DC_MAX(pieces[end].begin, reached);
            reached = DC_MAX(reached, pieces[end].end);
        }
        spread_label(truth, pieces + first, end - first, found);
    }
    for (size_t point = 0; point < truth->point_count; point++)
        if (found[point] == DC_NO_LABEL)
            found[point] = DC_TRANSITION;
}

enum dc_status dc_label_by_cover(const struct dc_labels *truth, const struct dc_curves *curves,
                                 const struct dc_clustering *clustering, uint32_t *found)
{
    struct piece *pieces = dc_alloc(clustering->subtrajectory_count, sizeof *pieces);
    DC_TRY(DC_ALLOCATED(pieces));
    for (size_t i = 0; i < clustering->subtrajectory_count; i++) {
        const struct dc_subtrajectory *subtrajectory = &clustering->subtrajectories[i];
        size_t first = curves->first[subtrajectory->curve];
        pieces[i] = (struct piece){subtrajectory->center, first + (size_t)ceil(subtrajectory->from),
                                   first + (size_t)subtrajectory->to + 1};
    }
    label_by_pieces(truth, pieces, clustering->subtrajectory_count, found);
    free(pieces);
    return DC_OK;
}

enum dc_status dc_label_by_slices(const struct dc_labels *truth, size_t slice_count,
                                  uint32_t *found)
{
    struct piece *slices = dc_alloc(slice_count, sizeof *slices);
    DC_TRY(DC_ALLOCATED(slices));
    uint64_t points = truth->point_count;
    for (size_t slice = 0; slice < slice_count; slice++)
        slices[slice] = (struct piece){slice, (size_t)(points * slice / slice_count),
                                       (size_t)(points * (slice + 1) / slice_count)};
    label_by_pieces(truth, slices, slice_count, found);
    free(slices);
    return DC_OK;
}

struct label_counts {
    size_t actual, found, right;
};

static double share(size_t part, size_t whole)
{
    return whole > 0 ? (double)part / (double)whole : 0;
}

enum dc_status dc_labels_score(const struct dc_labels *truth, const uint32_t *found,
                               struct dc_label_scores *scores)
{
    struct label_counts *counts = dc_alloc_zero(truth->name_count, sizeof *counts);
    DC_TRY(DC_ALLOCATED(counts));
    for (size_t point = 0; point < truth->point_count; point++) {
        uint32_t actual = truth->of_point[point];
        if (actual == DC_NO_LABEL)
            continue;
        counts[actual].actual++;
        counts[actual].right += found[point] == actual;
        counts[found[point]].found++;
    }
    size_t points = 0, right = 0, labels = 0;
    double precisions = 0, recalls = 0;
    for (const struct label_counts *count = counts; count < counts + truth->name_count; count++) {
        points += count->actual;
        right += count->right;
        labels += count->actual + count->found > 0;
        precisions += share(count->right, count->found);
        recalls += share(count->right, count->actual);
    }
    *scores = (struct dc_label_scores){share(right, points), precisions * share(1, labels),
                                       recalls * share(1, labels)};
    free(counts);
    return DC_OK;
}
