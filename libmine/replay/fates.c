#include "replay/fates.h"

#include "base/array.h"
#include "base/text.h"

const char *mine_fate_name(mine_fate fate)
{
    static const char *const names[MINE_FATES] = {
        "method",    "status",  "dynamic",  "size",         "hit",     "variant",    "first",
        "too_large", "expired", "inactive", "not_admitted", "evicted", "unexplained"};
    return names[fate];
}

static bool number_paths(fate_source *source, mine_error *error)
{
    const mine_strings *names = source->trace->log->objects;
    for (uint32_t object = 0; object < mine_strings_count(names); object++) {
        mine_text name = mine_strings_get(names, object);
        source->path[object] = mine_strings_add(source->paths, text_take(&name, '?'), error);
        if (source->path[object] == MINE_NONE)
            return false;
    }
    return true;
}

static bool mark_variants(fate_source *source, mine_error *error)
{
    uint32_t *first_of_path = new_ids(mine_strings_count(source->paths), error);
    if (!first_of_path)
        return false;
    for (uint32_t position = 0; position < source->trace->count; position++) {
        const uint32_t object = mine_trace_object(source->trace, position);
        uint32_t *first = &first_of_path[source->path[object]];
        if (*first == MINE_NONE)
            *first = object;
        source->is_variant[object] = *first != object;
    }
    free(first_of_path);
    return true;
}

/* A request that is left out is scored from the first scored one on, or from a cut at a time. */
static uint32_t first_scored_row(const mine_trace *trace, uint32_t warmup, mine_cut cut)
{
    if (warmup == 0 && cut.kind != MINE_CUT_TIME)
        return 0;
    const uint32_t row = warmup < trace->count ? mine_trace_row(trace, warmup) : trace->log->count;
    return cut.kind == MINE_CUT_TIME ? MIN(row, mine_log_before(trace->log, cut)) : row;
}

bool fate_source_init(fate_source *source, const mine_trace *trace, uint32_t warmup, mine_cut cut,
                      mine_error *error)
{
    *source = (fate_source){.trace = trace, .first_position = warmup};
    if (!trace->log)
        return true;
    source->first_row = first_scored_row(trace, warmup, cut);
    const uint32_t objects = mine_strings_count(trace->log->objects);
    source->paths = mine_strings_new(error);
    source->path = NEW(uint32_t, objects, error);
    source->is_variant = NEW(bool, objects, error);
    return source->paths && source->path && source->is_variant && number_paths(source, error) &&
           mark_variants(source, error);
}

bool fate_source_follow_verdicts(fate_source *source, mine_error *error)
{
    const mine_log *log = source->trace->log;
    source->first_row_of = new_ids(mine_strings_count(log->objects), error);
    bool *path_seen = NEW(bool, mine_strings_count(source->paths), error);
    const bool ok = source->first_row_of && path_seen;
    for (uint32_t row = 0; ok && row < log->count; row++) {
        const uint32_t object = log->object[row];
        const mine_rule rule = mine_log_rule(log, row);
        if (source->first_row_of[object] != MINE_NONE ||
            (rule != MINE_RULE_NONE && rule != MINE_RULE_DYNAMIC))
            continue;
        source->first_row_of[object] = row;
        source->is_variant[object] = path_seen[source->path[object]];
        path_seen[source->path[object]] = true;
    }
    free(path_seen);
    return ok;
}

void fate_source_clear(fate_source *source)
{
    free(source->first_row_of);
    mine_strings_free(source->paths);
    free(source->path);
    free(source->is_variant);
}

fate_walk fate_start(const fate_source *source, const uint8_t *causes)
{
    return (fate_walk){.source = source,
                       .causes = causes,
                       .next_position = source->first_position,
                       .next_row = source->first_row};
}

static void take_replayed(fate_walk *walk)
{
    static const mine_fate fates[] = {
        [MINE_CAUSE_HIT] = MINE_FATE_HIT,
        [MINE_CAUSE_FIRST] = MINE_FATE_FIRST,
        [MINE_CAUSE_TOO_LARGE] = MINE_FATE_TOO_LARGE,
        [MINE_CAUSE_EXPIRED] = MINE_FATE_EXPIRED,
        [MINE_CAUSE_INACTIVE] = MINE_FATE_INACTIVE,
        [MINE_CAUSE_NOT_ADMITTED] = MINE_FATE_NOT_ADMITTED,
        [MINE_CAUSE_EVICTED] = MINE_FATE_EVICTED,
    };
    const fate_source *source = walk->source;
    const uint32_t position = walk->next_position++;
    walk->object = mine_trace_object(source->trace, position);
    walk->fate = fates[walk->causes[position]];
    if (walk->fate == MINE_FATE_FIRST && source->is_variant && source->is_variant[walk->object])
        walk->fate = MINE_FATE_VARIANT;
    walk->bytes = mine_trace_bytes(source->trace, position);
    walk->origin_bytes = walk->fate == MINE_FATE_HIT
                             ? 0
                             : MAX(walk->bytes, mine_trace_fetch_size(source->trace, position));
}

static void take_left_out(fate_walk *walk, uint32_t row)
{
    static const mine_fate fates[] = {
        [MINE_RULE_METHOD] = MINE_FATE_METHOD,
        [MINE_RULE_STATUS] = MINE_FATE_STATUS,
        [MINE_RULE_DYNAMIC] = MINE_FATE_DYNAMIC,
        [MINE_RULE_SIZE] = MINE_FATE_SIZE,
    };
    const mine_log *log = walk->source->trace->log;
    walk->object = log->object[row];
    walk->fate = fates[mine_log_rule(log, row)];
    walk->bytes = walk->origin_bytes = log->unit_size ? 1 : log->bytes[row];
}

static mine_fate fate_by_verdict(const fate_walk *walk, uint32_t row, mine_verdict verdict)
{
    const fate_source *source = walk->source;
    if (verdict == MINE_VERDICT_HIT)
        return MINE_FATE_HIT;
    if (walk->fate < MINE_FATE_HIT &&
        (walk->fate != MINE_FATE_DYNAMIC || verdict == MINE_VERDICT_PASS))
        return walk->fate;
    if (verdict != MINE_VERDICT_MISS)
        return verdict == MINE_VERDICT_PASS ? MINE_FATE_NOT_ADMITTED : MINE_FATE_EXPIRED;
    if (source->first_row_of[walk->object] == row)
        return source->is_variant[walk->object] ? MINE_FATE_VARIANT : MINE_FATE_FIRST;
    return walk->fate <= MINE_FATE_FIRST ? MINE_FATE_UNEXPLAINED : walk->fate;
}

static void follow_verdict(fate_walk *walk, uint32_t row)
{
    const mine_verdict verdict = mine_log_verdict(walk->source->trace->log, row);
    if (verdict != MINE_VERDICT_NONE)
        walk->fate = fate_by_verdict(walk, row, verdict);
    else if (walk->fate == MINE_FATE_HIT)
        walk->fate = MINE_FATE_NOT_ADMITTED; /* It never reached the server's cache. */
    walk->origin_bytes = walk->fate == MINE_FATE_HIT ? 0 : walk->bytes;
}

bool fate_next(fate_walk *walk)
{
    const mine_trace *trace = walk->source->trace;
    if (trace->log ? walk->next_row == trace->log->count : walk->next_position == trace->count)
        return false;
    const uint32_t row = walk->next_row++;
    if (!trace->log || trace->log->flags[row] & MINE_IS_REPLAYED)
        take_replayed(walk);
    else
        take_left_out(walk, row);
    if (walk->source->first_row_of)
        follow_verdict(walk, row);
    return true;
}
