#include "tune/trials.h"

#include <inttypes.h>
#include <math.h>

#include "base/runtime.h"
#include "base/wording.h"
#include "tune/settings.h"

/* A cache that is still filling favours settings that store everything, so this much of the first
 * half is not scored. */
#define WARMUP (MINE_WHOLE / 2)
/* A random rule is run with several seeds, until it has met about this many requests. */
#define REQUESTS_FOR_LUCK 200000
#define MOST_DRAWS 8
/* Nobody would change a setting for less than the first. A lead of the second is real even if it
 * was all won in one window. */
#define LEAST_NOISE 0.002
#define MOST_NOISE 0.01

trial_book trials_open(const mine_trace *trace, const mine_tune_options *options,
                       const mine_runtime *runtime)
{
    trial_book book = {.half = *trace,
                       .options = options,
                       .runtime = {.threads = runtime ? runtime->threads : 0},
                       .caller = runtime};
    book.half.count = trace->count / 2;
    book.requests = book.half.count - mine_share_of(WARMUP, book.half.count);
    return book;
}

mine_replay_options trials_replay_options(const trial_book *book)
{
    mine_replay_options replay = mine_replay_defaults();
    replay.warmup = (mine_cut){.kind = MINE_CUT_SHARE, .share = WARMUP};
    replay.ttl = book->options->ttl;
    replay.seed = book->options->seed;
    replay.sample = book->options->scores_exactly ? 0 : book->options->sample;
    return replay;
}

size_t trials_add(trial_book *book, const mine_server_settings *settings, mine_error *error)
{
    for (size_t i = 0; i < book->trials.count; i++)
        if (settings_distance(&book->trials.items[i].settings, settings) == 0)
            return i;
    const server_trial trial = {.settings = *settings};
    return ARRAY_PUSH(&book->trials, trial, error) ? book->trials.count - 1 : SIZE_MAX;
}

bool list_append(byte_array *list, const char *item, mine_error *error)
{
    if (list->count)
        list->items[list->count - 1] = ',';
    return bytes_append(list, mine_text_of(item), error) && ARRAY_PUSH(list, '\0', error);
}

static uint32_t draws_for(const trial_book *book, const server_trial *trial)
{
    if (!trial->settings.ladder && !trial->settings.admit)
        return 1;
    return MIN(MOST_DRAWS, 1 + REQUESTS_FOR_LUCK / book->half.count);
}

/* `rows` are the trial's windows in one draw. */
static void add_scores(const trial_book *book, const mine_result *rows, server_trial *trial)
{
    const bool by_bytes = book->options->goal == MINE_GOAL_BYTES;
    double total = 0;
    for (uint32_t i = 0; i < book->windows; i++)
        total += (double)(by_bytes ? rows[i].tally.bytes : rows[i].tally.requests);
    for (uint32_t i = 0; i < book->windows && total > 0; i++) {
        const double won = (double)(by_bytes ? rows[i].tally.hit_bytes : rows[i].tally.hits);
        const double part = won / total / draws_for(book, trial);
        trial->parts[i] += part;
        trial->score += part;
    }
}

static bool run_draw(trial_book *book, uint64_t cache_bytes, uint32_t draw, byte_array *names,
                     mine_error *error)
{
    server_trial *const trials = book->trials.items;
    size_t count = 0;
    names->count = 0;
    for (size_t i = book->scored; i < book->trials.count; i++) {
        if (draw >= draws_for(book, &trials[i]))
            continue;
        if (!list_append(names, mine_server_format(&trials[i].settings).text, error))
            return false;
        count++;
    }
    if (count == 0)
        return true;
    const mine_label size = label_printf("%" PRIu64, cache_bytes);
    mine_replay_options replay = trials_replay_options(book);
    replay.policies = names->items;
    replay.sizes = size.text;
    replay.seed += draw;
    replay.sample = book->options->sample;
    replay.interval_requests = (uint32_t)((book->requests + TRIAL_WINDOWS - 1) / TRIAL_WINDOWS);
    mine_results *results = mine_replay(&book->half, &replay, &book->runtime, error);
    if (!results)
        return false;
    book->windows = (uint32_t)(results->count / count);
    const mine_result *rows = results->rows;
    for (size_t i = book->scored; i < book->trials.count; i++) {
        if (draw < draws_for(book, &trials[i])) {
            add_scores(book, rows, &trials[i]);
            rows += book->windows;
        }
    }
    mine_results_free(results);
    return true;
}

bool trials_run(trial_book *book, uint64_t cache_bytes, mine_error *error)
{
    byte_array names = {0};
    bool ok = true;
    for (uint32_t draw = 0; ok && draw < MOST_DRAWS; draw++)
        ok = run_draw(book, cache_bytes, draw, &names, error);
    free(names.items);
    book->scored = book->trials.count;
    runtime_progress(book->caller, "tuning", "settings", book->scored, 0);
    return ok;
}

/* The standard error of the difference, from its spread over the windows (batch means). */
double trials_noise(const trial_book *book, const server_trial *one, const server_trial *other)
{
    const double windows = book->windows, mean = (one->score - other->score) / windows;
    const double most = fmax(MOST_NOISE, 1 / sqrt((double)book->requests));
    if (book->windows < 2)
        return most;
    double squares = 0;
    for (uint32_t i = 0; i < book->windows; i++)
        squares += pow(one->parts[i] - other->parts[i] - mean, 2);
    return fmin(most, fmax(LEAST_NOISE, sqrt(squares * windows / (windows - 1))));
}
