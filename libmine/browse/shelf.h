/* A cache that takes a workload's object ids, but memory only for those that it may meet. */
#ifndef BROWSE_SHELF_H
#define BROWSE_SHELF_H

#include <mine/cache.h>

#include "base/map.h"
#include "browse/workload.h"

/* Set `workload`, call shelf_expect for each object, then shelf_open, and shelf_clear at last. */
typedef struct {
    const mine_workload *workload;
    id_map local_id;
    ARRAY(uint64_t) size; /* By local id. */
    /* Most clients never fill their cache, and a mine_cache is large beside their few objects. So
     * if all that is expected fits, `cache` is NULL and `copies` has a shelf_copy by local id. */
    mine_cache *cache;
    uint8_t *copies;
    uint32_t accesses;
} shelf;

bool shelf_choose_policy(mine_replacement replacement, mine_policy_choice *choice,
                         mine_error *error);

bool shelf_expect(shelf *store, uint32_t object, mine_error *error);
bool shelf_open(shelf *store, const mine_policy_choice *choice, uint64_t capacity,
                mine_error *error);
void shelf_clear(shelf *store);

bool shelf_holds(const shelf *store, uint32_t object);
/* Shows or stores the object. One that no view wants yet counts as a prefetch. */
mine_outcome shelf_access(shelf *store, uint32_t object, bool wanted);
/* A new view begins. */
void shelf_clear_screen(shelf *store);

#endif
