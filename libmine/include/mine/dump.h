/* A model, written out for people and scripts. */
#ifndef MINE_DUMP_H
#define MINE_DUMP_H

#include <mine/model.h>

MINE_BEGIN_DECLS

typedef struct {
    /* Comma-separated names from modeldump(1), or "all". NULL gives the facts and what was mined.
     */
    const char *sections;
    uint32_t top_pages; /* Of each topic. */
    mine_table_format format;
} mine_dump_options;

MINE_API mine_dump_options mine_dump_defaults(void);

/* One section is one table. Several are tables under headings, or in JSON the members of one
 * object, or in TSV one table of `section key item count value`. */
MINE_API bool mine_model_dump(const mine_model *model, const mine_dump_options *options,
                              mine_output *output, mine_error *error);

MINE_END_DECLS

#endif
