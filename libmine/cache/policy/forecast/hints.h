/* What a model adds to forecast: the objects that the sessions under way are about to ask for.
 *
 * A page view hints at the page's embedded objects, the rules' next pages and the pages of the
 * session's topic. A hint fades, and is withdrawn when its session moves on. How far each kind is
 * to be trusted is learned from the requests that it explains. */
#ifndef CACHE_POLICY_FORECAST_HINTS_H
#define CACHE_POLICY_FORECAST_HINTS_H

#include "cache/policy/forecast/demand.h"
#include "cache/policy/forecast/history.h"

typedef struct session_hints session_hints;

/* The setup has predictions. It and `history` outlive the hints. `parts` are the MINE_PART_ bits
 * to take hints from. */
session_hints *hints_new(const mine_cache_setup *setup, object_history *history, uint32_t parts,
                         mine_error *error);
void hints_free(session_hints *hints);

/* For each record that the history starts. */
void hints_forget(session_hints *hints, uint32_t slot);
void hints_move(session_hints *hints, const mine_move *move);
/* True if the object has hints that its request would teach something about. */
bool hints_pending(const session_hints *hints, uint32_t slot, uint32_t now);
/* A request came for an object whose counts gave it `own_rate`. */
void hints_credit(session_hints *hints, uint32_t slot, uint32_t now, float own_rate);
/* For every request. It clears `key_is_close` of the records whose demand it changes. */
void hints_observe(session_hints *hints, const mine_access *access, uint32_t slot);
/* Makes sure that a prefetched object is expected as much as its probability says. */
void hints_promise(session_hints *hints, const mine_access *prefetch, uint32_t slot);

void hints_add_demand(const session_hints *hints, uint32_t slot, demand *expected);

#endif
