/* The hints that were chosen, for the code that writes and scores them. */
#ifndef HINTS_HINTS_H
#define HINTS_HINTS_H

#include <mine/hints.h>

#include "hints/address.h"
#include "session/browsing.h"
#include "session/lists.h"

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

typedef struct {
    const uint32_t *objects;
    uint32_t count;
} hint_list;

static inline hint_list hint_list_of(const mine_lists *lists, uint32_t list)
{
    return list_length(lists, list) ? (hint_list){list_items(lists, list), list_length(lists, list)}
                                    : (hint_list){0};
}

bool hint_list_has(hint_list list, uint32_t object);
/* Whether they have the same objects, in any order. */
bool hint_lists_match(hint_list a, hint_list b);

static inline site_address hint_address(const mine_hints *hints, uint32_t object)
{
    return address_of(mine_strings_get(hints->model->objects, object));
}

/* The Link header that nginx would send with the page of this name. */
hint_list hint_links_of(const mine_hints *hints, mine_text name);

typedef struct {
    double value;
    uint32_t object;
} ranked_object;

typedef ARRAY(ranked_object) ranking;

/* The highest value first, then by object. */
void ranking_sort(ranking *ranked);

#endif
