#include "log/filter.h"

#include <mine/url.h>

#include "log/format/values.h"

/* On a mismatch, the last star takes one more. */
bool pattern_matches(mine_text pattern, mine_text text, bool any_case)
{
    size_t at = 0;
    size_t after_star = 0;
    size_t star_end = 0;
    for (size_t i = 0; i < text.length;) {
        if (at < pattern.length && pattern.data[at] == '*') {
            after_star = ++at;
            star_end = i;
        } else if (at < pattern.length &&
                   (any_case ? to_lower(pattern.data[at]) == to_lower(text.data[i])
                             : pattern.data[at] == text.data[i])) {
            at++;
            i++;
        } else if (after_star) {
            at = after_star;
            i = ++star_end;
        } else {
            return false;
        }
    }
    while (at < pattern.length && pattern.data[at] == '*')
        at++;
    return at == pattern.length;
}

/* True if some spelling matches a plain pattern, or there is none, and none matches a "!" one. */
static bool list_selects(const char *list, const mine_text *spellings, size_t count, bool any_case)
{
    bool has_plain = false;
    bool selected = false;
    for (mine_text rest = mine_text_of(list); rest.length;) {
        mine_text pattern = text_take(&rest, ',');
        const bool negated = take_char(&pattern, '!');
        has_plain |= !negated;
        for (size_t i = 0; i < count; i++) {
            if (!pattern_matches(pattern, spellings[i], any_case))
                continue;
            if (negated)
                return false;
            selected = true;
        }
    }
    return selected || !has_plain;
}

static bool keeps_host(const char *patterns, mine_text host)
{
    const mine_text spellings[] = {host, value_without_port(host)};
    return list_selects(patterns, spellings, COUNT_OF(spellings), true);
}

static bool keeps_url(const char *patterns, mine_text url)
{
    const mine_url parts = mine_url_split(url);
    const mine_text spellings[] = {url, parts.target, parts.path};
    return list_selects(patterns, spellings, COUNT_OF(spellings), false);
}

bool filter_keeps(const mine_reader_options *options, const mine_request *request)
{
    return request->time >= options->from && request->time < options->to &&
           (!options->shards ||
            text_hash(request->client) % options->shards == options->shard - 1) &&
           (!options->hosts || keeps_host(options->hosts, request->host)) &&
           (!options->urls || keeps_url(options->urls, request->url));
}

static mine_text name_of(mine_text parameter)
{
    return text_take(&parameter, '=');
}

/* Parameters of one name keep their order, which a server may read as a list's. */
static int compare_parameters(const void *left, const void *right)
{
    const mine_text *a = left;
    const mine_text *b = right;
    const int order = text_compare(name_of(*a), name_of(*b));
    return order ? order : (a->data > b->data) - (a->data < b->data);
}

mine_text filter_query(const mine_reader_options *options, text_scratch *scratch, mine_text url)
{
    mine_text query = url;
    const mine_text path = text_take(&query, '?');
    if (path.length == url.length || path.length == 0 || text_is(path, "-"))
        return url;
    mine_error ignored;
    ARRAY(mine_text) kept = {0};
    while (query.length) {
        const mine_text parameter = text_take(&query, '&');
        const mine_text name = name_of(parameter);
        if (parameter.length &&
            !(options->strip_query && list_selects(options->strip_query, &name, 1, false)))
            scratch->failed |= !ARRAY_PUSH(&kept, parameter, &ignored);
    }
    if (options->sort_query && kept.count > 1)
        qsort(kept.items, kept.count, sizeof *kept.items, compare_parameters);
    char *start = kept.count ? scratch_take(scratch, url.length) : NULL;
    char *end = start ? mempcpy(start, path.data, path.length) : NULL;
    for (size_t i = 0; end && i < kept.count; i++) {
        *end++ = i ? '&' : '?';
        end = mempcpy(end, kept.items[i].data, kept.items[i].length);
    }
    free(kept.items);
    return start ? text_between(start, end) : path;
}
