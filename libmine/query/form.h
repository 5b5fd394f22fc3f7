/* Percent-encoding, and the parameters of a URL as a form sends them. */
#ifndef QUERY_FORM_H
#define QUERY_FORM_H

#include <mine/log.h>

#include "base/array.h"

typedef struct {
    mine_text name, value;
    bool nameless; /* It has no "=", as in "?123,45": all of it is the value. */
} form_field;

/* Zeroed, it is ready for form_parse, which may be called again and again. */
typedef struct {
    mine_text origin; /* The host in lower case, then the path. */
    mine_text path;
    ARRAY(form_field) fields; /* Decoded, in the URL's order. */
    byte_array bytes;
} query_form;

/* True if an object of that name (see <mine/url.h>) is a query. */
bool form_is_query(mine_text name, bool assets);
bool form_parse(query_form *form, mine_text name, mine_error *error);
void form_clear(query_form *form);

/* For the words of description and rule files, where "+" is itself. `word` lives in `buffer`. */
bool form_decode_word(mine_text text, byte_array *buffer, mine_text *word, mine_error *error);
/* Encodes what either file would take for syntax, in at most three bytes for one. */
void form_write_word(mine_output *output, mine_text word);

#endif
