/* What a URL says about its object, and how objects are named. */
#ifndef MINE_URL_H
#define MINE_URL_H

#include <mine/output.h>

MINE_BEGIN_DECLS

typedef struct {
    mine_text host;   /* Of an absolute URL, with its port; otherwise empty. */
    mine_text target; /* Path and query, without a fragment. */
    mine_text path;
    mine_text query; /* After the "?". */
    bool has_query;  /* Also when the query is empty. */
} mine_url;

MINE_API mine_url mine_url_split(mine_text url);

typedef enum {
    MINE_TYPE_UNKNOWN,  /* No extension, or a rare one. */
    MINE_TYPE_DOCUMENT, /* HTML, a directory, a script's output, text or a download. */
    MINE_TYPE_IMAGE,
    MINE_TYPE_STYLE,
    MINE_TYPE_SCRIPT,
    MINE_TYPE_FONT,
    MINE_TYPE_MEDIA /* Audio and video. */
} mine_type;

/* Judged by the extension, in any letter case. */
MINE_API mine_type mine_url_type(mine_text url);
/* True if the path holds /cgi-bin/ or ends in .cgi or .pl, or if there is a query and the URL is
 * not a static asset (an image, style sheet, script, font or media file). */
MINE_API bool mine_url_is_dynamic(mine_text url);
/* True if it carries a signature, a token, a session or user id, a password or a mail address. A
 * version, as in "app.js?v=3" or "app.3f9a1c07e5b2d846.js", is none of these. */
MINE_API bool mine_url_is_private(mine_text url);
/* Writes a URL with "***" for each such value, and with what is not printable as %HH. */
MINE_API void mine_write_masked(mine_output *output, mine_text url);

/* An object's name is its URL as logged, after its host and a tab where the log has a host. */
typedef struct {
    mine_text host, url;
} mine_name;

MINE_API mine_name mine_name_split(mine_text name);
/* Writes a name as people read it: "www.example.org/a.html", or the URL alone if it is absolute or
 * has no host. */
MINE_API void mine_write_name(mine_output *output, mine_text name);
/* The same, as a cell. */
MINE_API void mine_table_name(mine_table *table, mine_text name);

MINE_END_DECLS

#endif
