/* Questions put to a log in memory. */
#include "base/text.h"
#include "log/log_details.h"

mine_text text_column_get(const text_column *column, uint32_t request)
{
    return column->id && column->id[request]
               ? mine_strings_get(column->strings, column->id[request] - 1)
               : TEXT("");
}

void text_column_clear(text_column *column)
{
    free(column->id);
    mine_strings_free(column->strings);
    *column = (text_column){0};
}

void mine_log_free(mine_log *log)
{
    if (!log)
        return;
    if (log->details) {
        free(log->details->traits.items);
        text_column_clear(&log->details->referrer);
        text_column_clear(&log->details->agent);
        text_column_clear(&log->details->action);
        free(log->details->given_session);
        free(log->details->referring_page);
        signs_clear(&log->details->signs);
        replies_free(&log->details->replies);
    }
    free(log->details);
    free(log->time);
    free(log->client);
    free(log->object);
    free(log->bytes);
    free(log->flags);
    free(log->session);
    free(log->container);
    mine_strings_free(log->clients);
    mine_strings_free(log->objects);
    free(log);
}

mine_text mine_log_agent(const mine_log *log, uint32_t request)
{
    return text_column_get(&log->details->agent, request);
}

mine_request log_request(const mine_log *log, uint32_t index)
{
    const mine_name name = mine_name_split(mine_strings_get(log->objects, log->object[index]));
    const mine_text action = text_column_get(&log->details->action, index);
    mine_text client = mine_strings_get(log->clients, log->client[index]);
    mine_request request = {.time = log->time[index],
                            .client = text_take(&client, '\t'),
                            .method = text_from(action, sizeof request.status),
                            .url = name.url,
                            .bytes = log->bytes[index],
                            .host = name.host,
                            .referrer = text_column_get(&log->details->referrer, index),
                            .agent = mine_log_agent(log, index),
                            .cache = mine_log_verdict(log, index),
                            .has_duration = mine_log_duration(log, index) >= 0,
                            .duration = MAX(mine_log_duration(log, index), 0),
                            .object_bytes = mine_log_object_bytes(log, index)};
    memcpy(&request.status, action.data, sizeof request.status);
    return request;
}

static uint32_t count_earlier(const mine_log *log, mine_time time)
{
    uint32_t low = 0;
    for (uint32_t high = log->count; low < high;) {
        const uint32_t middle = low + (high - low) / 2;
        if (log->time[middle] < time)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

uint32_t mine_log_before(const mine_log *log, mine_cut cut)
{
    if (cut.kind != MINE_CUT_SHARE)
        return cut.kind == MINE_CUT_TIME ? count_earlier(log, cut.time) : log->count;

    /* A log with no sizes is cut where a replay with unit sizes would be. */
    static const uint8_t counted[] = {MINE_IS_REPLAYED, LOG_WANTED, MINE_IS_MINED};
    for (size_t kind = 0; kind < COUNT_OF(counted); kind++) {
        uint64_t total = 0;
        for (uint32_t i = 0; i < log->count; i++)
            total += (log->flags[i] & counted[kind]) != 0;
        if (total == 0)
            continue;
        uint64_t to_pass = mine_share_of(cut.share, total);
        for (uint32_t i = 0; i < log->count; i++)
            if (log->flags[i] & counted[kind] && to_pass-- == 0)
                return count_earlier(log, log->time[i]);
        break;
    }
    return log->count;
}

void mine_log_object_sizes(const mine_log *log, uint32_t count, uint64_t *sizes)
{
    memset(sizes, 0, mine_strings_count(log->objects) * sizeof *sizes);
    if (log->unit_size) {
        for (uint32_t i = 0; i < count; i++)
            sizes[log->object[i]] = 1;
        return;
    }
    if (log->details->replays_unsized && log->replay == MINE_REPLAY_CLASSIC) {
        for (uint32_t i = 0; i < count; i++) {
            const uint64_t bytes = log->flags[i] & LOG_NOT_MODIFIED ? 1 : MAX(log->bytes[i], 1);
            if (log->flags[i] & MINE_IS_REPLAYED)
                sizes[log->object[i]] = MAX(sizes[log->object[i]], bytes);
        }
        /* A whole reply overrules the others, even if it is smaller. */
        for (uint32_t i = 0; i < count; i++)
            if (log->flags[i] & MINE_IS_SIZED)
                sizes[log->object[i]] = 0;
    }
    for (uint32_t i = 0; i < count; i++)
        if (log->flags[i] & MINE_IS_SIZED)
            sizes[log->object[i]] = MAX(sizes[log->object[i]], log->bytes[i]);
}
