#include "session/kinds.h"

#include "base/text.h"
#include "log/log_details.h"

/* So many bursts show what a URL or a folder is. */
#define ENOUGH_BURSTS 3
/* A folder holds pages if it has one for so many bursts. People do open an image now and then. */
#define BURSTS_A_PAGE 20

static bool has_digit(mine_text text)
{
    for (size_t i = 0; i < text.length; i++)
        if (is_digit(text.data[i]))
            return true;
    return false;
}

/* The first two folders, up to one that is a number: "/image/" of "/image/7/small". A URL that has
 * no such folder stands for itself. */
static mine_text folder_of(mine_text path)
{
    size_t length = MIN(path.length, 1);
    for (int depth = 0; depth < 2; depth++) {
        const mine_text rest = text_from(path, length);
        const mine_text segment = text_head(rest, text_find(rest, '/'));
        if (segment.length + 1 >= rest.length || (depth > 0 && has_digit(segment)))
            break;
        length += segment.length + 1;
    }
    return length > 1 ? text_head(path, length) : path;
}

bool kinds_init(kind_evidence *evidence, const mine_log *log, mine_error *error)
{
    *evidence = (kind_evidence){.log = log};
    if (!log->details->referrer.strings && !mine_log_has(log, MINE_COLUMN_CONTENT))
        return true;
    id_map folders = {0};
    evidence->objects = NEW(object_evidence, mine_strings_count(log->objects), error);
    bool ok = evidence->objects != NULL;
    for (uint32_t id = 0; ok && id < mine_strings_count(log->objects); id++) {
        const mine_type type = log->details->traits.items[id].type;
        if (type != MINE_TYPE_UNKNOWN && type != MINE_TYPE_DOCUMENT)
            continue;
        const mine_text name = mine_strings_get(log->objects, id);
        const mine_name parts = mine_name_split(name);
        const mine_text folder = folder_of(mine_url_split(parts.url).path);
        const uint64_t key = mix_bits(text_hash(parts.host)) ^ text_hash(folder);
        evidence->objects[id] =
            (object_evidence){.first_named = signs_first_named(&log->details->signs, name),
                              .folder = id_map_add(&folders, key, (uint32_t)folders.count, error),
                              .role = (uint8_t)url_role_of(parts.url)};
        ok = evidence->objects[id].folder != MINE_NONE;
    }
    ok = ok && (evidence->folders = NEW(arrivals, folders.count, error));
    id_map_clear(&folders);
    return ok;
}

void kinds_clear(kind_evidence *evidence)
{
    free(evidence->objects);
    free(evidence->folders);
}

mine_content kinds_content(const kind_evidence *evidence, uint32_t request)
{
    const mine_log *log = evidence->log;
    if (!evidence->objects)
        return MINE_CONTENT_UNKNOWN;
    object_evidence *object = &evidence->objects[log->object[request]];
    const mine_content logged = mine_log_content(log, request);
    /* The type of an error or a redirect is that of its message. */
    if (logged != MINE_CONTENT_UNKNOWN && mine_log_status(log, request) / 100 == 2)
        object->content = (uint8_t)logged;
    return (mine_content)object->content;
}

static bool comes_in_bursts(const arrivals *seen)
{
    return seen->in_burst >= ENOUGH_BURSTS && seen->in_burst > seen->apart;
}

static bool weigh(const object_evidence *object, const arrivals *folder, arrival how)
{
    const bool among_pages = (uint64_t)folder->pages * BURSTS_A_PAGE > folder->in_burst;
    if (comes_in_bursts(&object->own) || (object->role == ROLE_CALL && how != ARRIVES_UNREFERRED))
        return true;
    return !among_pages && (how >= ARRIVES_IN_BURST || comes_in_bursts(folder));
}

static void count_arrival(arrivals *seen, bool named, arrival how)
{
    seen->pages += named;
    seen->in_burst += !named && how >= ARRIVES_IN_BURST;
    seen->apart += !named && how == ARRIVES_APART;
}

bool kinds_judge(const kind_evidence *evidence, uint32_t request, arrival how)
{
    const mine_log *log = evidence->log;
    if (!evidence->objects)
        return false;
    object_evidence *object = &evidence->objects[log->object[request]];
    if (object->role == ROLE_HTML || object->role == ROLE_DOWNLOAD)
        return false;
    if (object->content == MINE_CONTENT_OTHER)
        return true;
    arrivals *folder = &evidence->folders[object->folder];
    const bool named = object->first_named < log->time[request];
    const bool embedded = how == ARRIVES_AT_ONCE || (!named && weigh(object, folder, how));
    if (log->flags[request] & MINE_IS_SERVED) {
        count_arrival(&object->own, named, how);
        count_arrival(folder, named, how);
    }
    return embedded;
}
