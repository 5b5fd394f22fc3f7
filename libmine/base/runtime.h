/* Threads and progress, for the library's long work. */
#ifndef BASE_RUNTIME_H
#define BASE_RUNTIME_H

#include <mine/base.h>

/* At least 1. */
uint32_t runtime_threads(const mine_runtime *runtime);

/* Cheap, but not meant for every request. Only the thread that called the library may report. */
void runtime_progress(const mine_runtime *runtime, const char *stage, const char *unit,
                      uint64_t done, uint64_t total);
void runtime_progress_end(const mine_runtime *runtime);

/* `worker` is below runtime_threads(), and no two tasks run on one worker at once. Worker 0 is the
 * calling thread. */
typedef void parallel_task(void *job, size_t task, uint32_t worker);

/* Runs tasks 0 to count - 1, each once, started in order, and waits for them. For results that do
 * not depend on the thread count, cut the work by its size and combine the parts in task order. */
void parallel_for(const mine_runtime *runtime, size_t count, parallel_task *run, void *job);

#endif
