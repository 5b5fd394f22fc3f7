#include "hints/versions.h"

#include "base/map.h"
#include "base/text.h"
#include "hints/audience.h"
#include "log/private_words.h"
#include "session/entries.h"

/* The hash of its name without the version, or 0 if it is no file whose query is a version. */
static uint64_t file_of(const mine_hints *hints, uint32_t object)
{
    const mine_text name = mine_strings_get(hints->model->objects, object);
    const mine_text target = mine_name_split(name).url;
    mine_text query = mine_url_split(target).query;
    if (query.length == 0 || text_find(query, '&') < query.length ||
        !blocks_rendering(mine_url_type(target)) ||
        !private_names_version(text_take(&query, '='), true))
        return 0;
    return text_hash(text_head(name, text_find(name, '?')));
}

/* A few visitors still have old pages, so the old version may linger into the new one's life. */
static bool gave_way(const object_history *old, const object_history *newer)
{
    return old->first_fetch < newer->first_fetch &&
           old->last_fetch < newer->first_fetch / 2 + newer->last_fetch / 2;
}

bool versions_find(mine_hints *hints, mine_error *error)
{
    const uint32_t count = mine_strings_count(hints->model->objects);
    const object_history *history = hints->browsing->history;
    id_map newest = {0};
    bool ok = (hints->current = NEW(uint32_t, count, error)) != NULL;
    for (uint32_t object = 0; ok && object < hints->browsing->count; object++) {
        const uint64_t file = file_of(hints, object);
        if (file == 0 || history[object].last_fetch == NEVER ||
            !audience_suffices(hints->model, object, hints->min_clients))
            continue;
        const uint32_t other = id_map_find(&newest, file);
        if (other != MINE_NONE && history[other].first_fetch < history[object].first_fetch)
            id_map_remove(&newest, file);
        ok = id_map_add(&newest, file, object, error) != MINE_NONE;
    }
    for (uint32_t object = 0; ok && object < count; object++) {
        const uint32_t other = newest.count && object < hints->browsing->count
                                   ? id_map_find(&newest, file_of(hints, object))
                                   : MINE_NONE;
        const bool replaced = other != MINE_NONE && gave_way(&history[object], &history[other]);
        hints->current[object] = replaced ? other : object;
    }
    id_map_clear(&newest);
    return ok;
}
