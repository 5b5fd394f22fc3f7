/* A row of a model's dump. Every section fits one shape, so that TSV can hold several. */
#ifndef MODEL_DUMP_ROW_H
#define MODEL_DUMP_ROW_H

#include <mine/dump.h>

#define DUMP_CELLS 4

typedef struct {
    enum {
        CELL_UNUSED,
        CELL_STRING,
        CELL_NUMBER,
        CELL_NAME,
        CELL_PAGES /* Object names, joined by " -> ". */
    } kind;
    const char *string;
    double number;
    mine_text name;
    const uint32_t *pages;
    uint32_t page_count;
} dump_cell;

typedef struct {
    dump_cell key, item, count, value;
    /* Unless NULL: the first column of the section's own table, and else the end of its name. */
    const char *kind;
} dump_row;

typedef struct {
    const mine_model *model;
    uint32_t top_pages;
    mine_table *table;
    const char *section; /* Starts each row of a table that holds several; otherwise NULL. */
    mine_error *error;
} dump_writer;

void dump_write_row(const dump_writer *writer, dump_row row);

#endif
