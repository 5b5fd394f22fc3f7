#include "query/guess.h"

#include "base/text.h"
#include "log/filter.h"

#define PAGING_NAMES                                                                               \
    "page, p, pg, paged, page_size, pagesize, per_page, perpage, page_token, pagetoken, offset, "  \
    "limit, start, count, rows, num, skip, top, cursor, page[*"
/* Orders, formats, free text that a cache cannot filter by, actions and credentials. */
#define OPAQUE_NAMES                                                                               \
    "sort*, order, orderby, order_by, dir, direction, format, fmt, flav, output, view, fields, "   \
    "callback, lang, locale, q, s, query, search*, keyword*, term, text, action, cmd, key, "       \
    "apikey, api_key, *token, sid, *sessid, *sessionid, session_id, sig, signature"

static bool is_listed(mine_text list, mine_text name)
{
    while (list.length)
        if (pattern_matches(text_trim(text_take(&list, ',')), name, false))
            return true;
    return false;
}

parameter_role guess_role(mine_text name)
{
    char letters[64];
    const mine_text lower = {letters, MIN(name.length, sizeof letters)};
    for (size_t i = 0; i < lower.length; i++)
        letters[i] = to_lower(name.data[i]);
    if (is_listed(TEXT(TRACKING_PARAMETERS), name))
        return ROLE_IGNORED;
    if (is_listed(TEXT(PAGING_NAMES), lower))
        return ROLE_PAGING;
    return is_listed(TEXT(OPAQUE_NAMES), lower) ? ROLE_OPAQUE : ROLE_PREDICATE;
}

static bool is_joint(char byte)
{
    return byte == '_' || byte == '-' || byte == '.' || byte == '[';
}

static bool is_capital(char byte)
{
    return to_lower(byte) != byte;
}

/* What is left of the name without the word at its start or its end; empty if it is at neither.
 * Only "min" and "max" are taken with nothing to set them off, as in "minprice". */
static mine_text without_word(mine_text name, const char *word)
{
    const size_t length = strlen(word);
    const bool may_run_on = word[0] == 'm';
    if (name.length <= length)
        return TEXT("");
    if (text_equal_nocase(text_head(name, length), mine_text_of(word))) {
        const char next = name.data[length];
        if (may_run_on || is_joint(next) || is_capital(next))
            return text_from(name, length + is_joint(next));
    }
    mine_text stem = text_head(name, name.length - length);
    if (!text_ends_nocase(name, word) ||
        !(may_run_on || is_joint(stem.data[stem.length - 1]) || is_capital(name.data[stem.length])))
        return TEXT("");
    while (stem.length && is_joint(stem.data[stem.length - 1]))
        stem.length--;
    return stem;
}

bool guess_bound(mine_text name, mine_text *attribute, const char **sign)
{
    static const struct {
        const char *word, *sign;
        const char *attribute; /* Where the word is the whole name. */
    } words[] = {{"min", ">=", "value"},  {"from", ">=", "span"},  {"since", ">=", "time"},
                 {"gte", ">=", "value"},  {"ge", ">=", "value"},   {"max", "<=", "value"},
                 {"to", "<=", "span"},    {"until", "<=", "time"}, {"lte", "<=", "value"},
                 {"le", "<=", "value"},   {"gt", ">", "value"},    {"after", ">", "time"},
                 {"above", ">", "value"}, {"lt", "<", "value"},    {"before", "<", "time"},
                 {"below", "<", "value"}};
    name.length -= text_ends_nocase(name, "]");
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        const bool alone = text_equal_nocase(name, mine_text_of(words[i].word));
        *attribute = alone ? mine_text_of(words[i].attribute) : without_word(name, words[i].word);
        *sign = words[i].sign;
        if (attribute->length)
            return true;
    }
    return false;
}
