/* Naturalization (Lee and Chu, section 3.2): fitting a query to what its source can take. */
#ifndef QUERY_NATURALIZE_H
#define QUERY_NATURALIZE_H

#include "query/source.h"

/* The bits of native_plan.steps. Translation has none: it spells the same box another way. */
enum {
    NATIVE_GENERALIZED = 1, /* More is asked for, and the answer must be filtered. */
    NATIVE_SPECIALIZED = 2, /* Some ranges are asked for value by value. */
    NATIVE_IMPOSSIBLE = 4   /* No way was found. The box is the query, as it was. */
};

/* Zeroed, it is ready for naturalize, which may be called again and again. */
typedef struct {
    unsigned steps;
    box_builder box;  /* The union of the native queries. */
    id_array stepped; /* The attributes on which each native query has one value. */
    uint32_t parts;   /* The number of native queries. */
} native_plan;

/* `query` is not empty. */
bool naturalize(const query_source *source, query_box query, native_plan *plan, mine_error *error);
/* Plans to send the query as it is. */
bool native_plan_keep(native_plan *plan, query_box query, mine_error *error);
/* Gives one native query. No two of a plan overlap. */
bool native_plan_part(const native_plan *plan, uint32_t part, box_builder *box, mine_error *error);
void native_plan_clear(native_plan *plan);

#endif
