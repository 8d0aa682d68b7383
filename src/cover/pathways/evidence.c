#include "cover/pathways/evidence.h"

#include "base/quantile.h"

#include <math.h>

/* A fitted line is free to choose its heading about once in this many radii. Set, with the number
 * of tests in choose.c, on scrambled real tracks and on random walks. */
static const double RADII_PER_HEADING = 3;

enum {
    BISECTIONS = 24
};

/* Leaves one item for each group, with its displacement in radii. Nearer steps count more. The
 * limit keeps a few long rides from standing in for many drifters. */
static void sum_by_group(struct dc_nearby *nearby, double radius)
{
    size_t groups = 0;
    for (size_t i = 0; i < nearby->count;) {
        double along = 0;
        for (uint32_t group = nearby->items[i].group;
             i < nearby->count && nearby->items[i].group == group; i++) {
            double aside = nearby->items[i].distance / radius;
            along += (1 - aside * aside) * nearby->items[i].along / radius;
        }
        nearby->items[groups++].along = fmax(-1, fmin(along, 1));
    }
    nearby->count = groups;
}

/* Chernoff's (1952) bound for random signs: p <= the product of cosh(t a) / exp(t a), for any
 * t >= 0. It is 2^-n for n groups that agree, and nears exp(-z²/2), z = Σa / √Σa², for many. */
static double chernoff_evidence(const struct dc_nearby *groups)
{
    double low = 0, high = 1, evidence = 0;
    for (int step = 0; step < BISECTIONS; step++) {
        double middle = (low + high) / 2, t = middle / (1 - middle), slope = 0;
        for (size_t i = 0; i < groups->count; i++)
            slope += groups->items[i].along * (1 - tanh(t * groups->items[i].along));
        if (slope > 0)
            low = middle;
        else
            high = middle;
    }
    for (size_t i = 0; i < groups->count; i++)
        evidence -= log((1 + exp(-2 * low / (1 - low) * groups->items[i].along)) / 2);
    return fmax(evidence, 0);
}

double dc_flow_evidence(struct dc_nearby *nearby, double radius)
{
    sum_by_group(nearby, radius);
    return chernoff_evidence(nearby);
}

/* After Scheffé (1953): with k headings chosen in a plane, z² = 2e is at most chi-squared with 2k
 * degrees of freedom. Between whole k the tail is interpolated. */
double dc_fitted_p_value(double evidence, double length_radii)
{
    double headings = length_radii / RADII_PER_HEADING, term = exp(-evidence), tail = term;
    for (int k = 1; k < headings; k++) {
        term *= evidence / k;
        tail += fmin(1, headings - k) * term;
    }
    return fmin(tail, 1);
}

/* Benjamini and Hochberg (1995) allow the rate times the count. Fitting distorts the smallest
 * p-values most, so a few discoveries are allowed less; set on random walks, with and without a
 * jet. */
double dc_false_rate_limit(size_t count, double false_rate)
{
    return false_rate * (double)count * fmax(1.0 / 3, (double)count / (double)(count + 12));
}

double dc_false_rate_cutoff(double *p_values, size_t count, double tests, double false_rate)
{
    dc_sort_doubles(p_values, count);
    while (count > 0 && p_values[count - 1] * tests > dc_false_rate_limit(count, false_rate))
        count--;
    return count > 0 ? p_values[count - 1] : -1;
}
