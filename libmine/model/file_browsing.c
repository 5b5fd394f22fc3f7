/* The BROW section: what people's browsers did. */
#include <float.h>

#include "model/browsing.h"

/* The number that starts an object's record says which of its parts follow. */
enum {
    WAS_REFERRER = 1,
    HAS_FETCHES = 2,
    HAS_MISSING = 4,
    HAS_FIRST_TABLE = 8
};

static void put_object(const mine_browsing *browsing, uint32_t object, mine_output *output)
{
    const object_history *history = &browsing->history[object];
    uint32_t parts = (history->was_referrer ? WAS_REFERRER : 0) |
                     (history->last_fetch != NEVER ? HAS_FETCHES : 0) |
                     (history->last_missing != NEVER ? HAS_MISSING : 0);
    for (uint32_t table = 0; table < BROWSING_TABLES; table++)
        parts |= browsing->tables[table].views[object] > 0 ? (uint32_t)HAS_FIRST_TABLE << table : 0;
    put_u32(output, parts);
    if (parts & HAS_FETCHES) {
        put_u64(output, (uint64_t)history->first_fetch);
        put_u64(output, (uint64_t)history->last_fetch);
    }
    if (parts & HAS_MISSING)
        put_u64(output, (uint64_t)history->last_missing);
    for (uint32_t table = 0; table < BROWSING_TABLES; table++) {
        if (parts & (uint32_t)HAS_FIRST_TABLE << table) {
            put_f32(output, browsing->tables[table].views[object]);
            put_list(output, &browsing->tables[table].objects, object);
        }
    }
}

void encode_browsing(const mine_model *model, mine_output *output)
{
    for (uint32_t object = 0; model->browsing && object < mine_strings_count(model->objects);
         object++) {
        if (object < model->browsing->count)
            put_object(model->browsing, object, output);
        else
            put_u32(output, 0);
    }
}

static bool get_object(model_decoder *decoder, uint32_t object, list_builder *lists)
{
    section_cursor *cursor = &decoder->cursor;
    mine_browsing *browsing = decoder->model->browsing;
    object_history *history = &browsing->history[object];
    const uint32_t parts = get_u32(cursor);
    cursor_expect(cursor, parts < (uint32_t)HAS_FIRST_TABLE << BROWSING_TABLES,
                  "an object has an unknown part");
    history->was_referrer = parts & WAS_REFERRER;
    if (parts & HAS_FETCHES) {
        history->first_fetch = (mine_time)get_u64(cursor);
        history->last_fetch = (mine_time)get_u64(cursor);
    }
    if (parts & HAS_MISSING)
        history->last_missing = (mine_time)get_u64(cursor);
    bool ok = true;
    for (uint32_t table = 0; ok && table < BROWSING_TABLES; table++) {
        float *views = &browsing->tables[table].views[object];
        if (parts & (uint32_t)HAS_FIRST_TABLE << table) {
            *views = get_f32(cursor, FLT_MAX);
            cursor_expect(cursor, *views > 0, "a total is 0");
            ok = get_list(cursor, &decoder->objects, *views, &lists[table], decoder->error);
        } else {
            ok = list_close(&lists[table], LIST_AS_ADDED, decoder->error);
        }
    }
    return ok;
}

bool decode_browsing(model_decoder *decoder)
{
    mine_model *model = decoder->model;
    const uint32_t count = mine_strings_count(model->objects);
    browsing_free(model->browsing);
    if (!(model->browsing = browsing_new(count, decoder->error)))
        return false;
    mine_embedded *tables = model->browsing->tables;
    list_builder lists[BROWSING_TABLES] = {0};
    uint32_t *list_of = new_ids(count, decoder->error);
    bool ok = list_of != NULL;
    for (size_t table = 0; ok && table < BROWSING_TABLES; table++)
        ok = (tables[table].views = NEW(float, count, decoder->error)) != NULL;
    for (uint32_t i = 0; ok && i < decoder->objects.count; i++) {
        list_of[decoder->objects.id[i]] = i;
        ok = get_object(decoder, decoder->objects.id[i], lists);
    }
    for (size_t table = 0; table < BROWSING_TABLES; table++)
        ok = lists_finish(&lists[table], ok, &tables[table].objects, decoder->error) &&
             lists_select(&tables[table].objects, list_of, count, decoder->error);
    free(list_of);
    return ok;
}
