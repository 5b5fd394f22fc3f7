#include "tune/facts.h"

#include "base/array.h"
#include "cache/server/server.h"
#include "tune/settings.h"

/* Every served request counts, replayed or not: the server has to live through it. */
static void count_large_requests(const mine_trace *trace, mine_site_facts *facts)
{
    const mine_log *log = trace->log;
    for (uint32_t row = 0; log && row < log->count; row++) {
        if (!(log->flags[row] & MINE_IS_SERVED))
            continue;
        const uint64_t sent = log->bytes ? log->bytes[row] : trace->size[log->object[row]];
        const uint64_t whole = MAX(trace->size[log->object[row]], mine_log_object_bytes(log, row));
        const uint32_t status = mine_log_status(log, row);
        facts->large_ranges += status == 206 && MAX(sent, whole) >= LARGE_OBJECT;
        facts->slow_downloads +=
            status != 304 && sent >= LARGE_OBJECT && mine_log_duration(log, row) >= SLOW_DOWNLOAD;
    }
}

mine_site_facts facts_of_trace(const mine_trace *trace)
{
    mine_site_facts facts = {0};
    for (uint32_t object = 0; object < trace->object_count; object++) {
        facts.keys += trace->size[object] > 0;
        facts.largest_object = MAX(facts.largest_object, trace->size[object]);
    }
    count_large_requests(trace, &facts);
    return facts;
}

uint64_t facts_largest_requested(const mine_trace *trace)
{
    uint64_t largest = 0;
    for (uint32_t position = 0; position < trace->count; position++)
        largest = MAX(largest, mine_trace_fetch_size(trace, position));
    return largest;
}

mine_tally facts_logged_tally(const mine_trace *trace, uint32_t count)
{
    mine_tally tally = {0};
    if (!trace->log || !mine_log_has(trace->log, MINE_COLUMN_VERDICT))
        return tally;
    for (uint32_t position = trace->count - count; position < trace->count; position++) {
        const uint64_t bytes = mine_trace_bytes(trace, position);
        tally.requests++;
        tally.bytes += bytes;
        if (mine_log_verdict(trace->log, mine_trace_row(trace, position)) == MINE_VERDICT_HIT) {
            tally.hits++;
            tally.hit_bytes += bytes;
        }
    }
    return tally;
}

uint64_t facts_room_for_everything(const mine_trace *trace, mine_server server)
{
    const server_charge charge = server_charge_of(server);
    double room = charge.block; /* nginx and Squid evict on reaching their limit, not passing it. */
    for (uint32_t object = 0; object < trace->object_count; object++)
        if (trace->size[object])
            room +=
                ceil(((double)trace->size[object] + charge.overhead) / charge.block) * charge.block;
    if (server == MINE_SQUID)
        room = ceil(room / SQUID_LOW_WATER / MEBIBYTE) * MEBIBYTE;
    return room < 0x1p64 ? (uint64_t)room : UINT64_MAX;
}
