/* Reads logs, registers a policy of its own, and replays it beside LRU.
 *
 *     cc own_policy.c $(pkg-config --cflags --libs libmine) -o own_policy
 *     ./own_policy access.log
 *
 * The policy, LIFO, evicts the object that entered last. */
#include <mine/replay.h>

#include <stdio.h>
#include <stdlib.h>

typedef struct {
    uint32_t count;
    uint32_t objects[];
} stack;

static void *create(const mine_cache_setup *setup, const mine_policy_choice *choice,
                    mine_error *error)
{
    (void)choice;
    stack *cached = calloc(1, sizeof *cached + setup->object_count * sizeof cached->objects[0]);
    if (!cached)
        mine_error_set(error, MINE_NO_MEMORY, "out of memory");
    return cached;
}

static uint32_t evict(void *state, const mine_access *newcomer)
{
    (void)newcomer;
    stack *cached = state;
    return cached->objects[--cached->count];
}

static void insert(void *state, const mine_access *newcomer)
{
    stack *cached = state;
    cached->objects[cached->count++] = newcomer->object;
}

static const mine_policy lifo = {
    .name = "lifo",
    .summary = "Evicts the object that entered last",
    .create = create,
    .destroy = free,
    .evict = evict,
    .insert = insert,
};

int main(int argc, char **argv)
{
    const mine_log_options reading = mine_log_defaults();
    const mine_policy *const own[] = {&lifo};
    mine_replay_options replay = mine_replay_defaults();
    replay.own = (mine_policy_list){own, 1};
    replay.policies = "lru,lifo";

    mine_error error;
    mine_inputs *inputs = mine_inputs_new((const char *const *)argv + 1, (size_t)argc - 1, &error);
    mine_log *log = inputs ? mine_log_read(inputs, &reading, NULL, &error) : NULL;
    mine_results *results = log ? mine_replay_log(log, &replay, NULL, &error) : NULL;
    mine_output *output = results ? mine_output_open(NULL, &error) : NULL;
    const bool ok = output && mine_results_write(results, output, MINE_TABLE_AUTO, &error) &&
                    mine_output_commit(output, &error);
    if (!ok)
        fprintf(stderr, "own_policy: %s\n", error.message);

    mine_output_close(output);
    mine_results_free(results);
    mine_log_free(log);
    mine_inputs_free(inputs);
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
