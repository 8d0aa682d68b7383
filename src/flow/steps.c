#include "flow/steps.h"

#include "base/memory.h"
#include "base/random.h"
#include "base/sort.h"

/* Steps grow where fixes are very far apart for the radius, so that memory follows the fixes. */
static const double MOST_STEPS_PER_EDGE = 12;

/* Drifters are of one party if they start in one cell within this share of a period: a day. */
static const double PARTY_PERIODS = 1.0 / 30;

/* A pass is a drifter in a cell. The sample has this many, and each cell's quota lies between the
 * other two numbers. More cost time and change little. */
enum {
    MOST_PASSES = 200000,
    LEAST_QUOTA = 30,
    MOST_QUOTA = 300
};

struct dc_integral dc_integrate(const struct dc_drifter *drifter, size_t variable, double from,
                                double to)
{
    const double *values = drifter->values + variable * drifter->fix_count;
    struct dc_integral integral = {0, 0};
    for (size_t fix = (size_t)from; (double)fix < to; fix++) {
        double a = values[fix], b = values[fix + 1];
        double low = fmax(from - (double)fix, isnan(a) ? 0.5 : 0);
        double high = fmin(to - (double)fix, isnan(b) ? 0.5 : 1);
        if (high <= low)
            continue;
        double duration_s = (high - low) * (drifter->time_s[fix + 1] - drifter->time_s[fix]);
        integral.sum += duration_s * (isnan(a) ? b : isnan(b) ? a : a + (b - a) * (low + high) / 2);
        integral.weight += duration_s;
    }
    return integral;
}

uint64_t dc_step_cell(const struct dc_step_rule *rule, struct dc_vector point)
{
    return dc_cell_key((double[]){point.x, point.y, point.z}, rule->dim, rule->radius_km);
}

/* The step that is under way. Positions are real numbers among the drifter's fixes. */
struct walk {
    struct dc_byte_buffer *steps;
    struct dc_walker *walker;
    struct dc_vector start, at, dwelling; /* the last: the integral of at - start over time */
    double from, time_s, duration_s, track_km;
    struct dc_vector earlier[DC_REMEMBERED_STEPS]; /* the latest first */
    size_t earlier_count;
};

static void begin_step(struct walk *walk, struct dc_vector at, double position, double time_s)
{
    walk->start = walk->at = at;
    walk->from = position;
    walk->time_s = time_s;
    walk->dwelling = (struct dc_vector){0, 0, 0};
    walk->duration_s = walk->track_km = 0;
}

static void go_to(struct walk *walk, struct dc_vector to, double length_km, double duration_s)
{
    walk->dwelling =
        dc_plus(walk->dwelling, duration_s, dc_minus(dc_between(walk->at, to, 0.5), walk->start));
    walk->at = to;
    walk->duration_s += duration_s;
    walk->track_km += length_km;
}

static enum dc_status record_step(const struct walk *walk, double position, bool is_whole)
{
    struct dc_walker *walker = walk->walker;
    const struct dc_step_rule *rule = walk->walker->rule;
    uint16_t group = walker->groups ? walker->groups[(size_t)walk->from] : 0;
    if (walk->duration_s <= 0 || group == DC_NO_GROUP)
        return DC_OK;
    struct dc_step *step = dc_pack_blank(walk->steps, dc_step_bytes(rule));
    DC_TRY(DC_ALLOCATED(step));
    memset(step, 0, dc_step_bytes(rule));
    step->units[DC_DRIFTER] = walker->hash;
    step->units[DC_PARTY] = walker->party;
    step->start = walk->start;
    step->time_s = walk->time_s;
    step->duration_s = (float)walk->duration_s;
    step->track_km = (float)walk->track_km;
    step->number = walker->number;
    step->group = group;
    step->is_whole = is_whole;
    struct dc_vector move = dc_minus(walk->at, walk->start);
    dc_narrow(move, step->move);
    dc_narrow(dc_times(1 / walk->duration_s, walk->dwelling), step->middle);
    struct dc_bearing own = dc_bearing_at(walk->start, move, rule->dim);
    for (size_t i = 0; i < DC_REMEMBERED_STEPS; i++)
        step->turns[i] = i < walk->earlier_count
                             ? atan2f((float)dc_dot(walk->earlier[i], own.left),
                                      (float)dc_dot(walk->earlier[i], own.ahead))
                             : NAN;
    for (size_t i = 0; i < rule->carried_count; i++)
        step->means[i] =
            (float)dc_integral_mean(dc_integrate(walker->drifter, i, walk->from, position));
    return DC_OK;
}

static enum dc_status end_step(struct walk *walk, double position, bool is_whole)
{
    DC_TRY(record_step(walk, position, is_whole));
    if (is_whole) {
        memmove(walk->earlier + 1, walk->earlier, sizeof walk->earlier - sizeof *walk->earlier);
        walk->earlier[0] = dc_minus(walk->at, walk->start);
        walk->earlier_count++;
    }
    walk->walker->number++;
    begin_step(walk, walk->at, position, walk->time_s + walk->duration_s);
    return DC_OK;
}

/* The share of the edge from a to b at which it leaves the ball round `center`; 1 if it stays. */
static double exit_share(struct dc_vector a, struct dc_vector b, struct dc_vector center,
                         double radius)
{
    struct dc_vector edge = dc_minus(b, a), back = dc_minus(center, a), out = dc_minus(b, center);
    if (dc_dot(out, out) <= radius * radius)
        return 1;
    double squared = dc_dot(edge, edge), along = dc_dot(edge, back);
    double room = along * along + squared * (radius * radius - dc_dot(back, back));
    return squared > 0 ? fmin((along + sqrt(fmax(room, 0))) / squared, 1) : 1;
}

static enum dc_status walk_edge(struct walk *walk, size_t fix, struct dc_vector a,
                                struct dc_vector b)
{
    const struct dc_step_rule *rule = walk->walker->rule;
    const double *time_s = walk->walker->drifter->time_s + fix;
    double length_km = dc_apart(a, b), duration_s = time_s[1] - time_s[0];
    double reach_km = DC_MAX(DC_STEP_RADII * rule->radius_km, length_km / MOST_STEPS_PER_EDGE);
    for (double done = 0; done < 1;) {
        double share = exit_share(a, b, walk->start, reach_km);
        share = DC_MAX(done, share);
        if (share < 1 && 1000 * length_km > rule->fastest_ms * duration_s) {
            walk->walker->too_fast++;
            walk->earlier_count = 0;
            walk->walker->number++;
            begin_step(walk, b, (double)fix + 1, time_s[1]);
            break;
        }
        go_to(walk, dc_between(a, b, share), (share - done) * length_km,
              (share - done) * duration_s);
        done = share;
        if (share < 1)
            DC_TRY(end_step(walk, (double)fix + share, true));
    }
    return DC_OK;
}

enum dc_status dc_walk_track(struct dc_walker *walker, struct dc_track track, const double *points,
                             struct dc_byte_buffer *steps)
{
    const struct dc_step_rule *rule = walker->rule;
    const struct dc_drifter *drifter = walker->drifter;
    struct walk walk = {.steps = steps, .walker = walker};
    size_t fix = track.first_fix, last = fix + track.fix_count - 1;
    begin_step(&walk, dc_vector_of(points, rule->dim), (double)fix, drifter->time_s[fix]);
    if (walker->number++ == 0) {
        walker->hash = dc_hash_text(rule->seed, drifter->id, strlen(drifter->id));
        walker->party = dc_hash(dc_step_cell(rule, walk.start),
                                dc_key_of(floor(walk.time_s / (PARTY_PERIODS * rule->period_s))));
    }
    for (; fix < last; fix++, points += rule->dim) {
        bool is_end =
            fix + 1 == last || (walker->groups && walker->groups[fix + 1] != walker->groups[fix]);
        DC_TRY(walk_edge(&walk, fix, dc_vector_of(points, rule->dim),
                         dc_vector_of(points + rule->dim, rule->dim)));
        if (is_end)
            DC_TRY(end_step(&walk, (double)fix + 1, false));
    }
    return DC_OK;
}

enum sort_key {
    BY_DRIFTER,
    BY_STRATUM,
    BY_TIME,
    BY_CELL
};

/* A stratum is thinned by itself. Buoys at rest make no whole step, and so crowd out none. */
static uint64_t key_of(const struct dc_steps *steps, const struct dc_step *step, enum sort_key key)
{
    if (key == BY_DRIFTER || key == BY_TIME)
        return key == BY_DRIFTER ? step->units[DC_DRIFTER] : dc_key_of(step->time_s);
    uint64_t group = key == BY_STRATUM ? 2U * step->group + step->is_whole : step->group;
    return group << DC_CELL_KEY_BITS | dc_step_cell(&steps->rule, step->start);
}

/* Returns the steps' indexes as `value`, sorted by one key and then, stably, by the next. Free it.
 * NULL means that there is no memory. */
static struct dc_keyed *sort_steps(const struct dc_steps *steps, enum sort_key first,
                                   enum sort_key last)
{
    size_t count = dc_steps_count(steps);
    struct dc_keyed *order = dc_alloc(2 * count, sizeof *order);
    for (enum sort_key key = first; order && key <= last; key++) {
        for (size_t i = 0; i < count; i++) {
            size_t step = key == first ? i : order[i].value;
            order[i] = (struct dc_keyed){key_of(steps, dc_steps_at(steps, step), key), step};
        }
        dc_sort_keyed(order, order + count, count);
    }
    return order;
}

/* The steps are sorted by stratum and then by drifter. Replaces each key by the step's rank, which
 * is the number of drifters that come before its own in that stratum, and marks where a stratum
 * ends. Returns the number of drifters that each stratum keeps. That only falls as drifters are
 * added, so no earlier thinning dropped what a later one needs. */
static size_t rank_passes(const struct dc_steps *steps, struct dc_keyed *order)
{
    size_t count = dc_steps_count(steps), passes_of_rank[MOST_QUOTA + 1] = {0}, rank = 0, quota = 0;
    for (size_t i = 0; i < count; i++) {
        bool ends_stratum = i + 1 == count || order[i + 1].key != order[i].key;
        bool ends_pass =
            ends_stratum || dc_steps_at(steps, order[i + 1].value)->units[DC_DRIFTER] !=
                                dc_steps_at(steps, order[i].value)->units[DC_DRIFTER];
        order[i].key = 2 * rank + ends_stratum;
        passes_of_rank[DC_MIN(rank, MOST_QUOTA)] += ends_pass;
        rank = ends_stratum ? 0 : rank + ends_pass;
    }
    for (size_t passes = 0; quota < MOST_QUOTA; quota++) {
        passes += passes_of_rank[quota];
        if (passes > MOST_PASSES && quota >= LEAST_QUOTA)
            break;
    }
    return quota;
}

/* Priority sampling (Duffield, Lund and Thorup 2007): the hash of the first drifter that is left
 * out tells what share was kept. So that one stays until the last thinning. */
static enum dc_status thin(struct dc_steps *steps, bool is_last)
{
    size_t count = dc_steps_count(steps), bytes = dc_step_bytes(&steps->rule), kept = 0;
    struct dc_keyed *order = sort_steps(steps, BY_DRIFTER, BY_STRATUM);
    DC_TRY(DC_ALLOCATED(order));
    size_t quota = rank_passes(steps, order);
    float stands_for = 1;
    for (size_t i = count; i-- > 0;) {
        struct dc_step *step = dc_steps_at(steps, order[i].value);
        size_t rank = order[i].key / 2;
        if (order[i].key % 2)
            stands_for = 1;
        if (rank == quota)
            stands_for = (float)(0x1p64 / (double)step->units[DC_DRIFTER]);
        step->stands_for = rank < quota + !is_last ? stands_for : 0;
    }
    free(order);
    for (size_t i = 0; i < count; i++)
        if (dc_steps_at(steps, i)->stands_for > 0)
            memmove(dc_steps_at(steps, kept++), dc_steps_at(steps, i), bytes);
    steps->records.size = steps->settled_bytes = kept * bytes;
    return DC_OK;
}

static enum dc_status put_in_order(struct dc_steps *steps, enum sort_key first)
{
    size_t count = dc_steps_count(steps), bytes = dc_step_bytes(&steps->rule);
    struct dc_keyed *order = sort_steps(steps, first, BY_CELL);
    unsigned char *records = order ? dc_alloc(count, bytes) : NULL;
    for (size_t i = 0; records && i < count; i++)
        memcpy(records + i * bytes, dc_steps_at(steps, order[i].value), bytes);
    free(order);
    DC_TRY(DC_ALLOCATED(records));
    free(steps->records.bytes);
    steps->records = (struct dc_byte_buffer){records, count * bytes, count * bytes};
    return DC_OK;
}

enum dc_status dc_steps_add(struct dc_steps *steps, struct dc_byte_view more)
{
    if (more.size == 0)
        return DC_OK;
    size_t slack_bytes = MOST_PASSES * dc_step_bytes(&steps->rule);
    DC_TRY(dc_pack(&steps->records, more.bytes, more.size));
    return steps->records.size < steps->settled_bytes * 3 / 2 + slack_bytes ? DC_OK
                                                                            : thin(steps, false);
}

enum dc_status dc_steps_finish(struct dc_steps *steps)
{
    DC_TRY(thin(steps, true));
    return put_in_order(steps, BY_DRIFTER);
}

struct dc_steps dc_steps_of_group(const struct dc_steps *steps, size_t group)
{
    size_t first, end;
    DC_BISECT(first, dc_steps_count(steps), dc_steps_at(steps, first)->group < group);
    DC_BISECT(end, dc_steps_count(steps), dc_steps_at(steps, end)->group <= group);
    return (struct dc_steps){
        steps->rule,
        {(void *)dc_steps_at(steps, first), (end - first) * dc_step_bytes(&steps->rule), 0},
        0};
}

enum dc_status dc_steps_pool(const struct dc_steps *steps, struct dc_steps *pooled)
{
    *pooled = (struct dc_steps){.rule = steps->rule};
    DC_TRY(dc_pack(&pooled->records, steps->records.bytes, steps->records.size));
    for (size_t i = 0; i < dc_steps_count(pooled); i++)
        dc_steps_at(pooled, i)->group = 0;
    return put_in_order(pooled, BY_TIME);
}
