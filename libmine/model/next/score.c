/* Tries the predictor on a log, beside a first-order Markov chain. */
#include <mine/url.h>

#include "base/runtime.h"
#include "base/text.h"
#include "base/wording.h"
#include "model/next/log_trail.h"

#define PROGRESS_STRIDE 4096

typedef struct {
    const mine_log *log;
    log_trail trail;
    mine_table *table; /* May be NULL. */
    mine_next_score *score;
} tester;

/* Ranks count from 0. The sums become shares at the end. */
static void add_rank(mine_ranking *ranking, size_t rank)
{
    ranking->top1 += rank == 0;
    ranking->top5 += rank < 5;
    ranking->mean_reciprocal_rank += 1.0 / (double)(rank + 1);
}

/* The chain at its best: popular pages win its ties, and fill the ranks that it leaves empty. */
static void score_chain(const tester *test, uint32_t page, uint32_t next_page)
{
    const next_tables *tables = &test->trail.predictor->tables;
    const uint32_t after = tables_list(tables, TABLE_AFTER, page);
    const uint32_t popular = tables_list(tables, TABLE_VIEWS, 0);
    const float moves = tables_count(tables, after, next_page);
    const counted_page target = {next_page, tables_count(tables, popular, next_page)};
    if (target.count == 0)
        return;
    size_t rank = 0;
    for (size_t i = 0; after != MINE_NONE && i < tables->lists.items[after].leaders.count; i++) {
        const counted_page other = tables->lists.items[after].leaders.items[i];
        const counted_page viewed = {other.page, tables_count(tables, popular, other.page)};
        rank += other.page != page &&
                (other.count != moves ? other.count > moves : leads(viewed, target));
    }
    const count_list *views = &tables->lists.items[popular];
    for (size_t i = 0; moves == 0 && i < views->leaders.count; i++) {
        const counted_page other = views->leaders.items[i];
        rank += other.page != page && leads(other, target) &&
                tables_count(tables, after, other.page) == 0;
    }
    if (rank < MINE_GUESS_LIMIT)
        add_rank(&test->score->chain, rank);
}

static size_t bin_of(float probability)
{
    static const float ends[MINE_CALIBRATION_BINS - 1] = {0.02F, 0.05F, 0.1F, 0.2F,
                                                          0.3F,  0.4F,  0.6F, 0.8F};
    size_t bin = 0;
    while (bin < COUNT_OF(ends) && probability >= ends[bin])
        bin++;
    return bin;
}

static void score_guesses(mine_next_score *score, const mine_next_pages *next, uint32_t next_page)
{
    score->scored++;
    for (size_t rank = 0; rank < next->count; rank++) {
        const mine_guess guess = next->guesses[rank];
        mine_calibration_bin *bin = &score->calibration[bin_of(guess.probability)];
        bin->guesses++;
        bin->expected_hits += guess.probability;
        bin->hits += guess.page == next_page;
        if (guess.page == next_page)
            add_rank(&score->predictor, rank);
    }
}

static void write_guesses(const tester *test, uint32_t request, const mine_next_pages *next)
{
    const mine_log *log = test->log;
    for (uint32_t rank = 0; rank < next->count; rank++) {
        mine_table_count(test->table, test->score->views);
        mine_table_count(test->table, log->session[request] + 1);
        mine_table_name(test->table, mine_strings_get(log->objects, log->object[request]));
        mine_table_name(test->table, log_trail_name(&test->trail, log, next->guesses[rank].page));
        mine_table_count(test->table, rank + 1);
        mine_table_real(test->table, next->guesses[rank].probability, 6);
    }
}

static void test_view(const tester *test, trail_view view)
{
    mine_predictor *predictor = test->trail.predictor;
    const next_context context = context_at(test->trail.steps.items, view.step);
    const bool scored = view.next_page != MINE_NONE && view.next_page != context.page;
    test->score->views++;
    if (!scored && !test->table)
        return;
    const mine_next_pages next = predictor_guess(predictor, &context, &predictor->space);
    if (test->table)
        write_guesses(test, view.request, &next);
    if (scored) {
        score_guesses(test->score, &next, view.next_page);
        score_chain(test, context.page, view.next_page);
    }
}

static bool test_views(tester *test, size_t first, const mine_next_options *options,
                       const mine_runtime *runtime, mine_error *error)
{
    log_trail *trail = &test->trail;
    bool ok = true;
    for (size_t i = 0, steps = 0; ok && i < trail->views.count; i++) {
        const trail_view view = trail->views.items[i];
        const bool is_new = view.step == steps;
        steps += is_new;
        if (i < first)
            continue;
        if (options->most_scored && test->score->scored == options->most_scored)
            break;
        test_view(test, view);
        if (options->keep_counting && is_new)
            ok = tables_add_step(&trail->predictor->tables, trail->steps.items, view.step, error);
        if (i % PROGRESS_STRIDE == 0)
            runtime_progress(runtime, "predicting", "views", i, trail->views.count);
    }
    runtime_progress_end(runtime);
    return ok;
}

static bool find_first(const tester *test, const mine_facts *facts, size_t *first,
                       mine_error *error)
{
    const trail_view *views = test->trail.views.items;
    const size_t count = test->trail.views.count;
    for (*first = 0; *first < count; ++*first)
        if (!facts->has_span || test->log->time[views[*first].request] > facts->last_time)
            break;
    return (*first < count && views[*first].request < mine_log_span(test->log).end) ||
           MINE_FAIL(error, MINE_BAD_INPUT,
                     "no page view follows the model's span, which ends at %s: train it with "
                     "--until 50%%, or give a later log",
                     mine_format_time(facts->last_time).text);
}

static void finish_ranking(mine_ranking *ranking, uint64_t scored, const char *name,
                           const mine_runtime *runtime)
{
    ranking->top1 /= (double)scored;
    ranking->top5 /= (double)scored;
    ranking->mean_reciprocal_rank /= (double)scored;
    mine_note(runtime, MINE_SUMMARY, "%s: top-1 %s, top-5 %s, mean reciprocal rank %s", name,
              label_percent(ranking->top1).text, label_percent(ranking->top5).text,
              label_percent(ranking->mean_reciprocal_rank).text);
}

static void finish_score(const tester *test, const mine_runtime *runtime)
{
    mine_next_score *score = test->score;
    mine_note(runtime, MINE_SUMMARY,
              "%s page view%s after the model's span, %s scored: a different page came next",
              mine_format_count(score->views).text, plural(score->views),
              mine_format_count(score->scored).text);
    if (score->scored == 0)
        return;
    finish_ranking(&score->predictor, score->scored, "predictor", runtime);
    finish_ranking(&score->chain, score->scored, "first-order Markov chain", runtime);
}

bool mine_next_test(const mine_model *model, const mine_log *log, const mine_next_options *options,
                    mine_next_score *score, const mine_runtime *runtime, mine_error *error)
{
    *score = (mine_next_score){0};
    tester test = {.log = log, .score = score};
    size_t first = 0;
    bool ok = log_trail_init(&test.trail, model, log, error) &&
              find_first(&test, &model->facts, &first, error) &&
              (!options->output ||
               (test.table = mine_table_open(options->output, options->format,
                                             "view session url next rank probability", error))) &&
              test_views(&test, first, options, runtime, error);
    if (test.table)
        ok = mine_table_finish(test.table, error) && ok;
    if (ok)
        finish_score(&test, runtime);
    log_trail_clear(&test.trail);
    return ok;
}
