/* The parts of a model as rows. Every section fits one shape, so that TSV can hold several. */
#ifndef MODEL_DUMP_SECTIONS_H
#define MODEL_DUMP_SECTIONS_H

#include <mine/dump.h>

#include "base/array.h"

#define DUMP_CELLS 4

typedef struct {
    enum {
        CELL_UNUSED,
        CELL_STRING,
        CELL_NUMBER,
        CELL_PAGES /* Object names, joined by " -> ". */
    } kind;
    const char *string;
    double number;
    const uint32_t *pages;
    uint32_t page_count;
} dump_cell;

typedef struct {
    dump_cell key, item, count, value;
} dump_row;

typedef struct {
    const mine_model *model;
    uint32_t top_pages;
    mine_table *table;
    const char *section; /* Starts each row of a table that holds several; otherwise NULL. */
    mine_error *error;
} dump_writer;

void dump_write_row(const dump_writer *writer, dump_row row);

typedef struct {
    const char *name;
    const char *columns; /* One for each cell that the section uses. */
    bool by_default;
    bool (*present)(const mine_model *model); /* NULL if every model has it. */
    const char *maker;                        /* The command that makes it. */
    bool (*write)(const dump_writer *writer);
} dump_section;

/* Ended by a row with no name. */
extern const dump_section dump_sections[];

#endif
