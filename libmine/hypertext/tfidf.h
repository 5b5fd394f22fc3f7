/* The feature vectors of logical documents. */
#ifndef HYPERTEXT_TFIDF_H
#define HYPERTEXT_TFIDF_H

#include "hypertext/content.h"

/* Replaces `vectors` by one for each path, of unit length unless it has no terms. */
bool tfidf_vectors(mine_lists *vectors, const mine_lists *paths, const site_content *content,
                   uint32_t term_count, double title_weight, mine_error *error);

#endif
