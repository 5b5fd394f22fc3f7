/* "[pod/NAME/CONTAINER] " from kubectl logs --prefix, and "[NAME] " from its likes. */
#include "log/wrapper/wrapper.h"

peel_result peel_kubectl(peeling *state, wrapped_line *line)
{
    (void)state;
    mine_text rest = line->text;
    if (!take_char(&rest, '[') || rest.length == 0 || !is_letter(rest.data[0]))
        return PEELED_NOTHING;
    const mine_text name = text_head(rest, name_length(rest, "/"));
    rest = text_from(rest, name.length);
    if (!take_char(&rest, ']') || (rest.length && !take_char(&rest, ' ')))
        return PEELED_NOTHING;
    peel_to(line, WRAPPER_KUBECTL, rest);
    name_source(line, name);
    return PEELED_PREFIX;
}
