#include "log/cacheable.h"

#include "base/text.h"

mine_cacheable mine_cacheable_defaults(mine_replay_kind replay)
{
    const bool is_logged = replay == MINE_REPLAY_LOGGED;
    return (mine_cacheable){.methods = is_logged ? "GET,HEAD" : "GET",
                            .statuses = is_logged ? "200,206,304" : "200",
                            .min_bytes = is_logged ? 0 : 1,
                            .max_bytes = UINT64_MAX,
                            .replay = replay};
}

bool cacheable_init(cacheable_rules *rules, const mine_cacheable *options, mine_error *error)
{
    *rules = (cacheable_rules){.options = *options,
                               .any_method = text_is(mine_text_of(options->methods), "all")};
    mine_text rest = mine_text_of(options->statuses);
    if (text_is(rest, "all")) {
        memset(rules->status, true, sizeof rules->status);
        return true;
    }
    while (rest.length) {
        const mine_text item = text_trim(text_take(&rest, ','));
        uint64_t status;
        if (!mine_parse_count(item, &status, error) || status >= STATUS_LIMIT)
            return MINE_FAIL(error, MINE_BAD_USAGE,
                             "--statuses: '%.*s' is not a status; try 200,304 or all",
                             MINE_TEXT_ARGS(item));
        rules->status[status] = true;
    }
    return true;
}

static bool wants_method(const cacheable_rules *rules, mine_text method)
{
    for (mine_text rest = mine_text_of(rules->options.methods); rest.length;)
        if (text_equal_nocase(text_trim(text_take(&rest, ',')), method))
            return true;
    return rules->any_method;
}

static bool wants_url(const mine_cacheable *options, url_traits traits)
{
    return options->dynamic == MINE_DYNAMIC_KEEP ||
           !(traits.dynamic || (traits.has_query && options->dynamic == MINE_DYNAMIC_STRICT));
}

uint8_t cacheable_judge(const cacheable_rules *rules, const mine_request *request,
                        url_traits traits, mine_left_out *left_out)
{
    const mine_cacheable *options = &rules->options;
    const uint32_t status = request->status;
    const bool method_ok = wants_method(rules, request->method);
    const bool status_ok = status < STATUS_LIMIT && rules->status[status];
    const bool url_ok = wants_url(options, traits);
    const bool served = status == 200 || status == 206 || status == 304;
    const bool is_logged = options->replay == MINE_REPLAY_LOGGED;
    const bool is_head = is_logged && text_equal_nocase(request->method, TEXT("HEAD"));
    const bool has_no_body = is_head || status == 304;
    const bool is_part = has_no_body || (is_logged && status == 206);
    const bool mined =
        method_ok && !is_head && url_ok && (status_ok || status == 206 || status == 304);

    unsigned flags = !method_ok || (has_no_body && status_ok && url_ok) ? LOG_NOT_MODIFIED : 0;
    if (mined)
        flags |= MINE_IS_MINED;
    if (mined || (served && text_is(request->method, "GET")))
        flags |= MINE_IS_SERVED;
    if (method_ok && !is_head && status == 200 && request->bytes > 0)
        flags |= MINE_IS_SIZED;

    if (!method_ok) {
        left_out->method++;
    } else if (!status_ok) {
        left_out->status++;
        left_out->partial += status == 206;
        left_out->not_modified += status == 304;
    } else if (!url_ok) {
        left_out->dynamic++;
    } else if (request->bytes < options->min_bytes && !is_part && !options->unit_size) {
        left_out->size++;
        flags |= LOG_WANTED;
    } else {
        flags |= LOG_WANTED | MINE_IS_REPLAYED;
    }
    return (uint8_t)flags;
}

bool cacheable_settle_sizes(const cacheable_rules *rules, mine_log *log, mine_error *error)
{
    const mine_cacheable *options = &rules->options;
    memcpy(log->details->wanted_status, rules->status, sizeof rules->status);
    const bool is_logged = options->replay == MINE_REPLAY_LOGGED;
    const bool may_be_too_small = options->min_bytes && (is_logged || rules->status[304]);
    if (options->unit_size || (!may_be_too_small && options->max_bytes == UINT64_MAX))
        return true;
    uint64_t *largest = NEW(uint64_t, mine_strings_count(log->objects), error);
    if (!largest)
        return false;
    for (uint32_t i = 0; i < log->count; i++)
        if (log->flags[i] & (MINE_IS_SIZED | MINE_IS_REPLAYED) &&
            !(log->flags[i] & LOG_NOT_MODIFIED))
            largest[log->object[i]] = MAX(largest[log->object[i]], log->bytes[i]);
    for (uint32_t i = 0; is_logged && i < log->count; i++)
        if (log->flags[i] & MINE_IS_REPLAYED)
            largest[log->object[i]] = MAX(largest[log->object[i]], mine_log_object_bytes(log, i));
    for (uint32_t i = 0; i < log->count; i++) {
        const uint64_t size = largest[log->object[i]];
        if (log->flags[i] & MINE_IS_REPLAYED &&
            (size < options->min_bytes || size > options->max_bytes)) {
            log->flags[i] &= (uint8_t)~MINE_IS_REPLAYED;
            log->replayed--;
            log->left_out.size++;
        }
    }
    free(largest);
    return true;
}

mine_rule mine_log_rule(const mine_log *log, uint32_t request)
{
    const uint8_t flags = log->flags[request];
    if (flags & LOG_WANTED)
        return flags & MINE_IS_REPLAYED ? MINE_RULE_NONE : MINE_RULE_SIZE;
    if (flags & LOG_NOT_MODIFIED)
        return MINE_RULE_METHOD;
    const uint32_t status = mine_log_status(log, request);
    return status < STATUS_LIMIT && log->details->wanted_status[status] ? MINE_RULE_DYNAMIC
                                                                        : MINE_RULE_STATUS;
}

bool cacheable_follow_robots(mine_log *log, mine_error *error)
{
    bool *asked = NEW(bool, mine_strings_count(log->clients), error);
    if (!asked)
        return false;
    for (uint32_t i = 0; i < log->count; i++) {
        asked[log->client[i]] |= (log->flags[i] & LOG_ASKS_ROBOTS) != 0;
        if (asked[log->client[i]])
            log->flags[i] &= (uint8_t)~MINE_IS_MINED;
    }
    free(asked);
    return true;
}
