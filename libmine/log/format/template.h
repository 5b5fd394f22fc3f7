/* A line's layout, compiled from an Apache LogFormat or an nginx log_format. */
#ifndef LOG_FORMAT_TEMPLATE_H
#define LOG_FORMAT_TEMPLATE_H

#include <mine/reader.h>

#include "log/names.h"

#define TEMPLATE_ITEM_LIMIT 256

typedef enum {
    SHAPE_TEXT,   /* Anything. */
    SHAPE_WORD,   /* No spaces, but after the commas of a list. */
    SHAPE_NUMBER, /* Digits, or "-". */
    SHAPE_TIME
} value_shape;

/* A variable, and the fixed text that follows it. */
typedef struct {
    mine_text source; /* As it was written. */
    name_meaning meaning;
    value_shape shape;
    uint32_t spaces; /* The fewest that a time or a request has in it. */
    bool quoted;
    mine_text literal;
} template_item;

typedef struct {
    byte_array
        text; /* The format, without the configuration file's quoting. Items point into it. */
    mine_text opening; /* The fixed text before the first variable. */
    template_item items[TEMPLATE_ITEM_LIMIT];
    size_t count;
    bool json_escapes;
    mine_date_order date_order;
} line_template;

/* Takes the format alone, or the whole directive as it stands in the server's configuration. */
line_template *template_compile(mine_text format, mine_error *error);
void template_free(line_template *template);

#endif
