#include "base/table.h"

#include <math.h>
#include <stdio.h>

#include "base/array.h"
#include "base/text.h"

/* Wider cells stick out of their column, so that one long URL does not spread every row. */
#define WIDEST_COLUMN 60

typedef struct {
    mine_text name;
    bool numeric;
    size_t width;
} table_column;

struct mine_table {
    mine_output *output;
    mine_output *cells; /* Where cells go: for an aligned table, TSV that is laid out at the end. */
    mine_table_format format;
    char *names;
    ARRAY(table_column) columns;
    size_t next_column;
    uint64_t rows;
    byte_array parts;
    mine_error failure;
};

static void table_free(mine_table *table)
{
    if (table->cells != table->output)
        mine_output_close(table->cells);
    free(table->names);
    free(table->columns.items);
    free(table->parts.items);
    free(table);
}

mine_table_format table_format_for(const mine_output *output, mine_table_format format)
{
    if (format != MINE_TABLE_AUTO)
        return format;
    return mine_output_is_terminal(output) ? MINE_TABLE_ALIGNED : MINE_TABLE_TSV;
}

mine_table *mine_table_open(mine_output *output, mine_table_format format, const char *columns,
                            mine_error *error)
{
    mine_table *table = NEW(mine_table, 1, error);
    if (!table)
        return NULL;
    format = table_format_for(output, format);
    table->output = output;
    table->format = format;
    table->cells = format == MINE_TABLE_ALIGNED ? mine_output_open_memory(error) : output;
    table->names = NEW(char, strlen(columns) + 1, error);
    bool ok = table->cells && table->names;
    mine_text rest =
        ok ? mine_text_of(memcpy(table->names, columns, strlen(columns) + 1)) : TEXT("");
    while (ok && rest.length)
        ok = ARRAY_PUSH(&table->columns, (table_column){.name = text_take(&rest, ' ')}, error);
    if (!ok) {
        table_free(table);
        return NULL;
    }
    if (format == MINE_TABLE_JSON) {
        mine_write_char(output, '[');
        return table;
    }
    for (size_t i = 0; i < table->columns.count; i++)
        mine_table_text(table, table->columns.items[i].name);
    return table;
}

mine_table_format mine_table_format_of(const mine_table *table)
{
    return table->format;
}

static void begin_cell(mine_table *table, bool numeric)
{
    table_column *column = &table->columns.items[table->next_column];
    column->numeric |= numeric;
    if (table->format != MINE_TABLE_JSON)
        return;
    mine_write_string(table->cells, table->next_column ? ", " : table->rows ? ",\n{" : "\n{");
    mine_write_json(table->cells, column->name);
    mine_write_string(table->cells, ": ");
}

static void end_cell(mine_table *table)
{
    const bool last = ++table->next_column == table->columns.count;
    if (table->format != MINE_TABLE_JSON)
        mine_write_char(table->cells, last ? '\n' : '\t');
    else if (last)
        mine_write_char(table->cells, '}');
    if (last) {
        table->next_column = 0;
        table->rows++;
    }
}

void table_add_part(mine_table *table, mine_text part)
{
    bytes_append(&table->parts, part, &table->failure);
}

void mine_table_text(mine_table *table, mine_text text)
{
    if (table->parts.count) {
        table_add_part(table, text);
        text = (mine_text){table->parts.items, table->parts.count};
        table->parts.count = 0;
    }
    begin_cell(table, false);
    if (text.length == 0)
        mine_write_string(table->cells, table->format == MINE_TABLE_JSON ? "null" : "-");
    else if (table->format == MINE_TABLE_JSON)
        mine_write_json(table->cells, text);
    else
        mine_write_printable(table->cells, text);
    end_cell(table);
}

void mine_table_string(mine_table *table, const char *string)
{
    mine_table_text(table, mine_text_of(string));
}

void mine_table_count(mine_table *table, uint64_t count)
{
    begin_cell(table, true);
    mine_write_count(table->cells, count);
    end_cell(table);
}

void mine_table_real(mine_table *table, double value, int decimals)
{
    if (!isfinite(value)) {
        mine_table_string(table, "");
        return;
    }
    begin_cell(table, true);
    if (decimals < 0)
        mine_writef(table->cells, "%.9g", value);
    else
        mine_writef(table->cells, "%.*f", decimals, value);
    end_cell(table);
}

void mine_table_time(mine_table *table, mine_time time)
{
    begin_cell(table, true);
    mine_write_time(table->cells, time);
    end_cell(table);
}

static size_t width_of(mine_text text)
{
    size_t width = 0;
    for (size_t i = 0; i < text.length; i++)
        width += ((unsigned char)text.data[i] & 0xc0) != 0x80;
    return width;
}

static void write_aligned(mine_table *table)
{
    const size_t count = table->columns.count;
    for (mine_text rest = mine_output_text(table->cells); rest.length;) {
        mine_text row = text_take(&rest, '\n');
        for (size_t i = 0; i < count; i++) {
            const size_t width = width_of(text_take(&row, '\t'));
            if (width <= WIDEST_COLUMN)
                table->columns.items[i].width = MAX(table->columns.items[i].width, width);
        }
    }
    for (mine_text rest = mine_output_text(table->cells); rest.length;) {
        mine_text row = text_take(&rest, '\n');
        for (size_t i = 0; i < count; i++) {
            const table_column *column = &table->columns.items[i];
            const mine_text cell = text_take(&row, '\t');
            const int padding = (int)(column->width - MIN(column->width, width_of(cell)));
            mine_writef(table->output, "%*s", column->numeric ? padding : 0, "");
            mine_write(table->output, cell);
            if (i + 1 < count)
                mine_writef(table->output, "%*s  ", column->numeric ? 0 : padding, "");
        }
        mine_write_char(table->output, '\n');
    }
}

bool mine_table_finish(mine_table *table, mine_error *error)
{
    if (table->failure.status != MINE_OK)
        *error = table->failure;
    bool ok = table->failure.status == MINE_OK && mine_output_check(table->cells, error);
    if (ok && table->format == MINE_TABLE_ALIGNED)
        write_aligned(table);
    if (ok && table->format == MINE_TABLE_JSON)
        mine_write_string(table->output, "\n]\n");
    ok = ok && mine_output_check(table->output, error);
    table_free(table);
    return ok;
}
