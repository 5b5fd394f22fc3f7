/* What every run of one replay shares, worked out once: where scoring starts, its windows, and what
 * the model or the future says. */
#ifndef REPLAY_WORKLOAD_H
#define REPLAY_WORKLOAD_H

#include "replay/selection.h"

/* The scored positions from `first` up to `end`. None is empty. */
typedef struct {
    uint32_t first, end;
    mine_time start;
    uint64_t bytes, fetch_bytes; /* What its requests count, and what they fetch if all miss. */
} scored_window;

typedef struct trace_sample trace_sample;

typedef struct {
    const mine_trace *trace;
    const mine_replay_options *options;
    uint32_t warmup; /* The first scored position. */
    bool in_sample;
    ARRAY(scored_window) windows; /* One, if the options ask for no intervals. */

    mine_predictions *predictions; /* NULL if no policy reads the model. */
    uint64_t *predicted_size;      /* The trace's sizes, then the model's where it has none. */
    uint32_t *next; /* By position: that of the object's next request. Only for offline policies. */
    trace_sample *samples[64]; /* By the octave of a cache's size; NULL where none is drawn. */
} replay_workload;

/* Call workload_clear even if it fails. */
bool workload_init(replay_workload *workload, const mine_trace *trace,
                   const mine_replay_options *options, const replay_selection *selection,
                   const mine_runtime *runtime, mine_error *error);
void workload_clear(replay_workload *workload);

/* The tally of a window in which every request misses. */
static inline mine_tally window_misses(const scored_window *window)
{
    return (mine_tally){.requests = window->end - window->first,
                        .bytes = window->bytes,
                        .origin_bytes = window->fetch_bytes};
}

/* For hits whose bytes are also what they spare the origin, as in a classic replay. */
static inline void tally_hits(mine_tally *tally, uint64_t hits, uint64_t bytes)
{
    tally->hits += hits;
    tally->hit_bytes += bytes;
    tally->origin_bytes -= bytes;
}

static inline void tally_hit_at(mine_tally *tally, const mine_trace *trace, uint32_t position)
{
    tally->hits++;
    tally->hit_bytes += mine_trace_bytes(trace, position);
    tally->origin_bytes -= mine_trace_fetch_size(trace, position);
}

/* True if each object has one size, which is both its room and the bytes of each request. */
static inline bool workload_has_fixed_sizes(const replay_workload *workload)
{
    return !workload->trace->fetch_size && !workload->options->overhead &&
           workload->options->block <= 1;
}

/* The room that a copy takes. It is 0 for one of unknown size. */
static inline uint64_t room_of(const mine_replay_options *options, uint64_t size)
{
    if (size == 0)
        return 0;
    uint64_t room = size + MIN(options->overhead, UINT64_MAX - size);
    if (options->block > 1 && room % options->block)
        room += MIN(options->block - room % options->block, UINT64_MAX - room);
    return room;
}

mine_tally tally_sum(const mine_tally *tallies, size_t count);

static inline double ratio_of(uint64_t part, uint64_t whole)
{
    return whole ? (double)part / (double)whole : 0;
}

#endif
