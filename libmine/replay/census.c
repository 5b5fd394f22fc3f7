#include "replay/census.h"

#include "base/map.h"
#include "base/text.h"

#define HASH_BITS 14
#define BUCKETS (1U << HASH_BITS)

/* An object of a plain trace, or one that a derived trace made up, has only its id for a name. */
static uint16_t bucket_of(const mine_trace *trace, uint32_t object, uint64_t seed)
{
    const bool has_name = trace->log && object < mine_strings_count(trace->log->objects);
    const uint64_t hash =
        has_name ? text_hash(mine_strings_get(trace->log->objects, object)) : object;
    return (uint16_t)(mix_bits(hash + mix_bits(seed + 1)) >> (64 - HASH_BITS));
}

static void count_requests(object_census *census, const mine_trace *trace, census_entry *by_object)
{
    for (uint32_t position = 0; position < trace->count; position++) {
        census_entry *entry = &by_object[mine_trace_object(trace, position)];
        const double bytes = (double)mine_trace_bytes(trace, position);
        census->count += entry->requests++ == 0;
        entry->bytes += bytes;
        census->bytes += bytes;
        census->fetch_bytes += (double)mine_trace_fetch_size(trace, position);
    }
}

static bool sort_by_hash(object_census *census, const mine_trace *trace, uint64_t seed,
                         const census_entry *by_object, mine_error *error)
{
    uint16_t *bucket = NEW(uint16_t, trace->object_count, error);
    uint32_t *start = bucket ? NEW(uint32_t, BUCKETS + 1, error) : NULL;
    census->entries = start ? NEW(census_entry, census->count, error) : NULL;
    if (census->entries) {
        for (uint32_t object = 0; object < trace->object_count; object++) {
            if (by_object[object].requests) {
                bucket[object] = bucket_of(trace, object, seed);
                start[bucket[object] + 1]++;
            }
        }
        for (uint32_t i = 0; i < BUCKETS; i++)
            start[i + 1] += start[i];
        for (uint32_t object = 0; object < trace->object_count; object++)
            if (by_object[object].requests)
                census->entries[start[bucket[object]]++] =
                    (census_entry){object, by_object[object].requests, trace->size[object],
                                   by_object[object].bytes};
    }
    free(bucket);
    free(start);
    return census->entries != NULL;
}

bool census_take(object_census *census, const mine_trace *trace, uint64_t seed, mine_error *error)
{
    *census = (object_census){.requests = trace->count};
    census_entry *by_object = NEW(census_entry, trace->object_count, error);
    if (!by_object)
        return false;
    count_requests(census, trace, by_object);
    const bool ok = sort_by_hash(census, trace, seed, by_object, error);
    free(by_object);
    return ok;
}
