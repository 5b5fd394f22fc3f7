/* Lists of what was mined, and the test that an item must pass to be on one. */
#ifndef SESSION_LISTS_H
#define SESSION_LISTS_H

#include <mine/session.h>

#include "base/lists.h"

static inline bool passes_thresholds(mine_thresholds thresholds, double count, double chances)
{
    return count >= thresholds.support && count / chances >= thresholds.probability;
}

#endif
