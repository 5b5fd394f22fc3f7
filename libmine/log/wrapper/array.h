/* JSON arrays, whose items are a log's records. The cutter walks a file that is one, a piece at a
 * time; an array inside another wrapper is walked within its line. */
#ifndef LOG_WRAPPER_ARRAY_H
#define LOG_WRAPPER_ARRAY_H

#include <mine/base.h>

#define ARRAY_UNCLOSED "the JSON array is cut off"

/* Zeroed, it is between arrays, where each object or line is a record by itself. */
typedef struct {
    bool in_array;
    bool in_holder; /* An object that holds an array under a key such as "records". */
} array_walk;

typedef enum {
    ARRAY_RECORD,
    ARRAY_NEEDS_MORE, /* `rest` is what has to be shown again. At the end it is empty. */
    ARRAY_CUT_OFF     /* The text has ended between two records. */
} array_step;

/* Whether the text starts with an array of records, or an object that holds one. */
bool array_starts(mine_text text);
/* Whether it starts with a brace on a line of its own. */
bool indented_starts(mine_text text);
array_step array_next(array_walk *walk, mine_text *rest, bool at_end, mine_text *record);

#endif
