#include "trace/plain_builder.h"

#define LEAST_ROOM ((size_t)1 << 21)

/* Room that is never touched costs nothing, but moving a large array does: so it grows in leaps. */
static size_t room_for(size_t count)
{
    return MIN(MAX(count * 4, LEAST_ROOM), MINE_NONE);
}

static bool grow_requests(plain_builder *builder, size_t room, mine_error *error)
{
    mine_trace *trace = builder->trace;
    const bool packs = trace->seconds || builder->request_room == 0;
    const mine_cacheable *rules = &builder->options->cacheable;
    trace->kind = rules->replay;
    if (rules->replay == MINE_REPLAY_LOGGED && !rules->unit_size &&
        !RESIZE(trace->bytes, room, error))
        return false;
    builder->request_room = room;
    return RESIZE(trace->object, room, error) && (!packs || RESIZE(trace->seconds, room, error)) &&
           RESIZE(trace->time, packs ? room / MINE_TRACE_BLOCK + 1 : room, error);
}

bool plain_reserve(plain_builder *builder, size_t count, mine_error *error)
{
    mine_trace *trace = builder->trace;
    const size_t requests = trace->count + count, objects = trace->object_count + count;
    if (requests >= MINE_NONE)
        return MINE_FAIL(error, MINE_BAD_INPUT, "a trace holds at most %s requests",
                         mine_format_count(MINE_NONE - 1).text);
    if (requests > builder->request_room && !grow_requests(builder, room_for(requests), error))
        return false;
    if (objects <= builder->object_room)
        return true;
    builder->object_room = room_for(objects);
    return RESIZE(trace->size, builder->object_room, error);
}

bool plain_unpack_times(plain_builder *builder, mine_error *error)
{
    mine_trace *trace = builder->trace;
    mine_time *time = NEW(mine_time, builder->request_room, error);
    if (!time)
        return false;
    for (uint32_t position = 0; position < trace->count; position++)
        time[position] = mine_trace_time(trace, position);
    free(trace->time);
    free(trace->seconds);
    trace->time = time;
    trace->seconds = NULL;
    return true;
}
