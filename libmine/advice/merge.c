#include "advice/merge.h"

#include <string.h>

#include "advice/idle_rates.h"
#include "base/map.h"

static uint32_t root_of(uint32_t *merged, uint32_t object)
{
    while (merged[object] != object)
        object = merged[object] = merged[merged[object]];
    return object;
}

uint32_t *merge_objects(const advice_study *study, key_hasher *hash, const void *context)
{
    const uint32_t count = study->survey.object_count;
    uint32_t *merged = NEW(uint32_t, count, study->error);
    if (!merged)
        return NULL;
    memcpy(merged, study->merged, count * sizeof *merged);
    id_map firsts = {0};
    for (uint32_t object = 0; object < count; object++) {
        const uint64_t key = hash(study, object, context);
        const uint32_t first = key ? id_map_add(&firsts, key, object, study->error) : object;
        if (first == MINE_NONE) {
            free(merged);
            id_map_clear(&firsts);
            return NULL;
        }
        const uint32_t a = root_of(merged, first);
        const uint32_t b = root_of(merged, object);
        merged[MAX(a, b)] = MIN(a, b);
    }
    id_map_clear(&firsts);
    for (uint32_t object = 0; object < count; object++)
        merged[object] = merged[merged[object]];
    return merged;
}

bool merge_gain(advice_study *study, key_hasher *hash, const void *context, hit_ratios *gain)
{
    uint32_t *merged = merge_objects(study, hash, context);
    const bool ok = merged && gain_of_keys(study, merged, study->varies, gain);
    free(merged);
    return ok;
}

/* A cache that merges them finds a copy for a new spelling as often as for one that it has seen. */
static bool cache_merges(const advice_study *study, const uint32_t *merged, bool *seen,
                         mine_time *last)
{
    const log_survey *survey = &study->survey;
    const mine_log *log = survey->log;
    idle_rates new_spelling = {0};
    idle_rates known_spelling = {0};
    for (uint32_t object = 0; object < survey->object_count; object++)
        last[object] = MINE_FOREVER;
    for (uint32_t i = 0; i < log->count; i++) {
        if (study->role[i] != ROLE_CACHED)
            continue;
        const uint32_t spelling = study->merged[log->object[i]];
        const uint32_t key = merged[spelling];
        if (last[key] != MINE_FOREVER)
            idle_rates_add(seen[spelling] ? &known_spelling : &new_spelling,
                           log->time[i] - last[key], survey_found(survey, i));
        seen[spelling] = true;
        last[key] = log->time[i];
    }
    const idle_outcome outcome = idle_rates_compare(&new_spelling, &known_spelling);
    return outcome.found >= 3 && outcome.found > outcome.expected / 2;
}

bool merge_adopt(advice_study *study, key_hasher *hash, const void *context)
{
    if (!study->survey.has_verdicts)
        return true;
    uint32_t *merged = merge_objects(study, hash, context);
    bool *seen = NEW(bool, study->survey.object_count, study->error);
    mine_time *last = NEW(mine_time, study->survey.object_count, study->error);
    const bool ok = merged && seen && last;
    if (ok && cache_merges(study, merged, seen, last))
        memcpy(study->merged, merged, study->survey.object_count * sizeof *merged);
    free(merged);
    free(seen);
    free(last);
    return ok;
}
