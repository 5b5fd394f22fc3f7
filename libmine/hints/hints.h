/* The hints that were chosen, for the code that writes and scores them. */
#ifndef HINTS_HINTS_H
#define HINTS_HINTS_H

#include <mine/hints.h>

#include "hints/address.h"
#include "session/lists.h"

/* A page's hints, or the warming list, leave out what is unsafe for these reasons. */
typedef struct {
    uint64_t dynamic, action, foreign, too_long;
} hint_refusals;

struct mine_hints {
    const mine_model *model;
    /* By preload or prefetch, then by page: objects of the model, with their probabilities. */
    mine_lists of_page[2];
    id_array warm;
    uint64_t warm_bytes, warm_capacity;
    hint_refusals refused[MINE_HINT_KINDS];
};

static inline site_address hint_address(const mine_hints *hints, uint32_t object)
{
    return address_of(mine_strings_get(hints->model->objects, object));
}

/* The `as` of a preload, and what must follow it; NULL for what a browser cannot preload. */
const char *preload_destination(mine_text target);

typedef struct {
    double value;
    uint32_t object;
} ranked_object;

/* For qsort: the highest value first, then by object. */
int compare_ranked_objects(const void *left, const void *right);

#endif
