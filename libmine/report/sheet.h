/* Reads back what the table writer wrote as TSV or JSON, a row at a time, with cells by name. */
#ifndef REPORT_SHEET_H
#define REPORT_SHEET_H

#include <mine/input.h>

#include "base/array.h"

typedef ARRAY(mine_text) text_array;

/* Zero it, then set `input` and `is_header`. */
typedef struct {
    mine_input *input;
    /* Tells a header from a row, so that one TSV table can follow another. */
    bool (*is_header)(const text_array *cells);

    text_array names, cells;
    uint64_t line;
    byte_array header;
    byte_array json; /* The whole input, if it is JSON. */
    size_t json_used;
    bool json_open; /* Inside an array. */
} table_sheet;

mine_step sheet_next(table_sheet *sheet, mine_error *error);
void sheet_clear(table_sheet *sheet);

/* The place of `name`, or the count if it is absent. */
size_t sheet_find(const text_array *names, const char *name);
/* False if there is no such column, or the row has no value in it. */
bool sheet_has(const table_sheet *sheet, const char *column);

/* These fail if the value is absent or is not of its kind. Their messages name no place. */
bool sheet_text(const table_sheet *sheet, const char *column, mine_text *text, mine_error *error);
bool sheet_count(const table_sheet *sheet, const char *column, uint64_t *count, mine_error *error);
/* These leave the value as it is if it is absent. */
bool sheet_optional_count(const table_sheet *sheet, const char *column, uint64_t *count,
                          mine_error *error);
bool sheet_optional_real(const table_sheet *sheet, const char *column, double lowest,
                         double highest, double *value, mine_error *error);
/* Sets the flag for a 1, and never clears it. */
bool sheet_optional_flag(const table_sheet *sheet, const char *column, bool *flag,
                         mine_error *error);

#endif
