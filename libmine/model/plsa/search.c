/* Some rows are held out, EM runs on the others, and the perplexity of the held-out ones says when
 * to stop. A small matrix gives a noisy answer, so it is split in several ways at once. */
#include "model/plsa/search.h"

#include <math.h>

#include "base/map.h"
#include "base/runtime.h"
#include "model/plsa/perplexity.h"
#include "model/plsa/run.h"

/* A split holds out one in this many of the rows that can be tested, up to a limit. */
#define PARTS 5
#define MOST_HELD_OUT 20000 /* Their non-zeros. */
#define SPLIT_LIMIT 3
/* A shorter row says little about topics, and has too many twins among the others. */
#define SHORTEST_ROW 3
/* With fewer different rows to test than this, there is nothing to choose by. */
#define FEWEST_ROWS 40
#define ROW_MARKS 1024
/* A later iteration must lower the perplexity by this share to count... */
#define LEAST_GAIN 0.001
/* ...and tempering or more topics by this. */
#define CLEAR_GAIN 0.005
#define LARGER_COUNTS_TRIED 3

static const float tempers[] = {0, 0.7F, 0.5F};
static const uint32_t topic_counts[] = {1,  2,  3,  4,  5,  6,  8,  10,  12, 16,
                                        20, 25, 32, 40, 50, 64, 80, 100, 128};

typedef struct {
    bool *held_out; /* By row. */
    plsa_counts counts;
} row_split;

typedef struct {
    const mine_matrix *matrix;
    float *const *priors;
    const mine_plsa_options *options;
    const mine_runtime *runtime;
    uint64_t *row_key; /* 0 for a row that cannot be tested. */
    row_split splits[SPLIT_LIMIT];
    uint32_t split_count;
} search;

typedef struct {
    plsa_schedule schedule;
    double perplexity;
} candidate;

/* By its counts alone, so that a log, its matrix and its shards are all split alike. */
static uint64_t key_of_row(const mine_lists *rows, uint32_t row)
{
    uint64_t key = 0;
    for (uint32_t entry = rows->start[row]; entry < rows->start[row + 1]; entry++)
        key =
            mix_bits(key + pair_key(rows->item[entry], (uint32_t)ilogbf(rows->weight[entry])) + 1);
    return key | 1;
}

/* Counts the non-zeros of the rows that can be tested, or gives 0 if too few of them differ. */
static bool mark_rows(search *find, const bool *left_out, double *testable, mine_error *error)
{
    const mine_lists *rows = &find->matrix->rows;
    double marks[ROW_MARKS] = {0};
    if (!(find->row_key = NEW(uint64_t, rows->count, error)))
        return false;
    for (uint32_t row = 0; row < rows->count; row++) {
        if (left_out[row] || rows->start[row + 1] - rows->start[row] < SHORTEST_ROW)
            continue;
        find->row_key[row] = key_of_row(rows, row);
        marks[mix_bits(find->row_key[row]) % ROW_MARKS] += rows->start[row + 1] - rows->start[row];
    }
    if (!mine_cluster_sum(find->matrix->cluster, marks, ROW_MARKS, error))
        return false;
    uint32_t different = 0;
    for (size_t mark = 0; mark < ROW_MARKS; mark++) {
        *testable += marks[mark];
        different += marks[mark] > 0;
    }
    *testable = different >= FEWEST_ROWS ? *testable : 0;
    return true;
}

static bool split_rows(search *find, const bool *left_out, mine_error *error)
{
    const uint32_t count = find->matrix->rows.count;
    double testable = 0;
    if (!mark_rows(find, left_out, &testable, error))
        return false;
    if (testable == 0)
        return true;
    const double share = fmin(1.0 / PARTS, MOST_HELD_OUT / testable);
    find->split_count = (uint32_t)fmax(1, fmin(MOST_HELD_OUT / (share * testable), SPLIT_LIMIT));
    bool *untrained = NEW(bool, count, error);
    bool ok = untrained != NULL;
    for (uint32_t i = 0; ok && i < find->split_count; i++) {
        row_split *split = &find->splits[i];
        ok = (split->held_out = NEW(bool, count, error)) != NULL;
        for (uint32_t row = 0; ok && row < count; row++) {
            const double place = (double)find->row_key[row] * 0x1p-64 / share;
            split->held_out[row] = find->row_key[row] && place >= i && place < i + 1;
            untrained[row] = left_out[row] || split->held_out[row];
        }
        ok = ok && plsa_counts_init(&split->counts, find->matrix, untrained, error);
    }
    free(untrained);
    return ok;
}

/* The geometric mean over the splits. */
static bool measure_runs(const search *find, plsa_run *runs, double *perplexity, mine_error *error)
{
    double sum = 0;
    for (uint32_t i = 0; i < find->split_count; i++) {
        const plsa_test_set set = {
            .matrix = find->matrix, .row_key = find->row_key, .tested = find->splits[i].held_out};
        if (!plsa_keep(&runs[i], error) ||
            !plsa_measure_perplexity(&runs[i].best, &set, find->runtime, error))
            return false;
        sum += log(fmax(runs[i].best.perplexity, 1));
    }
    *perplexity = exp(sum / find->split_count);
    return true;
}

/* A start near a saddle point gains nothing for a while, but its steps grow. */
static bool is_speeding_up(const plsa_run *run)
{
    const double *last = run->log_likelihood.items + run->log_likelihood.count - 1;
    return last[0] - last[-1] > fmax(last[-1] - last[-2], 1e-7 * fabs(last[0]));
}

/* Iterates, measuring less and less often, until the best is well behind. */
static bool find_iterations(const search *find, plsa_run *runs, candidate *found, mine_error *error)
{
    for (uint32_t done = 1, next_test = 1; done <= find->options->iterations; done++) {
        for (uint32_t i = 0; i < find->split_count; i++)
            if (!plsa_iterate(&runs[i], find->options, error))
                return false;
        runtime_progress(find->runtime, "trying topics", "iterations", done, 0);
        if (done < next_test)
            continue;
        next_test = done + 1 + done / 4;
        double perplexity;
        if (!measure_runs(find, runs, &perplexity, error))
            return false;
        if (perplexity < found->perplexity * (1 - LEAST_GAIN)) {
            found->perplexity = perplexity;
            found->schedule.iterations = done;
        }
        if (done >= found->schedule.iterations * 3 / 2 + 3 && !is_speeding_up(&runs[0]))
            break;
    }
    return true;
}

static bool try_problem(const search *find, em_problem problem, candidate *found, mine_error *error)
{
    *found =
        (candidate){{.iterations = 1, .temper = problem.temper, .is_held_out = true}, INFINITY};
    plsa_run runs[SPLIT_LIMIT] = {0};
    bool ok = true;
    for (uint32_t i = 0; ok && i < find->split_count; i++) {
        problem.counts = &find->splits[i].counts;
        ok = em_init(&runs[i].em, &problem, error);
    }
    ok = ok && find_iterations(find, runs, found, error);
    for (uint32_t i = 0; i < find->split_count; i++) {
        em_clear(&runs[i].em);
        free(runs[i].log_likelihood.items);
        mine_topics_clear(&runs[i].best);
    }
    return ok;
}

/* Smoothing over similar users does what tempering would, so it gets none. The sparse kernel serves
 * every matrix, so the choice does not depend on the one that trains. */
static bool try_variant(const search *find, uint32_t variant, uint32_t topic_count, candidate *best,
                        mine_error *error)
{
    em_problem problem = {.topic_count = topic_count,
                          .smoothing = variant == MINE_SIMILAR ? find->options->smoothing : 0,
                          .kernel = plsa_sparse_kernel(),
                          .prior = find->priors ? find->priors[variant] : NULL,
                          .runtime = find->runtime};
    best->perplexity = INFINITY;
    for (size_t i = 0; i < (problem.smoothing > 0 ? 1 : COUNT_OF(tempers)); i++) {
        candidate tried;
        problem.temper = tempers[i];
        if (!try_problem(find, problem, &tried, error))
            return false;
        if (i > 0 && !(tried.perplexity < best->perplexity * (1 - CLEAR_GAIN)))
            break;
        *best = tried;
    }
    return true;
}

static bool choose_topic_count(const search *find, plsa_plan *plan, mine_error *error)
{
    const uint32_t variant = find->options->variants[MINE_PLAIN] ? MINE_PLAIN : MINE_SIMILAR;
    double lowest = INFINITY;
    size_t tried = 0;
    for (size_t best = 0; tried < COUNT_OF(topic_counts) && tried <= best + LARGER_COUNTS_TRIED;
         tried++) {
        candidate found;
        if (!try_variant(find, variant, topic_counts[tried], &found, error))
            return false;
        if (found.perplexity < lowest * (1 - CLEAR_GAIN)) {
            lowest = found.perplexity;
            plan->topic_count = topic_counts[best = tried];
        }
    }
    runtime_progress_end(find->runtime);
    mine_note(find->runtime, MINE_SUMMARY, "of 1 to %u topics, %u predict held-out rows best",
              topic_counts[tried - 1], plan->topic_count);
    return true;
}

/* Whoever sets a tolerance or a number of iterations asks for plain EM. */
static bool leaves_stopping_open(const mine_plsa_options *options)
{
    const mine_plsa_options usual = mine_plsa_defaults();
    return options->stop_on_held_out && options->tolerance == usual.tolerance &&
           options->iterations == usual.iterations;
}

static bool choose_all(const search *find, plsa_plan *plan, bool counts_topics, mine_error *error)
{
    if (counts_topics && !choose_topic_count(find, plan, error))
        return false;
    for (uint32_t variant = 0; variant < MINE_VARIANTS; variant++) {
        if (!find->options->variants[variant] || !leaves_stopping_open(find->options))
            continue;
        candidate found;
        if (!try_variant(find, variant, plan->topic_count, &found, error))
            return false;
        plan->schedules[variant] = found.schedule;
    }
    return true;
}

bool plsa_make_plan(plsa_plan *plan, const mine_matrix *matrix, const bool *left_out,
                    float *const priors[MINE_VARIANTS], const mine_plsa_options *options,
                    const mine_runtime *runtime, mine_error *error)
{
    const plsa_schedule given = {.iterations = options->iterations,
                                 .tolerance = options->tolerance};
    *plan = (plsa_plan){options->topic_count, {given, given}};
    const bool counts_topics = options->choose_topic_count && !priors;
    if (!counts_topics && !leaves_stopping_open(options))
        return true;
    search find = {.matrix = matrix, .priors = priors, .options = options, .runtime = runtime};
    const bool ok = split_rows(&find, left_out, error) &&
                    (find.split_count == 0 || choose_all(&find, plan, counts_topics, error));
    runtime_progress_end(runtime);
    if (ok && counts_topics && find.split_count == 0)
        mine_note(runtime, MINE_WARNING,
                  "too few rows have %d pages or more to choose the number of topics: using %u",
                  SHORTEST_ROW, plan->topic_count);
    for (uint32_t i = 0; i < find.split_count; i++) {
        free(find.splits[i].held_out);
        plsa_counts_clear(&find.splits[i].counts);
    }
    free(find.row_key);
    return ok;
}
