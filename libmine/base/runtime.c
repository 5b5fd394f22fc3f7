#include "base/runtime.h"

#include <omp.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>

#include "base/text.h"

void mine_note(const mine_runtime *runtime, mine_level level, const char *format, ...)
{
    if (!runtime || !runtime->note)
        return;
    char raw[1024];
    char line[sizeof raw];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(raw, sizeof raw, format, arguments);
    va_end(arguments);
    text_copy_printable(mine_text_of(raw), line, sizeof line);
    runtime->note(runtime->listener, level, line);
}

uint32_t runtime_threads(const mine_runtime *runtime)
{
    return runtime && runtime->threads ? runtime->threads : (uint32_t)omp_get_max_threads();
}

void runtime_progress(const mine_runtime *runtime, const char *stage, const char *unit,
                      uint64_t done, uint64_t total)
{
    if (runtime && runtime->progress)
        runtime->progress(runtime->listener, stage, unit, done, total);
}

void runtime_progress_end(const mine_runtime *runtime)
{
    runtime_progress(runtime, NULL, NULL, 0, 0);
}

/* ThreadSanitizer cannot see into libgomp, so it is told the order that a team gives: the caller's
 * writes come before every task, and every task before the return. */
#ifdef __SANITIZE_THREAD__
#include <sanitizer/tsan_interface.h>
#define HAPPENS_BEFORE(token) __tsan_release(token)
#define HAPPENS_AFTER(token) __tsan_acquire(token)
#else
#define HAPPENS_BEFORE(token) ((void)0)
#define HAPPENS_AFTER(token) ((void)0)
#endif

typedef struct {
    atomic_size_t next;
    size_t count;
    parallel_task *run;
    void *job;
} task_queue;

__attribute__((noinline)) static void work(task_queue *queue, uint32_t worker)
{
    HAPPENS_AFTER(&queue->run);
    for (size_t task;
         (task = atomic_fetch_add_explicit(&queue->next, 1, memory_order_relaxed)) < queue->count;)
        queue->run(queue->job, task, worker);
    HAPPENS_BEFORE(&queue->job);
}

__attribute__((no_sanitize("thread"), noinline)) static void run_team(task_queue *queue, int size)
{
#pragma omp parallel num_threads(size)
    work(queue, (uint32_t)omp_get_thread_num());
}

void parallel_for(const mine_runtime *runtime, size_t count, parallel_task *run, void *job)
{
    const size_t threads = runtime_threads(runtime);
    task_queue queue = {.count = count, .run = run, .job = job};
    HAPPENS_BEFORE(&queue.run);
    if (threads == 1 || count <= 1)
        work(&queue, 0);
    else
        run_team(&queue, (int)(threads < count ? threads : count));
    HAPPENS_AFTER(&queue.job);
}
