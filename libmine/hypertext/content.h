/* The words of the pages and links that paths are made of. */
#ifndef HYPERTEXT_CONTENT_H
#define HYPERTEXT_CONTENT_H

#include <mine/session.h>

#include "base/map.h"
#include "hypertext/docroot.h"

typedef struct {
    mine_lists bags;        /* Terms, weighted by their counts. */
    uint32_t *title, *body; /* By page of a path: its bags. */
    uint32_t *location;     /* By page of a path: the same for URLs that lead to one file. */
    id_map links;           /* From a page and the next one's location, to a place in `anchor`. */
    id_array anchor;        /* The bag of a link's text, or MINE_NONE. */
} site_content;

/* Reads the pages of `paths`, adding to `terms`. Where `root` is NULL or has no HTML for a page,
 * its title and body are the words of its URL. Call content_clear even if it fails. */
bool content_read(site_content *content, const mine_lists *paths, const mine_strings *objects,
                  site_docroot *root, mine_strings *terms, const mine_runtime *runtime,
                  mine_error *error);
void content_clear(site_content *content);

/* The bag of the anchor text for a step of a path; without one, the title of the page led to. */
uint32_t content_anchor(const site_content *content, uint32_t from, uint32_t to);

#endif
