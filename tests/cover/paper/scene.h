/* Small random cases, and the plain ways of doing things that the paper method is held against. */
#ifndef DC_TESTS_PAPER_SCENE_H
#define DC_TESTS_PAPER_SCENE_H

#include "cover/paper/method.h"
#include "tests/cover/fixtures.h"

enum {
    MOST_DIM = 20
};

/* 2, 3, 5 or MOST_DIM: one for each kind of kernel. */
size_t dim_for(int seed);

/* Steps are about `step` long in any dimension, and the start is within a step of the origin. */
void add_walk(struct dc_curves *curves, size_t count, double step, struct dc_random *random);

struct dc_cover_options paper_options(double delta_simp, double delta_free, size_t max_edges);

/* Positions count through all curves: vertex number plus share. */
double position_of(struct dc_place place);
bool piece_within(const struct dc_curves *curves, double from, double to,
                  const struct dc_curves *center, double radius);

struct pair {
    size_t from, to; /* numbers of extremals */
};

struct scene {
    struct dc_cover_options options;
    struct dc_targets targets;
    struct dc_box_tree index;
    struct dc_candidates candidates;
    struct dc_outline_sweeper *sweeper;
    struct dc_random random;
    struct dc_place *extremals;
    size_t extremal_count;
    struct pair *pairs; /* every candidate, listed from the definition */
    size_t pair_count, pair_capacity;
};

/* Random walks, taken as they are for targets, with a radius of about 1. */
void scene_make(struct scene *scene, int seed, size_t curve_count, size_t most_vertices);
void scene_free(struct scene *scene);

/* Leaves the subcurve between two extremals, and its coverage, in scene->sweeper. */
void scene_sweep(struct scene *scene, struct pair pair);

bool sweep_covers(const struct dc_sweep *sweep, double position);

#endif
