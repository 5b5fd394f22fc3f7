/* All that the library asks of a URL, worked out once for each object. */
#ifndef LOG_URL_H
#define LOG_URL_H

#include <mine/url.h>

typedef struct {
    uint8_t type; /* A mine_type. */
    bool has_query : 1, dynamic : 1, robots : 1;
} url_traits;

url_traits url_traits_of(mine_text url);

/* The two parts that, joined, are the name as people read it. */
mine_name name_as_shown(mine_text name);

/* True if the name is not empty, and has no control byte but the tab after a host. */
bool name_is_valid(mine_text name);

#endif
