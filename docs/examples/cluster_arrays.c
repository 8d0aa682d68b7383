/* Clusters curves from memory: ten made-up drifters on each of two routes.
 *
 *     cc cluster_arrays.c $(pkg-config --cflags --libs driftcover) -o cluster_arrays
 */
#include <driftcover.h>

#include <stdio.h>
#include <stdlib.h>

enum {
    DRIFTERS = 20,
    POINTS = 50
};

/* Even drifters go east and odd ones north, side by side in lanes 0.1 apart. */
static enum driftcover_status add_drifter(struct driftcover_job *job, int drifter)
{
    double points[POINTS][2];
    int along = drifter % 2;
    for (int i = 0; i < POINTS; i++) {
        points[i][along] = 2.0 * i;
        points[i][1 - along] = -50 + 0.05 * drifter;
    }
    return driftcover_job_add_curve(job, &points[0][0], POINTS);
}

static void print_result(const struct driftcover_result *result)
{
    size_t centers = driftcover_result_center_count(result);
    printf("%zu centers cover %.0f %%\n", centers,
           100 * driftcover_result_covered_fraction(result));
    for (size_t center = 0; center < centers; center++) {
        size_t count;
        const double *xy = driftcover_result_center(result, center, &count);
        printf("center %zu runs from (%.1f, %.1f) to (%.1f, %.1f)\n", center, xy[0], xy[1],
               xy[2 * count - 2], xy[2 * count - 1]);
    }
    struct driftcover_subtrajectory piece;
    for (size_t i = 0; driftcover_result_subtrajectory(result, i, &piece) == DRIFTCOVER_OK; i++)
        printf("curve %zu, points %.1f to %.1f, is within %.2f of center %zu\n", piece.curve,
               piece.from, piece.to, piece.distance, piece.center);
}

int main(void)
{
    struct driftcover_job *job = driftcover_job_new(2);
    if (!job)
        return EXIT_FAILURE;
    driftcover_job_set_max_edges(job, 4);

    enum driftcover_status status = DRIFTCOVER_OK;
    for (int drifter = 0; drifter < DRIFTERS && status == DRIFTCOVER_OK; drifter++)
        status = add_drifter(job, drifter);

    struct driftcover_result *result = NULL;
    if (status == DRIFTCOVER_OK)
        status = driftcover_job_run(job, 5.0, &result);
    if (status == DRIFTCOVER_OK)
        print_result(result);
    else
        (void)fprintf(stderr, "%s\n", driftcover_job_error(job));

    driftcover_result_free(result);
    driftcover_job_free(job);
    return status == DRIFTCOVER_OK ? EXIT_SUCCESS : EXIT_FAILURE;
}
