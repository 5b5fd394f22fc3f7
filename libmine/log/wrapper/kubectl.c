/* "[pod/NAME/CONTAINER] " from kubectl logs --prefix, and "[NAME] " from its likes. */
#include "log/format/values.h"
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

static bool is_label(mine_text word)
{
    return word.length && is_letter(word.data[0]) && name_length(word, "") == word.length &&
           !text_holds(word, '.');
}

/* A client, a JSON object or an ISO 8601 time. */
static bool starts_a_line(mine_text text)
{
    if (text_starts(text, "{\""))
        return true;
    mine_text rest = text;
    const mine_text word = take_word(&rest);
    take_char(&text, '[');
    return (text_starts(rest, "- ") && value_is_address(word)) ||
           (count_digits(text) == 4 && text.length > 10 && text.data[4] == '-' &&
            text.data[10] == 'T');
}

/* stern writes "[NAMESPACE] POD CONTAINER ". Bare words could be anything, so a pod's name must
 * hold a dash, and the start of a line must follow. */
peel_result peel_stern(peeling *state, wrapped_line *line)
{
    (void)state;
    mine_text rest = line->text;
    mine_text pod = take_word(&rest);
    for (int i = 0; i < 2 && is_label(pod); i++) {
        const mine_text container = take_word(&rest);
        if (is_label(container) && text_holds(pod, '-') && starts_a_line(rest)) {
            peel_to(line, WRAPPER_KUBECTL, rest);
            name_source(line, pod);
            return PEELED_PREFIX;
        }
        pod = container;
    }
    return PEELED_NOTHING;
}
