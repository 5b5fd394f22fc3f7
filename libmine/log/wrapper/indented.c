/* A JSON object that is spread over lines, each of which may be wrapped. Its lines are joined as
 * parts are. A file that starts with one does not come here: the cutter finds its records. */
#include "log/wrapper/array.h"
#include "log/wrapper/json_scan.h"
#include "log/wrapper/wrapper.h"

/* A member, a bracket, or a number or word in an array. */
static bool may_continue(mine_text text)
{
    const char first = text.data[0];
    return first == '"' || first == '}' || first == ']' ||
           ((first == '[' || first == '{') && text.length <= 3) ||
           (name_length(text, ",+") == text.length);
}

peel_result peel_indented(peeling *state, wrapped_line *line)
{
    const mine_text text = text_trim(line->text);
    const uint64_t key = parts_key(line->source, line->depth + 1U, WRAPPER_INDENTED);
    pending_line *open = parts_find(state->pending, key);
    if (open && text.length && !may_continue(text)) {
        open->is_abandoned = true;
        return PEELED_NOTHING;
    }
    if (!open && !text_is(text, "{"))
        return PEELED_NOTHING;
    peel_to(line, WRAPPER_INDENTED, text);
    if (!open)
        return PEELED_PART;
    open->balance += json_balance(text);
    return open->balance >= 0 ? PEELED_PART : PEELED_ENVELOPE;
}
