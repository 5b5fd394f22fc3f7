/* What agents and referrers tell about a log. It is gathered while reading, since neither column
 * need be kept. */
#ifndef LOG_SIGNS_H
#define LOG_SIGNS_H

#include <mine/reader.h>

#include "base/array.h"
#include "base/map.h"

/* Zeroed, it is empty. */
typedef struct {
    ARRAY(bool) crawler; /* By request: its agent says that it is one. */
    id_map agents;       /* From an agent's hash to 1 for a crawler, or 0. */
    id_map paths;        /* From the hash of a referrer's path to its place in `first_named`. */
    ARRAY(mine_time) first_named;
} log_signs;

bool agent_is_crawler(mine_text agent);

bool signs_add(log_signs *signs, const mine_request *request, mine_error *error);
void signs_clear(log_signs *signs);

/* When a referrer first had the path of this object; INT64_MAX if none ever did. */
mine_time signs_first_named(const log_signs *signs, mine_text name);

#endif
