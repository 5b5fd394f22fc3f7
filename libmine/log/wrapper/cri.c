/* The files under /var/log/pods, as containerd and CRI-O write them:
 *
 *     time stdout|stderr F|P text
 */
#include "log/wrapper/wrapper.h"

peel_result peel_cri(peeling *state, wrapped_line *line)
{
    (void)state;
    mine_text rest = line->text;
    mine_text time;
    if (!take_iso_stamp(&rest, &time))
        return PEELED_NOTHING;
    const bool is_error = take_prefix(&rest, "stderr ");
    if (!is_error && !take_prefix(&rest, "stdout "))
        return PEELED_NOTHING;
    const bool is_part = take_char(&rest, 'P');
    if (!is_part && !take_char(&rest, 'F'))
        return PEELED_NOTHING;
    if (take_char(&rest, ':')) /* Further tags may follow. */
        rest = text_from(rest, text_find(rest, ' '));
    if (rest.length && !take_char(&rest, ' '))
        return PEELED_NOTHING;
    peel_to(line, WRAPPER_CRI, rest);
    line->time = time;
    line->source = line->source * 31 + is_error;
    if (is_error)
        line->strangers = STRANGER_TOLERATED;
    return is_part ? PEELED_PART : PEELED_ENVELOPE;
}
