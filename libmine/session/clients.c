/* A set of clients is kept as its k smallest hashes (Bar-Yossef and others, 2002). Two such sets
 * join without counting a client twice. An object's hashes are salted with its name, so that they
 * do not show which objects one client fetched. */
#include "session/clients.h"

#include <math.h>

#include "base/cluster.h"
#include "base/map.h"
#include "base/text.h"
#include "session/lists.h"

void mine_clients_clear(mine_clients *clients)
{
    mine_lists_clear(&clients->by_object);
    mine_lists_clear(&clients->all);
}

static uint32_t estimate(const mine_lists *sets, uint32_t set, uint32_t limit)
{
    const uint32_t length = set < sets->count ? list_length(sets, set) : 0;
    if (length < limit)
        return length;
    const double covered = (list_items(sets, set)[limit - 1] + 1.0) / (UINT32_MAX + 1.0);
    return (uint32_t)fmax(limit, (limit - 1) / covered);
}

uint32_t mine_clients_of(const mine_clients *clients, uint32_t object)
{
    return estimate(&clients->by_object, object, MINE_OBJECT_CLIENTS_EXACT);
}

uint32_t mine_clients_count(const mine_clients *clients)
{
    return estimate(&clients->all, 0, MINE_CLIENTS_EXACT);
}

bool client_counter_start(client_counter *counter, mine_visits *visits, mine_error *error)
{
    const uint32_t count = mine_strings_count(visits->objects);
    mine_lists *sets = &visits->clients.by_object;
    mine_lists *all = &visits->clients.all;
    *counter = (client_counter){.filled = NEW(uint32_t, (size_t)count + 1, error),
                                .salt = NEW(uint64_t, count, error)};
    *sets = (mine_lists){.count = count, .start = NEW(uint32_t, (size_t)count + 1, error)};
    *all = (mine_lists){1, NEW(uint32_t, 2, error), NEW(uint32_t, MINE_CLIENTS_EXACT, error), NULL};
    if (!counter->filled || !counter->salt || !sets->start || !all->start || !all->item)
        return false;
    all->start[1] = MINE_CLIENTS_EXACT;
    for (uint32_t object = 0; object < count; object++) {
        counter->salt[object] = text_hash(mine_strings_get(visits->objects, object));
        sets->start[object + 1] =
            sets->start[object] + MIN(visits->request_count[object], MINE_OBJECT_CLIENTS_EXACT);
    }
    if ((sets->item = NEW(uint32_t, sets->start[count], error)))
        counter->clients = &visits->clients;
    return sets->item != NULL;
}

static void add_mark(const mine_lists *sets, uint32_t set, uint32_t *filled, uint64_t hash)
{
    const uint32_t mark = (uint32_t)(mix_bits(hash) >> 32);
    const uint32_t room = list_length(sets, set);
    uint32_t *marks = sets->item + sets->start[set];
    if (*filled == room && mark >= marks[room - 1])
        return;
    uint32_t low = 0;
    for (uint32_t high = *filled; low < high;) {
        const uint32_t middle = low + (high - low) / 2;
        if (marks[middle] == mark)
            return;
        if (marks[middle] < mark)
            low = middle + 1;
        else
            high = middle;
    }
    *filled += *filled < room;
    memmove(marks + low + 1, marks + low, (*filled - low - 1) * sizeof *marks);
    marks[low] = mark;
}

void client_counter_add(const client_counter *counter, uint32_t object, uint64_t client_hash)
{
    const mine_lists *sets = &counter->clients->by_object;
    add_mark(sets, object, &counter->filled[object], client_hash ^ counter->salt[object]);
    add_mark(&counter->clients->all, 0, &counter->filled[sets->count], client_hash);
}

void client_counter_finish(client_counter *counter)
{
    if (counter->clients) {
        mine_lists *sets = &counter->clients->by_object;
        uint32_t end = 0;
        for (uint32_t set = 0; set < sets->count; set++) {
            memmove(sets->item + end, list_items(sets, set),
                    counter->filled[set] * sizeof *sets->item);
            sets->start[set] = end;
            end += counter->filled[set];
        }
        sets->start[sets->count] = end;
        counter->clients->all.start[1] = counter->filled[sets->count];
    }
    free(counter->filled);
    free(counter->salt);
}

/* The marks of one set that are yet to be merged. */
typedef struct {
    const uint32_t *next;
    uint32_t left;
} mark_cursor;

static mark_cursor marks_of(const mine_lists *sets, uint32_t set)
{
    return set < sets->count ? (mark_cursor){list_items(sets, set), list_length(sets, set)}
                             : (mark_cursor){0};
}

static void pass_mark(mark_cursor *cursor, uint32_t mark)
{
    if (cursor->left > 0 && *cursor->next == mark)
        *cursor = (mark_cursor){cursor->next + 1, cursor->left - 1};
}

static bool add_union(list_builder *sets, mark_cursor a, mark_cursor b, uint32_t limit,
                      mine_error *error)
{
    while (sets->open.count < limit && (a.left > 0 || b.left > 0)) {
        const uint32_t mark = b.left == 0 || (a.left > 0 && *a.next < *b.next) ? *a.next : *b.next;
        pass_mark(&a, mark);
        pass_mark(&b, mark);
        if (!list_add(sets, mark, 0, error))
            return false;
    }
    return list_close(sets, LIST_AS_ADDED, error);
}

bool clients_join(mine_clients *clients, uint32_t object_count, const mine_clients *other,
                  const uint32_t *id, mine_error *error)
{
    uint32_t *source = new_ids(object_count, error);
    list_builder sets = {.unweighted = true};
    bool ok = source != NULL;
    for (uint32_t i = 0; ok && i < other->by_object.count; i++)
        if (!id || id[i] != MINE_NONE)
            source[id ? id[i] : i] = i;
    for (uint32_t object = 0; ok && object < object_count; object++)
        ok = add_union(&sets, marks_of(&clients->by_object, object),
                       marks_of(&other->by_object, source[object]), MINE_OBJECT_CLIENTS_EXACT,
                       error);
    free(source);
    if (!lists_finish(&sets, ok, &clients->by_object, error))
        return false;
    sets.unweighted = true;
    ok = add_union(&sets, marks_of(&clients->all, 0), marks_of(&other->all, 0), MINE_CLIENTS_EXACT,
                   error);
    return lists_finish(&sets, ok, &clients->all, error);
}

static bool hear_sets(const mine_cluster *cluster, uint32_t root, const mine_lists *own,
                      mine_lists *heard, mine_error *error)
{
    const mine_text start = {(const char *)own->start, (own->count + 1) * sizeof *own->start};
    const mine_text item = {(const char *)own->item, own->start[own->count] * sizeof *own->item};
    byte_array starts = {0};
    byte_array items = {0};
    const bool ok = ARRAY_RESERVE(&items, 1, error) &&
                    cluster_tell(cluster, root, start, &starts, error) &&
                    cluster_tell(cluster, root, item, &items, error);
    *heard = (mine_lists){own->count, (uint32_t *)starts.items, (uint32_t *)items.items, NULL};
    return ok;
}

bool clients_share(mine_clients *clients, uint32_t object_count, const uint32_t *id,
                   const mine_cluster *cluster, mine_error *error)
{
    mine_clients own = {0};
    bool ok = clients_join(&own, object_count, clients, id, error);
    mine_clients_clear(clients);
    for (uint32_t root = 0; ok && root < cluster->size; root++) {
        mine_clients heard = {0};
        ok = hear_sets(cluster, root, &own.by_object, &heard.by_object, error) &&
             hear_sets(cluster, root, &own.all, &heard.all, error) &&
             clients_join(clients, object_count, &heard, NULL, error);
        mine_clients_clear(&heard);
    }
    mine_clients_clear(&own);
    return ok;
}
