/* The predictor's guesses for a whole log, as plain lists for those who prefetch. */
#include "model/next/guesses.h"

#include "base/runtime.h"
#include "model/next/log_trail.h"
#include "session/lists.h"

#define VIEWS_PER_TASK 2048
/* Tasks run in waves, so that only one wave's lists are held twice. */
#define TASKS_PER_WAVE 64
/* It does not follow the least chance asked for, so one policy's threshold moves no other's. */
#define FAINTEST_VOTE 0.001

typedef struct {
    const mine_predictions *predictions;
    double least;
    log_trail trail;
    guess_space *spaces; /* By worker. */
    size_t first_view;   /* Of the wave. */
    mine_lists parts[TASKS_PER_WAVE];
    mine_error failures[TASKS_PER_WAVE];
} guess_job;

static bool add_view(const guess_job *job, size_t view, guess_space *space, list_builder *lists,
                     mine_error *error)
{
    const log_trail *trail = &job->trail;
    const uint32_t known = mine_strings_count(trail->predictor->model->objects);
    const next_context context = context_at(trail->steps.items, trail->views.items[view].step);
    const mine_next_pages next = predictor_guess(trail->predictor, &context, space);
    for (uint32_t i = 0; i < next.count; i++) {
        const uint32_t page = next.guesses[i].page;
        const float chance = next.goes_on * next.guesses[i].probability;
        const uint32_t object = page < known ? job->predictions->log_object[page]
                                             : trail->new_pages.items[page - known];
        if (chance >= (float)job->least && !list_add(lists, object, chance, error))
            return false;
    }
    return list_close(lists, LIST_AS_ADDED, error);
}

static void guess_part(void *shared, size_t task, uint32_t worker)
{
    guess_job *job = shared;
    const size_t first = job->first_view + task * VIEWS_PER_TASK;
    const size_t end = MIN(first + VIEWS_PER_TASK, job->trail.views.count);
    list_builder lists = {0};
    bool ok = true;
    for (size_t view = first; ok && view < end; view++)
        ok = add_view(job, view, &job->spaces[worker], &lists, &job->failures[task]);
    lists_finish(&lists, ok, &job->parts[task], &job->failures[task]);
}

static bool append_part(list_builder *all, const mine_lists *part, mine_error *error)
{
    bool ok = true;
    for (uint32_t list = 0; ok && list < part->count; list++) {
        for (uint32_t i = part->start[list]; ok && i < part->start[list + 1]; i++)
            ok = list_add(all, part->item[i], part->weight[i], error);
        ok = ok && list_close(all, LIST_AS_ADDED, error);
    }
    return ok;
}

static bool run_wave(guess_job *job, list_builder *all, const mine_runtime *runtime,
                     mine_error *error)
{
    const size_t left = job->trail.views.count - job->first_view;
    const size_t tasks = MIN((left + VIEWS_PER_TASK - 1) / VIEWS_PER_TASK, TASKS_PER_WAVE);
    parallel_for(runtime, tasks, guess_part, job);
    bool ok = true;
    for (size_t task = 0; task < tasks; task++) {
        if (ok && job->failures[task].status)
            *error = job->failures[task];
        ok = ok && !job->failures[task].status && append_part(all, &job->parts[task], error);
        mine_lists_clear(&job->parts[task]);
    }
    job->first_view += MIN(left, tasks * VIEWS_PER_TASK);
    runtime_progress(runtime, "guessing", "views", job->first_view, job->trail.views.count);
    return ok;
}

bool guesses_by_view(mine_lists *guesses, const mine_predictions *predictions,
                     const mine_model *model, const mine_log *log, double least,
                     const mine_runtime *runtime, mine_error *error)
{
    const uint32_t workers = runtime_threads(runtime);
    guess_job job = {
        .predictions = predictions, .least = least, .spaces = NEW(guess_space, workers, error)};
    list_builder all = {0};
    bool ok = job.spaces && log_trail_init(&job.trail, model, log, error);
    for (uint32_t worker = 0; ok && worker < workers; worker++) {
        ok = guess_space_init(&job.spaces[worker], job.trail.predictor, error);
        job.spaces[worker].faintest_vote = FAINTEST_VOTE;
    }
    while (ok && job.first_view < job.trail.views.count)
        ok = run_wave(&job, &all, runtime, error);
    runtime_progress_end(runtime);
    for (uint32_t worker = 0; job.spaces && worker < workers; worker++)
        guess_space_clear(&job.spaces[worker]);
    free(job.spaces);
    log_trail_clear(&job.trail);
    return lists_finish(&all, ok, guesses, error);
}
