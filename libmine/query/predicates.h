/* From a URL's parameters to a box, and to the key that must be equal for two boxes to be compared
 * at all. */
#ifndef QUERY_PREDICATES_H
#define QUERY_PREDICATES_H

#include "query/source.h"

typedef struct {
    form_field field;
    parameter_role role;
    uint32_t place; /* In the URL. */
} sorted_field;

/* Zeroed, it is ready for predicates_parse, which may be called again and again. */
typedef struct {
    query_form form;
    uint32_t source; /* Its place among the sources. */
    box_builder box;
    byte_array key; /* The host, the path and the opaque parameters. */
    bool paged;
    /* It contradicts itself, or has a value that its attribute cannot hold. What the source makes
     * of that is unknown, so the box is empty and every parameter is in the key. */
    bool faulty;
    bool translated; /* The source lacks an operator that it uses. */
    ARRAY(sorted_field) fields;
} parsed_url;

/* `name` is an object's name. The sources learn its values, and any filters that they assume. */
bool predicates_parse(parsed_url *url, mine_sources *sources, mine_text name, mine_error *error);
void predicates_clear(parsed_url *url);

#endif
