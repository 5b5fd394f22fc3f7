/* Knowledge: fragment inclusion dependencies (Lee and Chu, section 4.3) on one relation. A rule
 * says that every row in one box is also in another. */
#ifndef QUERY_RULES_H
#define QUERY_RULES_H

#include "query/box_index.h"

typedef struct {
    query_box premise, conclusion;
    condition *storage; /* Holds both. */
} query_rule;

/* Zeroed, it is empty. */
typedef struct {
    ARRAY(query_rule) list;
    box_index premises;
} rule_set;

/* Copies the boxes, which are not empty. */
bool rule_set_add(rule_set *rules, query_box premise, query_box conclusion, mine_error *error);
void rule_set_clear(rule_set *rules);

/* A result and its workspace. Zeroed, it is ready. */
typedef struct {
    box_builder box;
    ARRAY(indexed_box) applicable;
} rule_closure;

/* Narrows `box` by every rule that applies, again and again. The result selects the same rows, so
 * a view contains the query under the rules if it contains the closure. It may be empty. */
bool rule_set_close(const rule_set *rules, query_box box, rule_closure *closure, mine_error *error);
void rule_closure_clear(rule_closure *closure);

#endif
