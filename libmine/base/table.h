/* More of the table writer, for the library's own use. */
#ifndef BASE_TABLE_H
#define BASE_TABLE_H

#include <mine/output.h>

/* `format`, or what MINE_TABLE_AUTO means for this output. */
mine_table_format table_format_for(const mine_output *output, mine_table_format format);

/* Adds to the front of the next mine_table_text cell. */
void table_add_part(mine_table *table, mine_text part);

#endif
