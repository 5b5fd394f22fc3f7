/* Replacement by category (Schatz, section 5.4.3), as a policy for a mine_cache. */
#ifndef BROWSE_CATEGORY_H
#define BROWSE_CATEGORY_H

#include <mine/policy.h>

/* Contents leave first, then parts (accesses marked `embedded`), then what is on the screen; within
 * a category, the least recently used. A request puts its object on the screen, and a move clears
 * the screen. */
extern const mine_policy policy_by_category;

#endif
