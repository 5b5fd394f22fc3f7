/* Fits the sources' weights by leaving one session out: its counts are taken away, its steps are
 * predicted from the rest, and the weights maximize the likelihood of those predictions. That is
 * what makes the probabilities hold for sessions to come. */
#include "model/next/fit.h"

#include "model/next/predictor.h"
#include "model/next/sources.h"

/* A larger log is sampled: there are few weights. */
#define STEPS_TO_WEIGH 20000
#define STEPS_TO_CALIBRATE 5000
/* So that no crawler's session outweighs the rest. */
#define STEPS_A_SESSION 500
#define ITERATIONS 60
#define FIRST_RATE 0.25
#define NEWTON_STEPS 8
#define CALIBRATION_LIMIT 3.5

/* One step, and what each source would have said. */
typedef struct {
    source_set set;
    bool goes_on;
    bool returns;         /* To a page that the session has seen. */
    float hit[SOURCES];   /* q_s(the true next page). */
    float seen[SOURCES];  /* The share of q_s that lies on the session's other pages... */
    float fresh[SOURCES]; /* ...and on pages that it has not seen. */
} trial;

typedef struct {
    float probability;
    bool came_true;
} guess_outcome;

typedef struct {
    const mine_visits *visits;
    mine_predictor *predictor;
    ARRAY(trail_step) steps; /* Of one session. */
    ARRAY(trial) trials;
    ARRAY(guess_outcome) outcomes;
} fitter;

/* Gets a step whose session is left out. `next` is MINE_NONE after its last. */
typedef bool step_taker(fitter *fit, const next_context *context, uint32_t next, mine_error *error);

static bool add_trial(fitter *fit, const next_context *context, uint32_t next, mine_error *error)
{
    const next_tables *tables = &fit->predictor->tables;
    trial made = {.set = sources_of(tables, context),
                  .goes_on = next != MINE_NONE,
                  .returns = context_has_seen(context, next)};
    bool known = false;
    for (uint32_t source = 0; made.goes_on && source < SOURCE_UNKNOWN; source++) {
        if (!made.set.active[source])
            continue;
        double seen = 0;
        for (uint32_t i = 0; i < context->earlier_count; i++)
            seen += sources_share(tables, context, &made.set, source, context->earlier[i]);
        const double own = sources_share(tables, context, &made.set, source, context->page);
        made.hit[source] = (float)sources_share(tables, context, &made.set, source, next);
        made.seen[source] = (float)seen;
        made.fresh[source] = (float)MAX(1 - seen - own, 0);
        known |= made.hit[source] > 0;
    }
    made.hit[SOURCE_UNKNOWN] = known ? 0 : 1;
    made.fresh[SOURCE_UNKNOWN] = 1;
    return ARRAY_PUSH(&fit->trials, made, error);
}

static bool add_outcomes(fitter *fit, const next_context *context, uint32_t next, mine_error *error)
{
    if (next == MINE_NONE)
        return true;
    const mine_next_pages pages = predictor_guess(fit->predictor, context, &fit->predictor->space);
    for (uint32_t i = 0; i < pages.count; i++) {
        const guess_outcome outcome = {pages.guesses[i].probability, pages.guesses[i].page == next};
        if (!ARRAY_PUSH(&fit->outcomes, outcome, error))
            return false;
    }
    return true;
}

static bool leave_out(fitter *fit, uint32_t session, step_taker *take, mine_error *error)
{
    const mine_visits *visits = fit->visits;
    const uint32_t first = visits->session_start[session];
    const uint32_t count = visits->session_start[session + 1] - first;
    bool ok = ARRAY_RESERVE(&fit->steps, count, error);
    trail_step *steps = fit->steps.items;
    for (uint32_t i = 0; ok && i < count; i++) {
        steps[i] = step_to(visits->view_page[first + i], visits->view_referrer[first + i],
                           i > 0 ? i - 1 : MINE_NONE);
        ok = tables_take_out(&fit->predictor->tables, steps, i, error);
    }
    for (uint32_t i = 0; ok && i < MIN(count, STEPS_A_SESSION); i++) {
        const next_context context = context_at(steps, i);
        const uint32_t next = i + 1 < count ? steps[i + 1].page : MINE_NONE;
        ok = take(fit, &context, next, error);
    }
    tables_put_back(&fit->predictor->tables);
    return ok;
}

/* The sample does not depend on which rank has a session. */
static bool sample_steps(fitter *fit, double wanted, step_taker *take, mine_error *error)
{
    const mine_visits *visits = fit->visits;
    double steps = 0;
    for (uint32_t session = 0; session < visits->session_count; session++)
        steps += MIN(visits->session_start[session + 1] - visits->session_start[session],
                     STEPS_A_SESSION);
    bool ok = mine_cluster_sum(visits->cluster, &steps, 1, error);
    for (uint32_t session = 0; ok && session < visits->session_count; session++) {
        const uint64_t key = mix_bits(visits->user_hash[visits->session_user[session]] +
                                      (uint64_t)visits->view_time[visits->session_start[session]]);
        ok = (double)key * 0x1p-64 * steps > wanted || leave_out(fit, session, take, error);
    }
    return ok;
}

static void add_slope(double gradient[FEATURES], const source_set *set, uint32_t row, double slope)
{
    gradient[FEATURE_BIAS] += slope;
    gradient[FEATURE_EVIDENCE] += slope * set->evidence[row];
    gradient[FEATURE_ENTRY] += set->is_entry ? slope : 0;
    gradient[FEATURE_REVISIT] += set->is_revisit ? slope : 0;
}

/* Adds the gradient of the trial's log-likelihood. */
static void add_gradient(const trial *one, const mine_next_counts *next, double seen_factor,
                         double gradient[ROWS][FEATURES])
{
    const double odds = exp(sources_score(&one->set, ROW_GOES_ON, next->weights[ROW_GOES_ON]));
    add_slope(gradient[ROW_GOES_ON], &one->set, ROW_GOES_ON, one->goes_on - odds / (1 + odds));
    if (!one->goes_on)
        return;
    double hit[SOURCES] = {0}, mass[SOURCES] = {0};
    double all_hit = 0, all_mass = 0, all_seen = 0;
    for (uint32_t source = 0; source < SOURCES; source++) {
        if (!one->set.active[source])
            continue;
        const double weight = expf((float)sources_score(&one->set, source, next->weights[source]));
        all_hit += hit[source] = weight * one->hit[source];
        all_mass += mass[source] = weight * (one->fresh[source] + seen_factor * one->seen[source]);
        all_seen += weight * seen_factor * one->seen[source];
    }
    for (uint32_t source = 0; source < SOURCES; source++)
        add_slope(gradient[source], &one->set, source,
                  hit[source] / all_hit - mass[source] / all_mass);
    gradient[ROW_SEEN][FEATURE_BIAS] += one->returns - all_seen / all_mass;
}

static float clamp(double value, double limit)
{
    return (float)fmax(-limit, fmin(value, limit));
}

/* Adam (Kingma and Ba, 2015), with a falling rate. It takes no decisions, so ranks that round
 * differently still end in the same place. */
static bool climb(const fitter *fit, mine_next_counts *next, double inertia, mine_error *error)
{
    const mine_next_counts start = *next;
    double mean[ROWS][FEATURES] = {0}, square[ROWS][FEATURES] = {0};
    for (int iteration = 1; iteration <= ITERATIONS; iteration++) {
        double gradient[ROWS][FEATURES] = {0};
        const double seen_factor = exp((double)next->weights[ROW_SEEN][FEATURE_BIAS]);
        for (size_t i = 0; i < fit->trials.count; i++)
            add_gradient(&fit->trials.items[i], next, seen_factor, gradient);
        if (!mine_cluster_sum(fit->visits->cluster, (double *)gradient, (size_t)ROWS * FEATURES,
                              error))
            return false;
        const double rate = FIRST_RATE * (ITERATIONS + 1 - iteration) / ITERATIONS;
        for (size_t row = 0; row < ROWS; row++) {
            for (size_t i = 0; i < FEATURES; i++) {
                float *weight = &next->weights[row][i];
                const double slope = gradient[row][i] - inertia * (*weight - start.weights[row][i]);
                mean[row][i] = 0.7 * mean[row][i] + 0.3 * slope;
                square[row][i] = 0.9 * square[row][i] + 0.1 * slope * slope;
                const double spread = sqrt(square[row][i] / (1 - pow(0.9, iteration))) + inertia;
                const double moved =
                    *weight + rate * mean[row][i] / (1 - pow(0.7, iteration)) / spread;
                *weight = clamp(moved, MINE_NEXT_WEIGHT_LIMIT);
            }
        }
    }
    return true;
}

/* A logistic regression, by Newton's method with bounded steps. */
static bool calibrate(const fitter *fit, float weights[FEATURES], const float start[FEATURES],
                      double inertia, mine_error *error)
{
    for (int iteration = 0; iteration < NEWTON_STEPS; iteration++) {
        double sums[5] = {0}; /* The gradient by a and b, then the curvature by aa, ab and bb. */
        for (size_t i = 0; i < fit->outcomes.count; i++) {
            const double given = fit->outcomes.items[i].probability;
            const double now = calibrated(given, weights);
            const double slope = fit->outcomes.items[i].came_true - now;
            const double bend = now * (1 - now);
            sums[0] += slope;
            sums[1] += slope * given;
            sums[2] += bend;
            sums[3] += bend * given;
            sums[4] += bend * given * given;
        }
        if (!mine_cluster_sum(fit->visits->cluster, sums, COUNT_OF(sums), error))
            return false;
        const double a = sums[0] - inertia * (weights[0] - start[0]);
        const double b = sums[1] - inertia * (weights[1] - start[1]);
        const double aa = sums[2] + inertia, ab = sums[3], bb = sums[4] + inertia;
        const double determinant = aa * bb - ab * ab;
        const double step[] = {(bb * a - ab * b) / determinant, (aa * b - ab * a) / determinant};
        const double shrink = fmax(1, fmax(fabs(step[0]), fabs(step[1])));
        for (size_t i = 0; i < COUNT_OF(step); i++)
            weights[i] = clamp(weights[i] + step[i] / shrink, CALIBRATION_LIMIT);
    }
    return true;
}

bool next_fit(mine_model *model, const mine_visits *steps, double inertia, mine_error *error)
{
    float *calibration = model->next.weights[ROW_CALIBRATION];
    const float start[FEATURES] = {calibration[0], calibration[1]};
    calibration[0] = calibration[1] = 0;
    fitter fit = {.visits = steps, .predictor = mine_predictor_new(model, error)};
    const bool ok = fit.predictor && sample_steps(&fit, STEPS_TO_WEIGH, add_trial, error) &&
                    climb(&fit, &model->next, inertia, error) &&
                    sample_steps(&fit, STEPS_TO_CALIBRATE, add_outcomes, error) &&
                    calibrate(&fit, calibration, start, inertia, error);
    mine_predictor_free(fit.predictor);
    free(fit.steps.items);
    free(fit.trials.items);
    free(fit.outcomes.items);
    return ok;
}
