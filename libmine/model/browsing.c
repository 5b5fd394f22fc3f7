#include "model/browsing.h"

#include "base/map.h"
#include "base/text.h"

/* These bound the section: a page keeps so many followers, each until its count has faded so far.
 */
#define FOLLOWER_LIMIT 64
#define FAINTEST_FOLLOWER 0.25F

/* One of the records that are joined. Object ids are the model's unless there are maps. */
typedef struct {
    const mine_browsing *browsing; /* May be NULL. */
    double fade;
    const uint32_t *new_id, *old_id;
} source;

typedef struct {
    id_tally seen;
    double *weight; /* By object; 0 for those not seen. */
} follower_sum;

static uint32_t place_in(const source *from, uint32_t object)
{
    const uint32_t place = from->old_id ? from->old_id[object] : object;
    return from->browsing && place < from->browsing->count ? place : MINE_NONE;
}

/* Returns the page's views there. */
static double add_followers(follower_sum *sum, const source *from, size_t table, uint32_t page)
{
    const uint32_t list = place_in(from, page);
    if (list == MINE_NONE)
        return 0;
    const mine_lists *lists = &from->browsing->tables[table].objects;
    for (uint32_t i = lists->start[list]; i < lists->start[list + 1]; i++) {
        const uint32_t object = from->new_id ? from->new_id[lists->item[i]] : lists->item[i];
        if (object != MINE_NONE) {
            tally_add(&sum->seen, object);
            sum->weight[object] += from->fade * lists->weight[i];
        }
    }
    return from->fade * from->browsing->tables[table].views[list];
}

static bool join_table(mine_browsing *joined, const source sources[2], size_t table,
                       follower_sum *sum, mine_error *error)
{
    mine_embedded *result = &joined->tables[table];
    list_builder lists = {0};
    bool ok = (result->views = NEW(float, joined->count, error)) != NULL;
    for (uint32_t page = 0; ok && page < joined->count; page++) {
        const double views = add_followers(sum, &sources[0], table, page);
        result->views[page] = (float)(views + add_followers(sum, &sources[1], table, page));
        for (uint32_t i = 0; ok && i < sum->seen.seen_count; i++) {
            const uint32_t object = sum->seen.seen[i];
            const float weight = MIN((float)sum->weight[object], result->views[page]);
            ok = weight < FAINTEST_FOLLOWER || list_add(&lists, object, weight, error);
            sum->weight[object] = 0;
        }
        tally_reset(&sum->seen);
        ok = ok && list_close_top(&lists, LIST_BY_WEIGHT, FOLLOWER_LIMIT, error);
    }
    return lists_finish(&lists, ok, &result->objects, error);
}

static bool note_missing(mine_browsing *joined, const mine_strings *names,
                         const mine_browsing *fresh, mine_error *error)
{
    id_map by_hash = {0};
    bool ok = true;
    for (uint32_t id = 0; ok && fresh->missing.count && id < joined->count; id++)
        ok = id_map_add(&by_hash, text_hash(mine_strings_get(names, id)), id, error) != MINE_NONE;
    for (size_t i = 0; ok && i < fresh->missing.count; i++) {
        const missing_object *missing = &fresh->missing.items[i];
        const uint32_t id = id_map_find(&by_hash, missing->name_hash);
        if (id != MINE_NONE)
            joined->history[id].last_missing = MAX(joined->history[id].last_missing, missing->time);
    }
    id_map_clear(&by_hash);
    return ok;
}

static bool join_sources(mine_browsing *joined, const source sources[2], mine_error *error)
{
    for (size_t i = 0; i < 2; i++)
        for (uint32_t object = 0; object < joined->count; object++)
            if (place_in(&sources[i], object) != MINE_NONE)
                history_join(&joined->history[object],
                             &sources[i].browsing->history[place_in(&sources[i], object)]);
    follower_sum sum = {.weight = NEW(double, joined->count, error)};
    bool ok = tally_init(&sum.seen, joined->count, error) && sum.weight;
    for (size_t table = 0; ok && table < BROWSING_TABLES; table++)
        ok = join_table(joined, sources, table, &sum, error);
    tally_clear(&sum.seen);
    free(sum.weight);
    return ok;
}

static bool stand_in(mine_browsing *old, const mine_model *model, mine_error *error)
{
    const mine_embedded *embedded =
        model->embedded_counts.views ? &model->embedded_counts : &model->embedded;
    const mine_rules *rules = model->rule_counts.order ? &model->rule_counts : &model->rules;
    bool ok = true;
    for (size_t table = 0; ok && table < BROWSING_TABLES; table++) {
        list_builder lists = {0};
        float *views = old->tables[table].views = NEW(float, old->count, error);
        ok = views != NULL;
        for (uint32_t page = 0; ok && page < old->count; page++) {
            const bool clicks = table == BROWSING_CLICKS;
            const mine_lists *known = clicks ? &rules->next : &embedded->objects;
            const uint32_t list = clicks ? mine_rules_match(rules, &page, 1) : page;
            if (table != BROWSING_ENTRIES && list < known->count) {
                views[page] = clicks ? rules->occurrences[list] : embedded->views[page];
                for (uint32_t i = known->start[list]; ok && i < known->start[list + 1]; i++)
                    ok = list_add(&lists, known->item[i], known->weight[i], error);
            }
            ok = ok && list_close(&lists, LIST_AS_ADDED, error);
        }
        ok = lists_finish(&lists, ok, &old->tables[table].objects, error);
    }
    return ok;
}

mine_browsing *browsing_stand_in(const mine_model *model, mine_error *error)
{
    mine_browsing *old = browsing_new(mine_strings_count(model->objects), error);
    if (old && stand_in(old, model, error))
        return old;
    browsing_free(old);
    return NULL;
}

bool browsing_learn(mine_model *model, const mine_visits *visits, const model_legacy *legacy,
                    mine_error *error)
{
    if (!visits->browsing)
        return true;
    const uint32_t count = mine_strings_count(model->objects);
    source sources[2] = {{.browsing = visits->browsing, .fade = 1}};
    mine_browsing *made = NULL;
    uint32_t *old_id = new_ids(legacy ? count : 0, error);
    bool ok = old_id != NULL;
    if (ok && legacy) {
        const mine_model *old = legacy->old;
        ok = old->browsing || (made = browsing_stand_in(old, error));
        sources[1] = (source){made ? made : old->browsing, legacy->fade, legacy->new_id, old_id};
        for (uint32_t object = 0; object < mine_strings_count(old->objects); object++)
            if (legacy->new_id[object] != MINE_NONE)
                old_id[legacy->new_id[object]] = object;
    }
    browsing_free(model->browsing);
    model->browsing = browsing_new(count, error);
    ok = ok && model->browsing && join_sources(model->browsing, sources, error) &&
         note_missing(model->browsing, model->objects, visits->browsing, error);
    browsing_free(made);
    free(old_id);
    return ok;
}
