/* All that the library asks of a URL, worked out once for each object. */
#ifndef LOG_URL_H
#define LOG_URL_H

#include <mine/url.h>

typedef struct {
    uint8_t type; /* A mine_type. */
    bool has_query : 1, dynamic : 1, robots : 1;
} url_traits;

url_traits url_traits_of(mine_text url);

/* What its name makes of a URL that is no static asset. */
typedef enum {
    ROLE_UNCLEAR, /* It may be a page: a folder, a script's output, or a name with no extension. */
    ROLE_HTML,
    ROLE_CALL,    /* What scripts ask for: an API, or data. */
    ROLE_MACHINE, /* What other programs ask for: a feed, a site map or a scheduled job. */
    ROLE_DOWNLOAD
} url_role;

url_role url_role_of(mine_text url);
/* For a URL whose role is unclear, where no referrer can tell. False if it ends in an extension
 * that pages are not known to have ("/v1.2" has none), or has a name that calls often have. */
bool url_may_be_a_page(mine_text url);

/* What follows the last "." of a path's last segment; empty if there is none. */
mine_text url_extension(mine_text path);
/* True if the word, in any letter case, is in a list of small words that each stand between spaces.
 */
bool word_is_listed(mine_text word, const char *list);

/* The two parts that, joined, are the name as people read it. */
mine_name name_as_shown(mine_text name);

/* True if the name is not empty, and has no control byte but the tab after a host. */
bool name_is_valid(mine_text name);

#endif
