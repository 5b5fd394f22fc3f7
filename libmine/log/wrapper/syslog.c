/* The headers of syslog and journalctl, which Heroku's logs have too:
 *
 *     [length] [<priority>]time [host] tag[pid]: [host tag:] text         RFC 3164
 *     [length] <priority>1 time host program pid id data text             RFC 5424
 */
#include "log/format/values.h"
#include "log/wrapper/bare.h"
#include "log/wrapper/wrapper.h"

static bool take_priority(mine_text *rest)
{
    mine_text after = *rest;
    uint64_t number;
    if (take_number(&after, &number) && !take_char(&after, ' ')) /* The length, over TCP. */
        return false;
    if (!take_char(&after, '<') || !take_number(&after, &number) || !take_char(&after, '>'))
        return false;
    *rest = after;
    return true;
}

/* journalctl's short-full, short-unix and short-monotonic. */
static bool take_journal_stamp(mine_text *rest, mine_text *time)
{
    mine_text after = *rest;
    if (after.length > 24 && after.data[3] == ' ' && after.data[8] == '-') {
        after = text_from(after, 4);
        if (!take_iso_stamp(&after, time))
            return false;
    } else {
        const bool since_boot = take_char(&after, '[');
        skip_spaces(&after);
        after = text_from(after, count_digits(after));
        if (!take_char(&after, '.') || count_digits(after) != 6)
            return false;
        after = text_from(after, 6);
        if (!since_boot)
            *time = text_between(rest->data, after.data);
        if (!take_prefix(&after, since_boot ? "] " : " "))
            return false;
    }
    *rest = after;
    return true;
}

static bool take_name(mine_text *rest, mine_text *name)
{
    mine_text after = *rest;
    *name = take_word(&after);
    if (is_absent(*name) || (name_length(*name, "/@") < name->length && !value_is_address(*name)))
        return false;
    *rest = after;
    return true;
}

static bool starts_with_client(mine_text text)
{
    const mine_text word = take_word(&text);
    return text_starts(text, "- ") && value_is_address(word);
}

/* Right before a client, the space may be missing, or after a process id the colon. */
static bool take_tag_end(mine_text *rest, mine_text tag)
{
    mine_text after = *rest;
    const bool has_colon = take_char(&after, ':');
    const bool has_space = after.length == 0 || take_char(&after, ' ');
    const bool is_short_form =
        has_colon ? !has_space && is_letter(tag.data[0]) && text_holds(text_head(after, 4), '.')
                  : has_space && text_ends_with(tag, ']');
    if (!(has_colon && has_space) && !(is_short_form && starts_with_client(after)))
        return false;
    *rest = after;
    return true;
}

/* "nginx: " or "nginx[812]: ". nginx logs a client on a Unix socket as "unix:". */
static bool take_tag(mine_text *rest, mine_text *tag)
{
    const size_t length = name_length(*rest, "/@()");
    mine_text after = text_from(*rest, length);
    if (take_char(&after, '[')) {
        after = text_from(after, name_length(after, ""));
        if (!take_char(&after, ']'))
            return false;
    }
    const mine_text whole = text_between(rest->data, after.data);
    if (length == 0 || !take_tag_end(&after, whole) || text_is(whole, "unix"))
        return false;
    /* "a.log:" before an indented line is grep's. */
    if (whole.length == length && text_starts(after, " ") && find_either(whole, '.', '/') < length)
        return false;
    *tag = whole;
    *rest = after;
    return true;
}

/* Before the tag may stand a host, and a zone or BusyBox's facility. */
static bool take_tagged_origin(mine_text *rest, int names, mine_text *tag)
{
    mine_text after = *rest;
    for (mine_text name; !take_tag(&after, tag);)
        if (names-- == 0 || !take_name(&after, &name))
            return false;
    *rest = after;
    return true;
}

/* Some leave the tag out, or its colon. After a time that may be a bare timestamp, a word that can
 * be a virtual host is one. */
static bool take_untagged_origin(mine_text *rest, bool may_be_bare)
{
    mine_text after = *rest;
    mine_text name;
    if (!take_name(&after, &name))
        return false;
    /* aws logs tail names the stream, as in "ecs/web/0a1b". */
    if (text_starts(after, "{\"") || (is_letter(name.data[0]) && text_holds(name, '/'))) {
        *rest = after;
        return true;
    }
    if (starts_with_client(after)) {
        if (may_be_bare && (find_either(name, '.', ':') < name.length ||
                            text_is(name, "localhost") || text_is(name, "_")))
            return false;
    } else if (!take_name(&after, &name) || find_either(name, '.', ':') < name.length ||
               !starts_with_client(after)) {
        return false;
    }
    *rest = after;
    return true;
}

static void take_structured_data(mine_text *rest)
{
    while (take_char(rest, '[')) {
        bool quoted = false;
        size_t i = 0;
        for (; i < rest->length && (quoted || rest->data[i] != ']'); i++) {
            quoted ^= rest->data[i] == '"';
            i += rest->data[i] == '\\';
        }
        *rest = text_from(*rest, MIN(i + 1, rest->length));
    }
}

/* Heroku's drains leave out the structured data. */
static void take_modern_header(mine_text *rest, mine_text *time, mine_text *program)
{
    const mine_text stamp = take_word(rest);
    if (!is_absent(stamp))
        *time = stamp;
    take_word(rest);
    *program = take_word(rest);
    take_word(rest);
    take_word(rest);
    if (text_is(*rest, "-") || text_starts(*rest, "- "))
        take_word(rest);
    else if (!text_is(*program, "app"))
        take_structured_data(rest);
    skip_spaces(rest);
    take_prefix(rest, "\xef\xbb\xbf");
}

/* A relay puts its time and the sender's name before the whole message, or before all but its
 * priority. */
static bool take_relayed_origin(mine_text *rest, mine_text *time, mine_text *tag)
{
    mine_text after = *rest;
    mine_text name;
    if (!take_name(&after, &name))
        return false;
    mine_text message = after;
    if (take_prefix(&message, "1 ") &&
        take_iso_stamp(&(mine_text){message.data, message.length}, time)) {
        take_modern_header(&message, time, tag);
        after = message;
    } else if (!text_starts(after, "<") || !take_priority(&message)) {
        return false;
    }
    *rest = after;
    return true;
}

static bool take_header(mine_text *rest, mine_text *time, mine_text *tag)
{
    const bool has_priority = take_priority(rest);
    if (has_priority && take_prefix(rest, "1 ")) {
        take_modern_header(rest, time, tag);
        return true;
    }
    const bool is_iso = take_iso_stamp(rest, time);
    if (is_iso && starts_with_plain_client(*rest))
        return has_priority;
    if (is_iso || take_month_stamp(rest))
        return take_tagged_origin(rest, 2, tag) || take_relayed_origin(rest, time, tag) ||
               take_untagged_origin(rest, is_iso && !has_priority) || has_priority;
    return ((has_priority || take_journal_stamp(rest, time)) && take_tagged_origin(rest, 2, tag)) ||
           has_priority;
}

static bool has_heroku_router(peeling *state)
{
    if (!state->memory.has_heroku_router && !state->sought_router)
        state->memory.has_heroku_router = text_holds_string(state->block, "heroku[router]") ||
                                          text_holds_string(state->block, " heroku router ");
    state->sought_router = true;
    return state->memory.has_heroku_router;
}

peel_result peel_syslog(peeling *state, wrapped_line *line)
{
    mine_text rest = line->text;
    if (text_starts(rest, "-- ") && text_ends_nocase(rest, " --")) /* "-- Boot 1f3c --" */
        return PEELED_DIRECTIVE;
    mine_text time = line->time;
    mine_text tag = TEXT("");
    /* Through a local daemon, nginx's own host and tag follow the daemon's header. */
    const bool is_second =
        line->depth && line->last == WRAPPER_SYSLOG && take_tagged_origin(&rest, 1, &tag);
    if (!is_second && !take_header(&rest, &time, &tag))
        return PEELED_NOTHING;
    skip_spaces(&rest);
    peel_to(line, WRAPPER_SYSLOG, rest);
    line->time = time;
    name_source(line, tag);
    const mine_text program = text_take(&tag, '[');
    if (text_is(program, "heroku"))
        line->strangers = STRANGER_TOLERATED;
    return text_is(program, "app") && has_heroku_router(state) ? PEELED_NON_REQUEST : PEELED_PREFIX;
}
