/* Reading plain traces: what the formats have in common. */
#ifndef CACHE_PLAIN_H
#define CACHE_PLAIN_H

#include <mine/trace.h>

#include "base/array.h"
#include "base/map.h"

typedef struct {
    const mine_log_options *options;
    const mine_runtime *runtime;
    id_array object;
    ARRAY(mine_time) time;
    ARRAY(uint64_t) size;
    id_map numbers;      /* The objects of binary traces, and those with a number for an id. */
    mine_strings *names; /* The ids that are not numbers... */
    id_array named;      /* ...and their objects. */
    uint64_t left_out_by_size, left_out_by_time, unreadable;
} plain_builder;

/* False for a request that the options leave out, which it counts. */
static inline bool plain_wants(plain_builder *builder, mine_time time, uint64_t size)
{
    const mine_log_options *options = builder->options;
    const mine_cacheable *rules = &options->cacheable;
    if (time < options->reader.from || time >= options->reader.to) {
        builder->left_out_by_time++;
        return false;
    }
    if (size > rules->max_bytes || (size < rules->min_bytes && !rules->unit_size)) {
        builder->left_out_by_size++;
        return false;
    }
    return true;
}

/* Makes room for `count` more calls of plain_add. */
bool plain_reserve(plain_builder *builder, size_t count, mine_error *error);

/* The id that an object gets if it is new. */
static inline uint32_t plain_next_object(const plain_builder *builder)
{
    return (uint32_t)builder->size.count;
}

static inline void plain_add(plain_builder *builder, mine_time time, uint32_t object, uint64_t size)
{
    if (object == builder->size.count)
        builder->size.items[builder->size.count++] = 1;
    if (!builder->options->cacheable.unit_size)
        builder->size.items[object] = MAX(builder->size.items[object], size);
    builder->object.items[builder->object.count++] = object;
    builder->time.items[builder->time.count++] = time;
}

bool plain_read_oracle_general(plain_builder *builder, mine_input *input, mine_error *error);
bool plain_read_text(plain_builder *builder, mine_input *input, mine_error *error);
/* True if an input that starts so is "time id size" text. */
bool plain_is_text(mine_text start);

#endif
