/* Finds a query parameter that gives nearly every request a URL of its own. */
#ifndef LOG_UNIQUE_PARAMETER_H
#define LOG_UNIQUE_PARAMETER_H

#include <mine/log.h>

/* The name of one that at least half of the requests have, nearly always with a new value. Empty if
 * there is none. It goes by the log's last requests, and lives as long as the log. */
mine_text unique_parameter_of(const mine_log *log);

#endif
