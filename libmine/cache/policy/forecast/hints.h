/* What a model adds to forecast: the objects that the sessions under way are about to ask for.
 *
 * A page view hints at the page's embedded objects, the rules' next pages and the pages of the
 * session's topic. A hint fades, and is withdrawn when its session moves on. How far each kind is
 * to be trusted is learned from the requests that it explains. A cache that starts after the
 * model's span also takes the model's request counts as a hint. */
#ifndef CACHE_POLICY_FORECAST_HINTS_H
#define CACHE_POLICY_FORECAST_HINTS_H

#include "cache/policy/forecast/demand.h"
#include "cache/policy/forecast/history.h"

typedef struct session_hints session_hints;

/* The setup has predictions. It and `history` outlive the hints. `parts` are the MINE_PART_ bits
 * to take hints from, and `prefetch` is the policy's threshold, or 0. */
session_hints *hints_new(const mine_cache_setup *setup, object_history *history, uint32_t parts,
                         double prefetch, mine_error *error);
void hints_free(session_hints *hints);

/* For each record that the history starts. */
void hints_start(session_hints *hints, uint32_t slot);
void hints_move(session_hints *hints, const mine_move *move);
/* True if a request for the object would teach something about trust. */
bool hints_pending(const session_hints *hints, uint32_t slot);
/* A request came for such an object, whose counts gave it `own_rate`. */
void hints_credit(session_hints *hints, uint32_t slot, uint32_t now, float own_rate);
/* For every request. It clears `key_is_close` in the records whose demand it changes. */
void hints_observe(session_hints *hints, const mine_access *access, uint32_t slot);
/* An object that is offered as a prefetch is expected soon, with the offer's probability. */
void hints_promise(session_hints *hints, const mine_access *prefetch, uint32_t slot);

/* Turns the demand that the object's counts give into the demand that a cache should plan for. */
void hints_adjust(const session_hints *hints, uint32_t slot, uint32_t now, const fade_table *fade,
                  demand *expected);

#endif
