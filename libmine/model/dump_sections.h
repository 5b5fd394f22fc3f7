/* The parts of a model as rows. */
#ifndef MODEL_DUMP_SECTIONS_H
#define MODEL_DUMP_SECTIONS_H

#include "model/dump_row.h"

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
