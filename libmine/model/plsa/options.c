#include <mine/plsa.h>

mine_plsa_options mine_plsa_defaults(void)
{
    return (mine_plsa_options){.topic_count = 20,
                               .variants = {true, true},
                               .smoothing = 1,
                               .tolerance = 1e-5,
                               .iterations = 300,
                               .restarts = 1,
                               .seed = 1,
                               .stop_on_held_out = true};
}

bool mine_plsa_check(const mine_plsa_options *options, mine_error *error)
{
    if (options->topic_count < 1 || options->topic_count > MINE_TOPIC_LIMIT)
        return MINE_FAIL(error, MINE_BAD_USAGE, "there must be 1 to %d topics", MINE_TOPIC_LIMIT);
    if (!options->variants[MINE_PLAIN] && !options->variants[MINE_SIMILAR])
        return MINE_FAIL(error, MINE_BAD_USAGE, "no variant of PLSA is chosen");
    if (!(options->smoothing >= 0 && options->smoothing <= 1))
        return MINE_FAIL(error, MINE_BAD_USAGE, "the smoothing must be from 0 to 1");
    if (!(options->tolerance >= 0))
        return MINE_FAIL(error, MINE_BAD_USAGE, "the tolerance must not be negative");
    if (options->iterations == 0 || options->restarts == 0)
        return MINE_FAIL(error, MINE_BAD_USAGE, "training needs at least one start and iteration");
    if (options->holdout >= MINE_WHOLE)
        return MINE_FAIL(error, MINE_BAD_USAGE, "the held-out share must be under 100%%");
    return true;
}
