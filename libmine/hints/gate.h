/* Decides which objects a hint may name. Every kind of hint passes through here. */
#ifndef HINTS_GATE_H
#define HINTS_GATE_H

#include "hints/hints.h"

typedef struct {
    mine_hints *hints;
    const mine_hint_options *options;
    uint8_t *verdicts;  /* By object and kind: 0 until it is judged. */
    bool *missing;      /* By object: its latest reply was 404 or 410. */
    bool has_referrers; /* They name pages, so one that they never name is likely none. */
    mine_error *error;
} hint_gate;

/* Set `hints`, `options` and `error` first. It fills the hints' `current`. Call gate_clear even if
 * it fails. */
bool gate_init(hint_gate *gate);
void gate_clear(hint_gate *gate);

bool gate_has_host(const hint_gate *gate, site_address address);
/* Whether a page may stand in a configuration, as one that gives hints. */
bool gate_admits_page(const hint_gate *gate, uint32_t page);
/* `host` is that of the page that would give the hint. A refusal is counted. */
bool gate_admits(const hint_gate *gate, mine_hint_kind kind, uint32_t object, mine_text host);

#endif
