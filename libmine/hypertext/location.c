#include "hypertext/location.h"

#include <mine/url.h>

#include "base/text.h"

static bool append_decoded(byte_array *bytes, mine_text text, mine_error *error)
{
    if (!ARRAY_RESERVE(bytes, bytes->count + text.length + 1, error))
        return false;
    bytes->count += text_percent_decode(text, '+', bytes->items + bytes->count).length;
    bytes->items[bytes->count] = '\0';
    return true;
}

bool location_decode(mine_text url, byte_array *path, mine_error *error)
{
    path->count = 0;
    return append_decoded(path, mine_url_split(url).path, error);
}

/* Up to and including the last slash. */
static mine_text directory_of(mine_text path)
{
    while (path.length && path.data[path.length - 1] != '/')
        path.length--;
    return path;
}

/* Rewrites a path that starts with a slash as "/first/second", and the root as nothing. */
static void tidy_segments(byte_array *path)
{
    mine_text rest = location_text(path);
    size_t length = 0;
    while (rest.length) {
        const mine_text segment = text_take(&rest, '/');
        const bool is_index =
            rest.length == 0 && (text_is(segment, "index.html") || text_is(segment, "index.htm"));
        if (text_is(segment, "..")) {
            length = directory_of((mine_text){path->items, length}).length;
            length -= length > 0;
        } else if (segment.length && !text_is(segment, ".") && !is_index) {
            path->items[length++] = '/';
            memmove(path->items + length, segment.data, segment.length);
            length += segment.length;
        }
    }
    path->count = length;
}

bool location_resolve(mine_text base, mine_text link, byte_array *location, mine_error *error)
{
    const bool has_authority = text_starts(link, "//");
    if (has_authority)
        link = text_from(link, 2 + text_find(text_from(link, 2), '/'));
    const mine_url target = mine_url_split(link);
    mine_text start = mine_url_split(base).path;
    if (has_authority || target.host.length || text_starts(target.path, "/"))
        start = TEXT("");
    else if (target.path.length)
        start = directory_of(start);
    location->count = 0;
    if (!append_decoded(location, TEXT("/"), error) || !append_decoded(location, start, error) ||
        !append_decoded(location, target.path, error))
        return false;
    tidy_segments(location);
    return true;
}
