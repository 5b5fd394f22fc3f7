/* Finds the page from which each view was reached. After the back button it is not the last one. */
#ifndef SESSION_REFERRERS_H
#define SESSION_REFERRERS_H

#include <mine/log.h>

/* Fills `details->referring_page`, if the log has referrers. Its pages are marked. */
bool referrers_resolve(mine_log *log, mine_error *error);

#endif
