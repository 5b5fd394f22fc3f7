/* The HTML files of a site, behind a wall: URLs come from a log, so anyone may have chosen them. */
#ifndef HYPERTEXT_DOCROOT_H
#define HYPERTEXT_DOCROOT_H

#include "base/array.h"

typedef struct site_docroot site_docroot;

typedef enum {
    DOCROOT_READ,
    DOCROOT_ABSENT,     /* There is no such HTML file. */
    DOCROOT_OUTSIDE,    /* Dots or a symbolic link lead out of the directory. */
    DOCROOT_UNREADABLE, /* It is there, but the system refused. */
    DOCROOT_FAILED      /* The error is set. */
} docroot_result;
#define DOCROOT_RESULTS 5

site_docroot *docroot_open(const char *directory, mine_error *error);
void docroot_close(site_docroot *root);

/* Reads at most `limit` bytes of the file that a server would send for `url`: the file itself, a
 * directory's index, or the name with ".html" added. `html` is valid until the next call. */
docroot_result docroot_read(site_docroot *root, mine_text url, size_t limit, mine_text *html,
                            mine_error *error);

#endif
