/* Tells pages from embedded objects, and finds the page that each object belongs to. */
#ifndef SESSION_CONTAINERS_H
#define SESSION_CONTAINERS_H

#include <mine/log.h>

/* A container is among this many of its session's latest pages. */
#define CONTAINER_REACH 32

/* Fills `container` and MINE_IS_EMBEDDED in a log that has its `session` column. If `given`, the
 * bits are already set and the referrer column names the containers. */
bool containers_mark(mine_log *log, mine_time burst, bool given, mine_error *error);

#endif
