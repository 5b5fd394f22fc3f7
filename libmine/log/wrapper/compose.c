/* "NAME   | ", as Docker Compose, Swarm, Foreman and PM2 write it. */
#include "log/wrapper/wrapper.h"

peel_result peel_compose(peeling *state, wrapped_line *line)
{
    (void)state;
    mine_text rest = line->text;
    const mine_text name = take_word(&rest);
    if (!take_char(&rest, '|') || (rest.length && !take_char(&rest, ' ')) || name.length == 0 ||
        name_length(name, "@|") < name.length)
        return PEELED_NOTHING;
    peel_to(line, WRAPPER_COMPOSE, rest);
    name_source(line, name);
    return PEELED_PREFIX;
}
