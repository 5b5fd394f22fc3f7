/* The values in a URL that belong to one person or grant access: signatures, tokens, session and
 * user ids, passwords and mail addresses. mine_url_is_private tells whether a URL has any. */
#ifndef LOG_PRIVATE_URL_H
#define LOG_PRIVATE_URL_H

#include <mine/url.h>

#define PRIVATE_MASK "***"

/* A walk over one URL's private values. */
typedef struct {
    mine_text rest;
    mine_text password; /* What precedes an "@" in the host, until it has been given out. */
    mine_text folder;   /* The path segment before `rest`. */
    mine_type type;
    bool in_query;
    bool expires; /* Its query says when it runs out. */
} private_scan;

/* A walk over a text as it may be shown: a URL, or sentences with URLs among their words. */
typedef struct {
    mine_text rest;
    size_t word_left; /* The bytes of `rest` that `scan` covers. */
    private_scan scan;
    mine_text secret; /* The next one in that word; empty if there is none. */
    bool one_url;     /* Spaces do not end it. */
} private_masker;

private_masker private_mask_url(mine_text url);
private_masker private_mask_prose(mine_text text);
/* The next piece: a part of the text, or PRIVATE_MASK. Empty at the end. */
mine_text private_mask_next(private_masker *masker);

/* Copies a URL, masked and cut to fit, and ends the copy with NUL. Returns the copy. */
mine_text private_mask_copy(mine_text url, char *buffer, size_t capacity);

#endif
