/* What to fetch ahead from a view. An agenda reads the view's menus, and nothing of later views. */
#ifndef BROWSE_AGENDA_H
#define BROWSE_AGENDA_H

#include "browse/workload.h"

typedef struct {
    uint32_t object;
    uint32_t menu; /* What a page leads on to, or MINE_NONE. */
    uint32_t rank; /* In order of discovery. */
    float probability;
} agenda_item;

typedef struct {
    ARRAY(agenda_item) items;
    ARRAY(agenda_item) pages; /* Those that the step in hand starts from. */
    uint32_t *place; /* By object: its index in `items` plus one while they are gathered, or 0. */
} agenda;

/* Call agenda_clear even if it fails. */
bool agenda_init(agenda *list, const mine_workload *workload, mine_error *error);
void agenda_clear(agenda *list);

/* Lists the pages within the policy's hops, and their embedded objects, that reach its threshold.
 * A page's probability is the product along its likeliest path; an embedded object's is the sum
 * over those pages of P(page) P(object | page). */
bool agenda_gather(agenda *list, const mine_workload *workload, uint32_t view,
                   const mine_fetch *fetch, mine_error *error);
/* Likeliest first: a second spent on an object saves its probability in seconds of waiting. */
void agenda_sort(agenda *list);

#endif
