/* The files that a command was given. Each file of a zip or tar archive counts as one. */
#include "base/array.h"
#include "log/input/input.h"

struct mine_inputs {
    const char *const *paths;
    size_t count, opened;
    mine_input *current;
    bool waiting;       /* `current` is open, but mine_inputs_next has not given it yet. */
    copy_index *copies; /* NULL while copies are kept. */
    const mine_runtime *runtime;
};

mine_inputs *mine_inputs_new(const char *const *paths, size_t count, mine_error *error)
{
    static const char *const standard_input[] = {"-"};
    mine_inputs *inputs = NEW(mine_inputs, 1, error);
    if (inputs)
        *inputs = (mine_inputs){.paths = count ? paths : standard_input, .count = MAX(count, 1)};
    return inputs;
}

mine_inputs *mine_inputs_of(mine_input *input, mine_error *error)
{
    mine_inputs *inputs = input ? NEW(mine_inputs, 1, error) : NULL;
    if (!inputs) {
        mine_input_close(input);
        return NULL;
    }
    input_expect_members(input);
    *inputs = (mine_inputs){.current = input, .waiting = true};
    return inputs;
}

void mine_inputs_free(mine_inputs *inputs)
{
    if (!inputs)
        return;
    mine_input_close(inputs->current);
    copies_free(inputs->copies);
    free(inputs);
}

bool inputs_skip_copies(mine_inputs *inputs, const mine_runtime *runtime, mine_error *error)
{
    inputs->runtime = runtime;
    if (!inputs->copies)
        inputs->copies = copies_new(error);
    return inputs->copies != NULL;
}

static mine_step move_on(mine_inputs *inputs, mine_error *error)
{
    const mine_step step = inputs->current ? input_next_member(inputs->current, error) : MINE_END;
    if (step != MINE_END)
        return step;
    mine_input_close(inputs->current);
    inputs->current = NULL;
    if (inputs->opened == inputs->count)
        return MINE_END;
    inputs->current = mine_input_open(inputs->paths[inputs->opened++], error);
    if (!inputs->current)
        return MINE_ERROR;
    input_expect_members(inputs->current);
    return MINE_RECORD;
}

mine_input *mine_inputs_first(mine_inputs *inputs, mine_error *error)
{
    if (!inputs->current) {
        const mine_step step = move_on(inputs, error);
        if (step == MINE_END)
            mine_error_set(error, MINE_BAD_USAGE, "the inputs have already been read");
        inputs->waiting = step == MINE_RECORD;
    }
    return inputs->current;
}

mine_step mine_inputs_next(mine_inputs *inputs, mine_input **input, mine_error *error)
{
    if (inputs->copies)
        copies_report_run(inputs->copies, inputs->runtime);
    for (;;) {
        const mine_step step = inputs->waiting ? MINE_RECORD : move_on(inputs, error);
        inputs->waiting = false;
        *input = inputs->current;
        if (step != MINE_RECORD || !inputs->copies)
            return step;
        const char *original;
        if (!input_check_copy(*input, inputs->copies, inputs->count <= 1, &original, error))
            return MINE_ERROR;
        if (!original)
            return step;
        mine_note(inputs->runtime, MINE_WARNING,
                  "%s: skipped, since it is a copy of %s; --keep-copies reads it too",
                  mine_input_name(*input), original);
    }
}
