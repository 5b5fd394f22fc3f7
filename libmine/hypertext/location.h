/* Where on a site a URL or a link leads. */
#ifndef HYPERTEXT_LOCATION_H
#define HYPERTEXT_LOCATION_H

#include "base/array.h"

/* Replaces `path` by the path of `url`, percent-decoded once. A NUL follows it, uncounted. */
bool location_decode(mine_text url, byte_array *path, mine_error *error);

/* Replaces `location` by a spelling that is the same for every link to one page: decoded, from the
 * root, and with no dot segment, query or "index.html". `base` is the URL that `link` is on. */
bool location_resolve(mine_text base, mine_text link, byte_array *location, mine_error *error);

static inline mine_text location_text(const byte_array *location)
{
    return (mine_text){location->items, location->count};
}

#endif
