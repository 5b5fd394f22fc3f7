#include "advice/queries.h"

#include "base/map.h"
#include "base/text.h"
#include "log/url.h"

#define LONGEST_NAME 64
/* A name must be on this share of the requests, or of the bytes, to be weighed. */
#define LEAST_SHARE 0.001

static name_purpose purpose_of(mine_text name)
{
    static const char tracks[] = " fbclid gclid gclsrc gbraid wbraid gad_source dclid msclkid "
                                 "yclid twclid ttclid igshid srsltid mc_cid mc_eid mkt_tok _ga _gl "
                                 "_hsenc _hsmi x-arr-log-id ";
    static const char selects[] =
        " id ids p page pg q s query search term url file path name slug "
        "lang locale user offset start range segment sku x y z "
        "sort order orderby sort_by filter limit per_page category cat tag keyword color colour "
        "size w h width height format currency lat lon lng ";
    static const char things[] = " product item article post page category cat variant ";
    static const char guards[] = " sig sign hmac hash md5 st key apikey api_key expires exp policy "
                                 "key-pair-id sid jwt otp hdnts ";
    static const char *const guard_parts[] = {"signature", "token", "sess",   "auth",   "secret",
                                              "passw",     "csrf",  "x-amz-", "x-goog-"};
    if (word_is_listed(name, tracks) || text_equal_nocase(text_head(name, 4), TEXT("utm_")))
        return NAME_TRACKS;
    for (size_t i = 0; i < COUNT_OF(guard_parts); i++)
        if (text_holds_nocase(name, guard_parts[i]) && !text_starts(name, "author"))
            return NAME_GUARDS;
    if (word_is_listed(name, guards))
        return NAME_GUARDS;
    /* product_id, productId and product. */
    mine_text thing = text_head(name, name.length - (text_ends_nocase(name, "id") ? 2 : 0));
    thing.length -= text_ends_nocase(thing, "_") || text_ends_nocase(thing, "-");
    return word_is_listed(name, selects) || word_is_listed(thing, things) || name.length == 0 ||
                   name.length > LONGEST_NAME
               ? NAME_SELECTS
               : NAME_PLAIN;
}

static mine_text name_of(mine_text text)
{
    size_t length = 0;
    while (length < text.length && (is_digit(text.data[length]) || text.data[length] == '.'))
        length++;
    return length == text.length ? TEXT(UNNAMED) : text_take(&text, '=');
}

static bool split_queries(query_table *queries, const log_survey *survey, mine_error *error)
{
    for (uint32_t object = 0; object < survey->object_count; object++) {
        for (mine_text rest = survey_url(survey, object).query; rest.length;) {
            const mine_text text = text_take(&rest, '&');
            if (text.length == 0)
                continue;
            const parameter one = {.hash = text_hash(text),
                                   .name = mine_strings_add(queries->names, name_of(text), error)};
            if (one.name == MINE_NONE || !ARRAY_PUSH(&queries->parameters, one, error))
                return false;
        }
        queries->start[object + 1] = (uint32_t)queries->parameters.count;
    }
    return true;
}

static double share_of(const advice_study *study, traffic some)
{
    return MAX(some.requests / study->survey.log->count, some.bytes / MAX(study->survey.bytes, 1));
}

/* Keeps `weighed` in order of falling share. */
static void rank_name(const advice_study *study, weighed_name name)
{
    query_table *queries = study->queries;
    uint32_t at = queries->weighed_count;
    queries->weighed_count = MIN(at + 1, NAME_LIMIT);
    for (; at > 0 &&
           share_of(study, queries->weighed[at - 1].carried) < share_of(study, name.carried);
         at--)
        if (at < NAME_LIMIT)
            queries->weighed[at] = queries->weighed[at - 1];
    if (at < NAME_LIMIT)
        queries->weighed[at] = name;
}

static bool choose_names(advice_study *study)
{
    query_table *queries = study->queries;
    const mine_log *log = study->survey.log;
    const uint32_t count = mine_strings_count(queries->names);
    traffic *carried = NEW(traffic, count, study->error);
    name_set *bits = NEW(name_set, count, study->error);
    const bool ok = carried && bits;
    for (uint32_t i = 0; ok && i < log->count; i++)
        for (uint32_t at = queries->start[log->object[i]];
             study->survey.reply[i] != REPLY_OTHER && at < queries->start[log->object[i] + 1]; at++)
            traffic_add(&carried[queries->parameters.items[at].name], study, i);
    for (uint32_t id = 0; ok && id < count; id++) {
        if (share_of(study, carried[id]) < LEAST_SHARE)
            continue;
        const name_purpose purpose = purpose_of(mine_strings_get(queries->names, id));
        if (purpose != NAME_SELECTS)
            rank_name(study, (weighed_name){.id = id, .purpose = purpose, .carried = carried[id]});
    }
    for (uint32_t rank = 0; ok && rank < queries->weighed_count; rank++)
        bits[queries->weighed[rank].id] = 1U << rank;
    for (size_t at = 0; ok && at < queries->parameters.count; at++)
        queries->parameters.items[at].bit = bits[queries->parameters.items[at].name];
    free(carried);
    free(bits);
    return ok;
}

name_set query_names(const query_table *queries, uint32_t object)
{
    name_set names = 0;
    for (uint32_t at = queries->start[object]; at < queries->start[object + 1]; at++)
        names |= queries->parameters.items[at].bit;
    return names;
}

uint64_t query_hash(const advice_study *study, uint32_t object, name_set dropped, bool any_order)
{
    const query_table *queries = study->queries;
    uint64_t hash = mix_bits(study->survey.path[object] + UINT64_C(1));
    for (uint32_t at = queries->start[object]; at < queries->start[object + 1]; at++)
        if (!(queries->parameters.items[at].bit & dropped))
            hash = (any_order ? hash : mix_bits(hash)) + queries->parameters.items[at].hash;
    return hash | 1;
}

uint64_t query_hash_dropped(const advice_study *study, uint32_t object, const void *context)
{
    const name_set dropped =
        *(const name_set *)context & study->queries->droppable[study->survey.group[object]];
    return dropped && !study->survey.is_private[object] ? query_hash(study, object, dropped, false)
                                                        : 0;
}

uint64_t query_hash_sorted(const advice_study *study, uint32_t object, const void *context)
{
    const group_set *groups = context;
    const uint32_t *start = study->queries->start;
    return groups->has[study->survey.group[object]] && start[object + 1] - start[object] > 1
               ? query_hash(study, object, 0, true)
               : 0;
}

bool queries_split(advice_study *study)
{
    mine_error *error = study->error;
    query_table *queries = study->queries = NEW(query_table, 1, error);
    return queries && (queries->names = mine_strings_new(error)) &&
           (queries->start = NEW(uint32_t, study->survey.object_count + 1, error)) &&
           split_queries(queries, &study->survey, error) && choose_names(study);
}

void queries_free(query_table *queries)
{
    if (!queries)
        return;
    mine_strings_free(queries->names);
    free(queries->parameters.items);
    free(queries->start);
    free(queries);
}
