/* A browser fetches a site's style sheets, scripts and fonts on the first page of a visit, and
 * keeps them. An entry is the first page of a session, where such a file followed within 30
 * seconds. */
#ifndef SESSION_ENTRIES_H
#define SESSION_ENTRIES_H

#include <mine/log.h>
#include <mine/url.h>

#include "base/array.h"

static inline bool blocks_rendering(mine_type type)
{
    return type == MINE_TYPE_STYLE || type == MINE_TYPE_SCRIPT || type == MINE_TYPE_FONT;
}

typedef struct {
    uint32_t page;   /* The request of the entry. */
    uint32_t object; /* In the log. */
    bool later_page; /* It belongs to a page that followed within those seconds. */
} entry_file;

typedef ARRAY(entry_file) entry_files;

/* The files of the entries among the first `end` requests, by page and then by object, each once.
 * Free `files->items`, even if it fails. */
bool entries_find(const mine_log *log, uint32_t end, entry_files *files, mine_error *error);
/* The place after the last file of the entry that has the file at `place`. */
size_t entry_end(const entry_files *files, size_t place);

/* The id of a page's name among `names`; failing that, that of the name without its query. */
uint32_t entry_page_in(const mine_strings *names, mine_text name);

#endif
