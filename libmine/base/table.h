/* For cells whose text is put together from parts. */
#ifndef BASE_TABLE_H
#define BASE_TABLE_H

#include <mine/output.h>

/* Adds to the front of the next mine_table_text cell. */
void table_add_part(mine_table *table, mine_text part);

#endif
