/* A release turns "app.css?v=3" into "app.css?v=4". The old URL still answers, but no page asks for
 * it, so what was learned of it passes to the new one. */
#ifndef HINTS_VERSIONS_H
#define HINTS_VERSIONS_H

#include "hints/hints.h"

/* Makes the hints' `current`. */
bool versions_find(mine_hints *hints, mine_error *error);

#endif
