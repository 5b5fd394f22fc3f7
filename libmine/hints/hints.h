/* The hints that were chosen, for the code that writes and scores them. */
#ifndef HINTS_HINTS_H
#define HINTS_HINTS_H

#include <mine/hints.h>

#include "hints/address.h"
#include "hints/objects.h"
#include "session/browsing.h"

/* A next page that is less likely is fetched only when the pointer rests on its link. */
#define SURE_PREFETCH 0.5F

/* Why something likely gets no hint. */
typedef enum {
    REFUSED_PRIVATE,
    REFUSED_FEW_CLIENTS,
    REFUSED_DYNAMIC,
    REFUSED_ACTION,
    REFUSED_NO_PAGE,
    REFUSED_MISSING,
    REFUSED_FOREIGN,
    REFUSED_TOO_LONG,
    REFUSALS
} hint_refusal;

struct mine_hints {
    const mine_model *model;
    const mine_browsing *browsing; /* The model's, or `stand_in`. */
    mine_browsing *stand_in;
    uint32_t min_clients;
    uint32_t *current; /* By object: the version of it that is served now. */

    /* By preload or prefetch, then by page: objects of the model, with their probabilities. These
     * preloads are those that most views of the page need, entries or not. */
    mine_lists of_page[2];

    /* The Link headers. A page that has none of its own gets that of its host and group. */
    bool *has_links;     /* By page. */
    mine_lists links;    /* By page. */
    mine_strings *hosts; /* Those that have headers by group. */
    mine_strings *groups;
    mine_lists group_links; /* At [host * groups + group]. */

    id_array warm;
    uint64_t warm_bytes, warm_capacity;
    uint64_t refused[MINE_HINT_KINDS][REFUSALS];
};

static inline site_address hint_address(const mine_hints *hints, uint32_t object)
{
    return address_of(mine_strings_get(hints->model->objects, object));
}

/* The Link header that nginx would send with the page of this name. */
hint_list hint_links_of(const mine_hints *hints, mine_text name);

#endif
