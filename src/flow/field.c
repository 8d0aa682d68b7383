#include "flow/field.h"

#include "base/memory.h"

#include <complex.h>

/* Headings at one place that differ by less than about 13° from period to period are a steady
 * flow, and tell nothing of memory. This is their variance, as unit vectors. */
static const double STEADY_VARIANCE = 0.05;

/* A block's memory leans on that of the sea round it as this many steps would pull it. They fix a
 * weight to within a tenth. */
static const double LEANING_STEPS = 100;

/* It gives a cell two level axes. Which two does not matter. */
static const struct dc_vector ANY_HEADING = {0.8, 0, 0.6};

enum {
    TERMS = DC_REMEMBERED_STEPS + 1,
    /* Periods this far apart, up to twice as far, are taken to have eddies of their own. */
    FAR_PERIODS = 3
};

static enum dc_status list_cells(struct dc_flow_field *field)
{
    size_t count = dc_steps_count(&field->steps), capacity = 0;
    for (size_t i = 0; i <= count; i++) {
        uint64_t key = i < count
                           ? dc_step_cell(&field->steps.rule, dc_steps_at(&field->steps, i)->start)
                           : UINT64_MAX;
        if (i > 0 && key == field->cells[field->cell_count - 1].key)
            continue;
        DC_TRY(DC_RESERVE(field->cells, capacity, field->cell_count + 1));
        field->cells[field->cell_count] = (struct dc_keyed){key, i};
        field->cell_count += i < count;
    }
    return DC_OK;
}

static enum dc_status number_units(struct dc_flow_field *field, double start_s)
{
    size_t count = dc_steps_count(&field->steps);
    struct dc_keyed *order = dc_alloc(2 * count, sizeof *order);
    for (enum dc_unit kind = 0; order && kind < DC_UNIT_KINDS; kind++) {
        for (size_t i = 0; i < count; i++) {
            const struct dc_step *step = dc_steps_at(&field->steps, i);
            double period = floor(fmax(step->time_s - start_s, 0) / field->steps.rule.period_s);
            order[i] =
                (struct dc_keyed){kind == DC_PERIOD ? dc_key_of(period) : step->units[kind], i};
        }
        dc_sort_keyed(order, order + count, count);
        for (size_t i = 0; i < count; i++) {
            field->unit_counts[kind] += i == 0 || order[i].key != order[i - 1].key;
            dc_steps_at(&field->steps, order[i].value)->units[kind] = field->unit_counts[kind] - 1;
        }
    }
    free(order);
    return DC_ALLOCATED(order);
}

/* Drifters remember their velocity for days. One that is far from its release is probably still
 * moving away, so any source or edge seems to drive a flow (array bias: Davis 1991). To see through
 * that, each step's heading is regressed on those before it. Headings are complex numbers, so the
 * regression can turn them, as tides and inertial circles do. */

static size_t remembered(const struct dc_step *step)
{
    size_t count = 0;
    while (count < DC_REMEMBERED_STEPS && !isnan(step->turns[count]))
        count++;
    return count;
}

/* Its heading, and then the earlier ones. */
static void headings_of(const struct dc_step *step, struct dc_bearing axes, size_t order,
                        double complex headings[TERMS])
{
    struct dc_vector ahead = dc_unit(dc_widen(step->move));
    headings[0] = dc_dot(ahead, axes.ahead) + I * dc_dot(ahead, axes.left);
    for (size_t i = 0; i < order; i++)
        headings[i + 1] = headings[0] * (cosf(step->turns[i]) + I * sinf(step->turns[i]));
}

struct moments {
    double complex products[TERMS][TERMS];
    double count;
};

/* Sums the headings of steps first .. end - 1, and adds their products to the moments. */
static double sum_headings(const struct dc_steps *steps, size_t first, size_t end, size_t order,
                           struct dc_bearing axes, double complex sums[TERMS],
                           struct moments *moments)
{
    double count = 0;
    for (size_t i = first; i < end; i++) {
        const struct dc_step *step = dc_steps_at(steps, i);
        if (!step->is_whole || remembered(step) < order)
            continue;
        double complex headings[TERMS];
        headings_of(step, axes, order, headings);
        for (size_t row = 0; row <= order; row++) {
            sums[row] += headings[row];
            for (size_t column = 0; moments && column <= order; column++)
                moments->products[row][column] += conj(headings[row]) * headings[column];
        }
        count++;
    }
    return count;
}

/* A current is no memory, so the cell's mean heading is taken out. That mean is of the other
 * periods alone, or it would hold the very eddy that the drifter remembers. */
static void add_cell(const struct dc_steps *steps, size_t first, size_t end, size_t order,
                     struct moments *moments)
{
    struct dc_vector place = dc_steps_at(steps, first)->start;
    struct dc_bearing axes = dc_bearing_at(place, ANY_HEADING, steps->rule.dim);
    double complex all[TERMS] = {0};
    double count = sum_headings(steps, first, end, order, axes, all, moments);
    moments->count += count;
    for (size_t from = first, to = first; from < end; from = to) {
        while (to < end && dc_steps_at(steps, to)->units[DC_PERIOD] ==
                               dc_steps_at(steps, from)->units[DC_PERIOD])
            to++;
        double complex own[TERMS] = {0};
        double others = count - sum_headings(steps, from, to, order, axes, own, NULL);
        for (size_t row = 0; others > 0 && row <= order; row++)
            for (size_t column = 0; column <= order; column++)
                moments->products[row][column] -=
                    conj(own[row]) * (all[column] - own[column]) / others;
    }
}

/* Least squares by Gauss and Jordan. Row 0 and column 0 are of the heading to predict. */
static void solve(struct moments *moments, size_t order, double complex weights[TERMS])
{
    double complex(*rows)[TERMS] = moments->products;
    double variance = creal(rows[0][0]) / fmax(moments->count, 1);
    /* Steps along a straight line all repeat one another, which would leave no solution. */
    for (size_t i = 1; i <= order; i++)
        rows[i][i] += 1e-4 * (moments->count + 1);
    for (size_t pivot = 1; pivot <= order; pivot++)
        for (size_t row = 1; row <= order; row++) {
            double complex times = row == pivot ? 0 : rows[row][pivot] / rows[pivot][pivot];
            for (size_t column = 0; column <= order; column++)
                rows[row][column] -= times * rows[pivot][column];
        }
    for (size_t i = 1; i <= order; i++)
        weights[i] = rows[i][0] / rows[i][i] * fmax(0, fmin(variance / STEADY_VARIANCE, 1));
}

static void add_moments(struct moments *sum, double times, const struct moments *more)
{
    for (size_t row = 0; row < TERMS; row++)
        for (size_t column = 0; column < TERMS; column++)
            sum->products[row][column] += times * more->products[row][column];
    sum->count += times * more->count;
}

/* Memory differs from sea to sea, and turns opposite ways in the two hemispheres. So each block of
 * cells has a fit of its own, which leans on that of the larger block round it. The keys of a
 * block's cells differ only in their last bits. */
static void pool_in_blocks(const struct dc_flow_field *field, const struct moments *own,
                           struct moments *pooled)
{
    static const int levels[] = {DC_CELL_KEY_BITS, 15, 9}; /* all cells; 32 across; 8 across */
    for (const int *bits = levels; bits < levels + DC_COUNT(levels); bits++)
        for (size_t first = 0, end = 0; first < field->cell_count; first = end) {
            struct moments block = {.count = 0};
            add_moments(&block, LEANING_STEPS / fmax(pooled[first].count, LEANING_STEPS),
                        &pooled[first]);
            for (; end < field->cell_count &&
                   field->cells[end].key >> *bits == field->cells[first].key >> *bits;
                 end++)
                add_moments(&block, 1, &own[end]);
            for (size_t cell = first; cell < end; cell++)
                pooled[cell] = block;
        }
}

static void foresee(struct dc_step *step, size_t dim, size_t order,
                    const double complex weights[TERMS])
{
    struct dc_bearing own = dc_bearing_at(step->start, dc_widen(step->move), dim);
    double complex headings[TERMS];
    headings_of(step, own, order, headings);
    for (size_t k = 1; k <= order; k++)
        headings[0] -= weights[k] * headings[k];
    double complex left_over = dc_norm(dc_widen(step->move)) * headings[0];
    dc_narrow(dc_plus(dc_times(creal(left_over), own.ahead), cimag(left_over), own.left),
              step->unforeseen);
}

/* The first step of a track keeps none: how it came to start there is unknown. */
static enum dc_status take_out_memory(const struct dc_flow_field *field)
{
    const struct dc_steps *steps = &field->steps;
    const struct dc_keyed *cells = field->cells;
    size_t count = field->cell_count;
    struct moments *own = dc_alloc(2 * count, sizeof *own);
    for (size_t order = 1; own && order < TERMS; order++) {
        memset(own, 0, 2 * count * sizeof *own);
        for (size_t cell = 0; cell < count; cell++)
            add_cell(steps, cells[cell].value, cells[cell + 1].value, order, &own[cell]);
        pool_in_blocks(field, own, own + count);
        for (size_t cell = 0; cell < count; cell++) {
            double complex weights[TERMS];
            solve(&own[count + cell], order, weights);
            for (size_t i = cells[cell].value; i < cells[cell + 1].value; i++)
                if (remembered(dc_steps_at(steps, i)) == order)
                    foresee(dc_steps_at(steps, i), steps->rule.dim, order, weights);
        }
    }
    free(own);
    return DC_ALLOCATED(own);
}

/* Adds how much the mean steps of a place's periods differ, for neighbours and for those far apart.
 * A pair counts as the precision of its difference does. */
static void compare_periods(const struct dc_tally *tally, size_t period_count,
                            struct dc_integral differences[2])
{
    for (const struct dc_unit_sum *a = tally->sums; a < tally->sums + tally->count; a++)
        for (size_t lag = 1; lag <= 2 * (size_t)FAR_PERIODS && a->unit + lag < period_count;
             lag++) {
            uint32_t place = tally->places[a->unit + lag];
            if (place == 0 || (lag > 1 && lag < FAR_PERIODS))
                continue;
            const struct dc_unit_sum *b = &tally->sums[place - 1];
            double weight = a->weight * b->weight / (a->weight + b->weight);
            for (size_t k = 0; k < 2; k++)
                differences[lag > 1].sum +=
                    weight * pow(a->values[k] / a->weight - b->values[k] / b->weight, 2);
            differences[lag > 1].weight += weight;
        }
}

/* Eddies outlast a period here and there. No one place could tell how often, but 500 places across
 * the whole sea do. */
static enum dc_status find_carry_over(struct dc_flow_field *field)
{
    struct dc_probe probe = {.field = field};
    struct dc_integral differences[2] = {{0, 0}, {0, 0}};
    size_t count = dc_steps_count(&field->steps);
    enum dc_status status = DC_OK;
    for (size_t i = 0; status == DC_OK && i < count; i += count / 500 + 1) {
        struct dc_bearing axes =
            dc_bearing_at(dc_steps_at(&field->steps, i)->start, ANY_HEADING, field->steps.rule.dim);
        status = dc_probe_near(&probe, axes.point, field->steps.rule.radius_km);
        dc_tallies_clear(&probe);
        for (size_t near = 0; status == DC_OK && near < probe.near_count; near++) {
            const struct dc_step *step = dc_probe_step(&probe, near);
            dc_tally(&probe, DC_PERIOD, step, 1, dc_dot(dc_widen(step->move), axes.ahead),
                     dc_dot(dc_widen(step->move), axes.left));
        }
        compare_periods(&probe.tallies[DC_PERIOD], field->unit_counts[DC_PERIOD], differences);
    }
    dc_probe_free(&probe);
    double near = dc_integral_mean(differences[0]), far = dc_integral_mean(differences[1]);
    field->carry_over = far > near ? 1 - near / far : 0;
    return status;
}

enum dc_status dc_flow_field_make(struct dc_flow_field *field, struct dc_steps steps,
                                  double start_s)
{
    *field = (struct dc_flow_field){.steps = steps};
    DC_TRY(list_cells(field));
    DC_TRY(number_units(field, start_s));
    DC_TRY(take_out_memory(field));
    return find_carry_over(field);
}

static enum dc_status add_near_of_cell(struct dc_probe *probe, struct dc_vector middle,
                                       struct dc_vector point, double reach_km)
{
    const struct dc_flow_field *field = probe->field;
    uint64_t key = dc_step_cell(&field->steps.rule, middle);
    const struct dc_keyed *cell = field->cells;
    for (size_t count = field->cell_count + 1; count > 1; count -= count / 2)
        cell += cell[count / 2].key <= key ? count / 2 : 0;
    if (cell->key != key)
        return DC_OK;
    DC_TRY(DC_RESERVE(probe->near, probe->near_capacity,
                      probe->near_count + cell[1].value - cell->value));
    for (size_t i = cell->value; i < cell[1].value; i++) {
        struct dc_vector offset = dc_minus(dc_steps_at(&field->steps, i)->start, point);
        probe->near[probe->near_count] = (uint32_t)i;
        probe->near_count += dc_dot(offset, offset) < reach_km * reach_km;
    }
    return DC_OK;
}

static enum dc_status make_tallies(struct dc_probe *probe)
{
    for (enum dc_unit kind = 0; kind < DC_UNIT_KINDS; kind++) {
        struct dc_tally *tally = &probe->tallies[kind];
        if (!tally->sums)
            tally->sums = dc_alloc(probe->field->unit_counts[kind], sizeof *tally->sums);
        if (!tally->places)
            tally->places = dc_alloc_zero(probe->field->unit_counts[kind], sizeof *tally->places);
        DC_TRY(DC_ALLOCATED(tally->sums && tally->places));
    }
    return DC_OK;
}

enum dc_status dc_probe_near(struct dc_probe *probe, struct dc_vector point, double reach_km)
{
    const struct dc_step_rule *rule = &probe->field->steps.rule;
    double side = rule->radius_km;
    int wide = (int)ceil(reach_km / side), deep = rule->dim > 2 ? wide : 0;
    struct dc_vector home = {floor(point.x / side) + 0.5, floor(point.y / side) + 0.5,
                             floor(point.z / side) + 0.5};
    probe->near_count = 0;
    DC_TRY(make_tallies(probe));
    for (int x = -wide; x <= wide; x++)
        for (int y = -wide; y <= wide; y++)
            for (int z = -deep; z <= deep; z++) {
                struct dc_vector middle =
                    dc_times(side, dc_plus(home, 1, (struct dc_vector){x, y, z}));
                struct dc_vector gap = {DC_MAX(fabs(middle.x - point.x) - side / 2, 0),
                                        DC_MAX(fabs(middle.y - point.y) - side / 2, 0),
                                        DC_MAX(fabs(middle.z - point.z) - side / 2, 0)};
                if (dc_dot(gap, gap) < reach_km * reach_km)
                    DC_TRY(add_near_of_cell(probe, middle, point, reach_km));
            }
    return DC_OK;
}

void dc_probe_free(struct dc_probe *probe)
{
    free(probe->near);
    for (enum dc_unit kind = 0; kind < DC_UNIT_KINDS; kind++) {
        free(probe->tallies[kind].sums);
        free(probe->tallies[kind].places);
    }
    *probe = (struct dc_probe){.field = probe->field};
}

void dc_tallies_clear(struct dc_probe *probe)
{
    for (struct dc_tally *tally = probe->tallies; tally < probe->tallies + DC_UNIT_KINDS; tally++)
        while (tally->count > 0)
            tally->places[tally->sums[--tally->count].unit] = 0;
}

double dc_tally_z(const struct dc_tally *tally, size_t value)
{
    double total = 0, squares = 0;
    for (const struct dc_unit_sum *sum = tally->sums; sum < tally->sums + tally->count; sum++) {
        total += sum->values[value];
        squares += sum->values[value] * sum->values[value];
    }
    return squares > 0 ? total / sqrt(squares) : 0;
}

double dc_tally_units(const struct dc_tally *tally)
{
    double total = 0, squares = 0;
    for (const struct dc_unit_sum *sum = tally->sums; sum < tally->sums + tally->count; sum++) {
        total += sum->weight;
        squares += sum->weight * sum->weight;
    }
    return squares > 0 ? total * total / squares : 0;
}

/* As for a first-order autoregression (Bayley and Hammersley 1946). */
double dc_tally_periods(const struct dc_probe *probe, double *freedom)
{
    const struct dc_tally *tally = &probe->tallies[DC_PERIOD];
    double total = 0, products = 0, scatter = 0;
    for (const struct dc_unit_sum *sum = tally->sums; sum < tally->sums + tally->count; sum++) {
        total += sum->weight;
        double correlation = 1;
        for (size_t lag = 0;
             lag <= FAR_PERIODS && sum->unit + lag < probe->field->unit_counts[DC_PERIOD]; lag++) {
            uint32_t place = tally->places[sum->unit + lag];
            double product =
                place ? (lag ? 2 : 1) * sum->weight * tally->sums[place - 1].weight : 0;
            products += correlation * product;
            scatter += correlation * correlation * product;
            correlation *= probe->field->carry_over;
        }
    }
    *freedom = scatter > 0 ? total * total / scatter - 1 : 0;
    return products > 0 ? total * total / products : 0;
}
