/* Choosing each kind of hint. */
#ifndef HINTS_CHOICE_H
#define HINTS_CHOICE_H

#include "hints/entry_odds.h"

/* What one page's hints may still take. */
typedef struct {
    mine_hint_limits limits;
    size_t header; /* Bytes, as they are sent. */
    size_t value;  /* Bytes, as nginx's configuration spells them. */
} hint_room;

hint_room room_for(const mine_hint_options *options, mine_hint_kind kind);
/* Whether a hint passes the gate and fits. If so it takes its room. */
bool room_take(hint_room *room, const hint_gate *gate, mine_hint_kind kind, uint32_t object,
               mine_text host);
/* The least probability of a hint that rests on so many views. */
double choice_threshold(const mine_hint_limits *limits, double views);

bool choose_preloads(const hint_gate *gate, odds_sum *sum);
bool choose_prefetches(const hint_gate *gate, odds_sum *sum);
bool choose_warm(const hint_gate *gate);

#endif
