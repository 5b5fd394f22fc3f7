/* libCacheSim's oracleGeneral: packed little-endian records with no header. */
#include <endian.h>
#include <inttypes.h>

#include "base/runtime.h"
#include "cache/plain.h"
#include "cache/trace.h"

#define BLOCK_RECORDS 8192
#define LOOK_AHEAD 24

typedef struct __attribute__((packed)) {
    uint32_t time;
    uint64_t id;
    uint32_t size;
    uint64_t next; /* The position of the object's next request, from 1; all ones for none. */
} oracle_record;

static bool add_block(plain_builder *builder, const oracle_record *records, size_t count,
                      mine_error *error)
{
    if (!plain_reserve(builder, count, error))
        return false;
    for (size_t i = 0; i < count; i++) {
        if (i + LOOK_AHEAD < count)
            id_map_prefetch(&builder->numbers, le64toh(records[i + LOOK_AHEAD].id));
        const mine_time time = le32toh(records[i].time) * MINE_SECOND;
        const uint32_t size = le32toh(records[i].size);
        if (!plain_wants(builder, time, size))
            continue;
        const uint32_t object = id_map_add(&builder->numbers, le64toh(records[i].id),
                                           plain_next_object(builder), error);
        if (object == MINE_NONE)
            return false;
        plain_add(builder, time, object, size);
    }
    return true;
}

bool plain_read_oracle_general(plain_builder *builder, mine_input *input, mine_error *error)
{
    oracle_record *records = NEW(oracle_record, BLOCK_RECORDS, error);
    const size_t capacity = BLOCK_RECORDS * sizeof *records;
    size_t length = capacity;
    uint64_t total = 0;
    bool ok = records;
    while (ok && length == capacity) {
        ok = mine_input_read(input, (char *)records, capacity, &length, error) &&
             add_block(builder, records, length / sizeof *records, error);
        total += length / sizeof *records;
        runtime_progress(builder->runtime, "reading", "requests", builder->object.count, 0);
    }
    free(records);
    if (ok && length % sizeof *records)
        return MINE_FAIL(error, MINE_BAD_INPUT,
                         "%s: record %" PRIu64 " has %zu of its %zu bytes: the file is truncated, "
                         "or is not oracleGeneral",
                         mine_input_name(input), total + 1, length % sizeof *records,
                         sizeof *records);
    return ok;
}

static bool check_fit(const mine_trace *trace, mine_error *error)
{
    if (mine_trace_time(trace, 0) < 0 ||
        mine_trace_time(trace, trace->count - 1) / MINE_SECOND > UINT32_MAX)
        return MINE_FAIL(error, MINE_BAD_INPUT, "oracleGeneral holds only times from 1970 to 2106");
    for (uint32_t object = 0; object < trace->object_count; object++)
        if (trace->size[object] > UINT32_MAX)
            return MINE_FAIL(error, MINE_BAD_INPUT,
                             "oracleGeneral holds only sizes below 4G, and an object has %s; "
                             "--max-bytes 4294967295 leaves such objects out",
                             mine_format_size(trace->size[object]).text);
    return true;
}

bool mine_trace_export(const mine_trace *trace, mine_output *output, mine_error *error)
{
    uint32_t *next = check_fit(trace, error) ? trace_next_requests(trace, error) : NULL;
    if (!next)
        return false;
    for (uint32_t position = 0; position < trace->count; position++) {
        const uint32_t object = mine_trace_object(trace, position);
        const oracle_record record = {
            htole32((uint32_t)(mine_trace_time(trace, position) / MINE_SECOND)),
            htole64((uint64_t)object + 1), htole32((uint32_t)trace->size[object]),
            htole64(next[position] == MINE_NONE ? UINT64_MAX : (uint64_t)next[position] + 1)};
        mine_write(output, (mine_text){(const char *)&record, sizeof record});
    }
    free(next);
    return mine_output_check(output, error);
}
