/* How likely each style sheet, script and font is to follow an entry. Most pages are rare, so a
 * page's own counts lean on those of its URL group, and the group's on those of its site. */
#ifndef HINTS_ENTRY_ODDS_H
#define HINTS_ENTRY_ODDS_H

#include "hints/gate.h"

/* Adds up values by object. */
typedef struct {
    id_tally seen;
    double *value; /* By object; 0 for those not seen. */
} odds_sum;

/* Call odds_clear even if it fails. */
bool odds_init(odds_sum *sum, uint32_t object_count, mine_error *error);
void odds_clear(odds_sum *sum);
/* Adds `factor` times each count of a page in a table, under the object's current version. */
void odds_add_page(odds_sum *sum, const mine_hints *hints, browsing_table table, uint32_t page,
                   double factor);
/* Appends the sums that reach `least` to `ranked`, as probabilities, and empties the sum. */
bool odds_take(odds_sum *sum, double least, ranking *ranked, mine_error *error);

/* A page's chances in a table. */
static inline double browsing_views(const mine_hints *hints, browsing_table table, uint32_t page)
{
    return page < hints->browsing->count ? hints->browsing->tables[table].views[page] : 0;
}

/* Finds the hints' `hosts` and `groups`, and the odds of each, at [host * groups + group]. */
bool odds_of_groups(const hint_gate *gate, odds_sum *sum, mine_lists *odds);
/* A page's place in those; MINE_NONE if its host has no groups. */
uint32_t odds_place_of(const mine_hints *hints, mine_text name);
/* Adds to an empty sum a page's odds, on an entry or on any view. Where its group has odds, a page
 * needs more than a few cases to depart from them. */
void odds_of_page(const hint_gate *gate, odds_sum *sum, const mine_lists *group_odds,
                  browsing_table table, uint32_t page);

#endif
