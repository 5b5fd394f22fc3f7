/* Lets rival explanations compete. One at a time is refitted, given the others, until none
 * improves; each gets a turn to go first, and the cheapest end wins. */
#ifndef ADVICE_FIT_SEARCH_H
#define ADVICE_FIT_SEARCH_H

#include "advice/fit.h"

/* Replaces the fit with the best that uses only the explanations whose bits are `allowed`. */
bool fit_search(cache_fit *fit, unsigned allowed, mine_error *error);

/* These add an explanation that the fit does not have, if it pays its price. */
void fit_lifetimes(cache_fit *fit);
bool fit_purges(cache_fit *fit, mine_error *error);

#endif
