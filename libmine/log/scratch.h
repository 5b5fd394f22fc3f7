/* Room for the fields that cannot point into their line: unescaped, joined or rewritten ones. */
#ifndef LOG_SCRATCH_H
#define LOG_SCRATCH_H

#include "base/array.h"

/* Zeroed, it is empty. What it gives out stays in place until scratch_clear. */
typedef struct {
    ARRAY(char *) chunks;
    char *next;
    size_t room;
    bool failed; /* Memory ran out. It sticks, so that the parsers need not pass it on. */
} text_scratch;

/* NULL if memory ran out. */
char *scratch_take(text_scratch *scratch, size_t size);
/* Frees everything; the scratch can be used again. */
void scratch_clear(text_scratch *scratch);

/* These give an empty text if memory ran out. */
mine_text scratch_join(text_scratch *scratch, mine_text first, char between, mine_text second);
/* Undoes \" and \\, and leaves every other backslash. */
mine_text scratch_unescape(text_scratch *scratch, mine_text text);
/* Undoes JSON's escapes, and leaves every other backslash. */
mine_text scratch_unescape_json(text_scratch *scratch, mine_text text);
/* Undoes "". */
mine_text scratch_undouble(text_scratch *scratch, mine_text text);
/* With control bytes and the start of a formula as %HH, and DEL as %7f. */
mine_text scratch_printable(text_scratch *scratch, mine_text text);

#endif
