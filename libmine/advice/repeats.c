#include "advice/repeats.h"

#include "base/map.h"
#include "replay/stack.h"

#define REPEAT_LIMIT 100000
#define MOST_USES 8

typedef struct {
    mine_time fetched, used;
    uint64_t written; /* What the cache had written before this copy. */
    uint32_t first_after;
    uint8_t uses; /* 0 before the first request. */
    bool age_is_known;
} key_history;

typedef struct {
    repeat_table *table;
    const scenario *scene;
    const log_survey *survey;
    key_history *keys;
    uint64_t *blocks; /* By key. */
    lru_stack stacks[EVICTS_FIFO];
    uint64_t written;
} repeat_walk;

bool repeats_min_uses(const scenario *scene, const log_survey *survey, uint32_t *min_uses,
                      mine_error *error)
{
    uint8_t *misses = NEW(uint8_t, scene->keys.count, error);
    if (!misses)
        return false;
    /* By the number of misses that a key began with. */
    uint32_t tried[MOST_USES + 1] = {0};
    uint32_t found[MOST_USES + 1] = {0};
    for (uint32_t i = 0; i < survey->log->count; i++) {
        if (scene->role[i] != ROLE_CACHED)
            continue;
        uint8_t *count = &misses[scene->keys.of_request[i]];
        if (*count > MOST_USES)
            continue;
        tried[*count]++;
        found[*count] += survey_found(survey, i);
        *count = survey_found(survey, i) ? UINT8_MAX : *count + 1;
    }
    free(misses);
    uint32_t uses = 1;
    while (uses < MOST_USES && tried[uses] >= 20 && found[uses] <= tried[uses] / 50)
        uses++;
    *min_uses = found[uses] >= 10 && found[uses] >= tried[uses] / 5 ? uses : 1;
    return true;
}

static uint64_t depth_of(const lru_stack *stack, uint32_t key)
{
    /* What is too large or too rare to have been stored lies below everything. */
    return stack->slot[key] ? stack_bytes_above(stack, &stack->light, key) + stack->size[key]
                            : UINT64_MAX;
}

static void add_repeat(repeat_walk *walk, uint32_t request, uint32_t key)
{
    repeat_table *table = walk->table;
    const key_history *history = &walk->keys[key];
    const mine_time now = walk->survey->log->time[request];
    const float values[MEASURE_COUNT] = {
        [MEASURE_AGE] = (float)((double)(now - history->fetched) / MINE_SECOND),
        [MEASURE_IDLE] = (float)((double)(now - history->used) / MINE_SECOND),
        [MEASURE_DEPTH + EVICTS_LRU] = (float)depth_of(&walk->stacks[EVICTS_LRU], key),
        [MEASURE_DEPTH + EVICTS_LRU_BLOCKS] =
            (float)depth_of(&walk->stacks[EVICTS_LRU_BLOCKS], key),
        [MEASURE_DEPTH + EVICTS_FIFO] = (float)(walk->written - history->written)};
    for (size_t measure = 0; measure < MEASURE_COUNT; measure++)
        table->ranked[measure][table->count] = (ranked_repeat){values[measure], table->count};
    table->items[table->count++] = (repeat){.request = request,
                                            .first_after = history->first_after,
                                            .group = (uint8_t)survey_group(walk->survey, request),
                                            .verdict = walk->survey->verdict[request],
                                            .age_is_known = history->age_is_known};
}

static void follow_request(repeat_walk *walk, uint32_t request)
{
    repeat_table *table = walk->table;
    const log_survey *survey = walk->survey;
    const cache_limits *limits = &walk->scene->limits;
    const uint32_t key = walk->scene->keys.of_request[request];
    const mine_time now = survey->log->time[request];
    const bool is_hit = survey->verdict[request] == MINE_VERDICT_HIT;
    key_history *history = &walk->keys[key];
    const bool fits = walk->scene->keys.size[key] <= limits->bytes;
    const bool was_stored = history->uses >= limits->min_uses;

    if (walk->scene->role[request] == ROLE_CACHED) {
        if (was_stored && table->count < REPEAT_LIMIT && mix_bits(request) % table->stride == 0)
            add_repeat(walk, request, key);
        if (!is_hit || !was_stored) {
            history->fetched = now;
            history->written = walk->written;
            history->age_is_known = !is_hit;
            walk->written += is_hit || !fits ? 0 : walk->scene->keys.size[key];
        } else if (limits->grace &&
                   now - history->fetched >
                       limits->ttl[survey_group(survey, request)] - limits->grace) {
            history->fetched = now;
        }
        if (survey_found(survey, request))
            history->uses = (uint8_t)limits->min_uses;
        else
            history->uses = was_stored ? 1 : history->uses + 1;
    }
    history->used = now;
    history->first_after = table->count;
    if (history->uses < limits->min_uses)
        return;
    if (fits)
        stack_touch(&walk->stacks[EVICTS_LRU], key);
    /* nginx stores even what is larger than its cache, and that drives out all else. */
    stack_touch(&walk->stacks[EVICTS_LRU_BLOCKS], key);
}

static int compare_ranked(const void *left, const void *right)
{
    const ranked_repeat *a = left;
    const ranked_repeat *b = right;
    if (a->value != b->value)
        return a->value < b->value ? 1 : -1;
    return (a->repeat > b->repeat) - (a->repeat < b->repeat);
}

static bool start_walk(repeat_walk *walk, mine_error *error)
{
    const request_keys *keys = &walk->scene->keys;
    repeat_table *table = walk->table;
    const uint32_t room = MIN(walk->survey->log->count, REPEAT_LIMIT);
    if (!(walk->keys = NEW(key_history, keys->count, error)) ||
        !(walk->blocks = NEW(uint64_t, keys->count, error)) ||
        !(table->items = NEW(repeat, room, error)))
        return false;
    for (size_t measure = 0; measure < MEASURE_COUNT; measure++)
        if (!(table->ranked[measure] = NEW(ranked_repeat, room, error)))
            return false;
    for (uint32_t key = 0; key < keys->count; key++)
        walk->blocks[key] = eviction_charge(EVICTS_LRU_BLOCKS, keys->size[key]);
    return stack_init(&walk->stacks[EVICTS_LRU], keys->size, keys->count, UINT64_MAX, error) &&
           stack_init(&walk->stacks[EVICTS_LRU_BLOCKS], walk->blocks, keys->count, UINT64_MAX,
                      error);
}

bool repeats_init(repeat_table *table, const scenario *scene, const log_survey *survey,
                  mine_error *error)
{
    const uint32_t count = survey->log->count;
    uint32_t cached = 0;
    *table = (repeat_table){0};
    for (uint32_t i = 0; i < count; i++) {
        cached += scene->role[i] == ROLE_CACHED;
        table->tells_expiry |= survey->verdict[i] == MINE_VERDICT_EXPIRED;
    }
    table->stride = cached / (REPEAT_LIMIT - REPEAT_LIMIT / 50) + 1;

    repeat_walk walk = {.table = table, .scene = scene, .survey = survey};
    const bool ok = start_walk(&walk, error);
    for (uint32_t i = 0; ok && i < count; i++)
        if (scene->role[i] <= ROLE_OVERLAPS)
            follow_request(&walk, i);
    for (size_t measure = 0; ok && measure < MEASURE_COUNT; measure++)
        qsort(table->ranked[measure], table->count, sizeof(ranked_repeat), compare_ranked);
    for (size_t i = 0; i < COUNT_OF(walk.stacks); i++)
        stack_clear(&walk.stacks[i]);
    free(walk.keys);
    free(walk.blocks);
    return ok;
}

void repeats_clear(repeat_table *table)
{
    free(table->items);
    for (size_t measure = 0; measure < MEASURE_COUNT; measure++)
        free(table->ranked[measure]);
    *table = (repeat_table){0};
}
