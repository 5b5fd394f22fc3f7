#include "replay/sampled_lists.h"

#include "base/lists.h"

/* A page that is left out still passes its share on to the objects in its list of `embedded`. */
static bool filter(mine_lists *to, const mine_lists *from, const uint16_t *copies,
                   const mine_lists *embedded, mine_error *error)
{
    list_builder kept = {0};
    bool ok = true;
    for (uint32_t list = 0; ok && list < from->count; list++) {
        for (uint32_t i = from->start[list]; ok && i < from->start[list + 1]; i++) {
            const uint32_t object = from->item[i];
            if (copies[object] || (object < embedded->count && list_length(embedded, object)))
                ok = list_add(&kept, object, from->weight[i], error);
        }
        ok = ok && list_close(&kept, LIST_AS_ADDED, error);
    }
    return from->count == 0 || lists_finish(&kept, ok, to, error);
}

bool sampled_lists_init(mine_predictions *part, const mine_predictions *whole,
                        const uint16_t *copies, mine_error *error)
{
    const mine_lists none = {0};
    *part = *whole;
    part->embedded = part->next_pages = none;
    for (size_t variant = 0; variant < MINE_VARIANTS; variant++)
        part->topic_pages[variant] = none;
    bool ok = filter(&part->embedded, &whole->embedded, copies, &none, error) &&
              filter(&part->next_pages, &whole->next_pages, copies, &part->embedded, error);
    for (size_t variant = 0; ok && variant < MINE_VARIANTS; variant++)
        ok = filter(&part->topic_pages[variant], &whole->topic_pages[variant], copies,
                    &part->embedded, error);
    return ok;
}

void sampled_lists_clear(mine_predictions *part)
{
    mine_lists_clear(&part->embedded);
    mine_lists_clear(&part->next_pages);
    for (size_t variant = 0; variant < MINE_VARIANTS; variant++)
        mine_lists_clear(&part->topic_pages[variant]);
}
