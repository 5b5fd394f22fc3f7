/* Works out a plain trace's columns from its first lines: by a header, a comment or the rows. */
#ifndef TRACE_SURVEY_H
#define TRACE_SURVEY_H

#include "trace/columns.h"

#define REMARK_SIZE 400

typedef struct {
    column_choice choice; /* Set this, and zero the rest. */

    bool resembles_trace; /* Even if its columns are in doubt. */
    bool is_settled;      /* Otherwise the remark says why not. */
    bool is_doubtful;     /* The remark is a warning. */
    char remark[REMARK_SIZE];
    trace_columns columns;
    size_t header_length; /* The bytes of the header and of the titles above it. */
} table_survey;

void survey_table(line_parser *parser, mine_text lines, table_survey *survey);

#endif
