#include "trace/oracle_general.h"

#include <endian.h>
#include <inttypes.h>
#include <string.h>

#include "base/runtime.h"
#include "trace/trace.h"

#define BLOCK_RECORDS 4096
#define BATCH_RECORDS 128
#define POSITION_LIMIT (UINT64_C(1) << 40)

typedef struct __attribute__((packed)) {
    uint32_t time;
    uint64_t id;
    uint32_t size;
    uint64_t next; /* The position of the object's next request, from 1; all ones for none. */
} oracle_record;

/* A next position has high bytes of 0, which text never has, or says that there is none. */
bool plain_resembles_oracle_general(mine_text start)
{
    const size_t count = start.length / sizeof(oracle_record);
    for (size_t i = 0; i < count; i++) {
        oracle_record record;
        memcpy(&record, start.data + i * sizeof record, sizeof record);
        const uint64_t next = le64toh(record.next);
        if (next != UINT64_MAX && next != INT64_MAX && (next <= i || next >= POSITION_LIMIT))
            return false;
    }
    return count > 0;
}

/* Each step runs over the whole batch, and starts to load what the next one will need. */
static bool add_batch(plain_builder *builder, const oracle_record *records, size_t count,
                      mine_error *error)
{
    uint32_t objects[BATCH_RECORDS];
    for (size_t i = 0; i < count; i++)
        id_map_prefetch(&builder->numbers, le64toh(records[i].id));
    for (size_t i = 0; i < count; i++) {
        const mine_time time = le32toh(records[i].time) * MINE_SECOND;
        objects[i] = MINE_NONE;
        builder->records++;
        if (!plain_wants(builder, time, le32toh(records[i].size)))
            continue;
        outer_lines_add(&builder->lines, time, builder->records);
        objects[i] = id_map_add(&builder->numbers, le64toh(records[i].id),
                                builder->trace->object_count, error);
        if (objects[i] == MINE_NONE ||
            !plain_add(builder, time, objects[i], le32toh(records[i].size), error))
            return false;
        __builtin_prefetch(&builder->trace->size[objects[i]]);
    }
    for (size_t i = 0; i < count; i++)
        if (objects[i] != MINE_NONE)
            plain_note_size(builder, objects[i], le32toh(records[i].size));
    return true;
}

static bool add_block(plain_builder *builder, const oracle_record *records, size_t count,
                      mine_error *error)
{
    bool ok = plain_reserve(builder, count, error);
    for (size_t first = 0; ok && first < count; first += BATCH_RECORDS)
        ok = add_batch(builder, records + first, MIN(BATCH_RECORDS, count - first), error);
    return ok;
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
        runtime_progress(builder->runtime, "reading", "requests", builder->trace->count, 0);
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
