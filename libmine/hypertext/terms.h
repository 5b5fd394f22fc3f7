/* Splitting text into terms. */
#ifndef HYPERTEXT_TERMS_H
#define HYPERTEXT_TERMS_H

#include "session/lists.h"

/* Texts as bags of terms. Zero it and set `terms`, which stays the caller's. */
typedef struct {
    mine_strings *terms;
    list_builder bags; /* Each holds terms, weighted by their counts. */
    uint32_t count;    /* Of bags. */
    id_array place;    /* By term: where it last stood in the open bag. */
} bag_builder;

/* Adds the bag of `text`, and returns its number, or MINE_NONE on failure. A term is a run of two
 * or more letters, with ASCII in lower case. */
uint32_t bags_add(bag_builder *builder, mine_text text, mine_error *error);
/* If `ok`, replaces `bags` by those added. Either way it empties the builder. */
bool bags_finish(bag_builder *builder, bool ok, mine_lists *bags, mine_error *error);

#endif
