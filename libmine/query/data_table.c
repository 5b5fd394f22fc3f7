#include "query/data_table.h"

#include "base/blame.h"
#include "base/text.h"

typedef struct {
    data_table *table;
    mine_input *input;
    mine_text rest; /* Of the current line. */
    char separator;
    data_row row;
    byte_array quoted;
} table_reader;

static bool fail_at_row(const table_reader *reader, mine_error *error)
{
    return blame_line(reader->table->name, reader->row.line, error);
}

static bool reject_row(const table_reader *reader, const char *cause, mine_error *error)
{
    mine_error_set(error, MINE_BAD_INPUT, "%s", cause);
    return fail_at_row(reader, error);
}

/* Reads from after an opening quote to after its closing one, which may be on a later line. */
static bool take_quoted(table_reader *reader, mine_text *cell, mine_error *error)
{
    reader->quoted.count = 0;
    for (;;) {
        const bool has_quote = text_find(reader->rest, '"') < reader->rest.length;
        if (!bytes_append(&reader->quoted, text_take(&reader->rest, '"'), error))
            return false;
        if (has_quote && !text_starts(reader->rest, "\""))
            break;
        if (!ARRAY_PUSH(&reader->quoted, has_quote ? '"' : '\n', error))
            return false;
        if (has_quote) {
            reader->rest = text_from(reader->rest, 1);
            continue;
        }
        const mine_step step = mine_input_line(reader->input, &reader->rest, error);
        if (step != MINE_RECORD)
            return step == MINE_END && reject_row(reader, "a quote is never closed", error);
        reader->row.bytes += reader->rest.length + 1;
    }
    *cell =
        reader->quoted.count ? (mine_text){reader->quoted.items, reader->quoted.count} : TEXT("");
    return true;
}

static bool read_cells(table_reader *reader, mine_error *error)
{
    for (bool more = true; more;) {
        mine_text cell = text_head(reader->rest, text_find(reader->rest, reader->separator));
        const bool quoted = text_starts(reader->rest, "\"");
        reader->rest = text_from(reader->rest, quoted ? 1 : cell.length);
        if (quoted && !take_quoted(reader, &cell, error))
            return false;
        more = reader->rest.length > 0;
        if (text_take(&reader->rest, reader->separator).length)
            return reject_row(reader, "text follows a closing quote", error);
        const uint32_t id = mine_strings_add(reader->table->texts, cell, error);
        if (id == MINE_NONE || !ARRAY_PUSH(&reader->table->cells, id, error))
            return false;
    }
    return true;
}

static bool take_header(const table_reader *reader, mine_error *error)
{
    data_table *table = reader->table;
    for (size_t i = 0; i < table->cells.count; i++) {
        const mine_text name = text_trim(mine_strings_get(table->texts, table->cells.items[i]));
        if (name.length == 0)
            return reject_row(reader, "a column has no name", error);
        const uint32_t column = mine_strings_add(table->columns, name, error);
        if (column == MINE_NONE)
            return false;
        if (column != i) {
            mine_error_set(error, MINE_BAD_INPUT, "two columns are named '%.*s'",
                           MINE_TEXT_ARGS(text_head(name, 80)));
            return fail_at_row(reader, error);
        }
    }
    table->header_line = reader->row.line;
    table->cells.count = 0;
    return true;
}

static bool take_row(const table_reader *reader, mine_error *error)
{
    data_table *table = reader->table;
    const size_t width = mine_strings_count(table->columns);
    const size_t cells = table->cells.count - table->rows.count * width;
    if (cells != width) {
        mine_error_set(error, MINE_BAD_INPUT, "the header has %zu cells, and this row %zu", width,
                       cells);
        return fail_at_row(reader, error);
    }
    if (table->rows.count == INT32_MAX)
        return reject_row(reader, "the table has too many rows", error);
    return ARRAY_PUSH(&table->rows, reader->row, error);
}

/* A tab or a semicolon counts only in a header that has no comma. */
static char separator_of(mine_text header)
{
    for (const char *separator = ",\t;"; *separator; separator++)
        if (text_find(header, *separator) < header.length)
            return *separator;
    return ',';
}

static bool read_rows(table_reader *reader, mine_error *error)
{
    mine_step step;
    while ((step = mine_input_line(reader->input, &reader->rest, error)) == MINE_RECORD) {
        if (reader->rest.length == 0)
            continue;
        if (!reader->table->header_line)
            reader->separator = separator_of(reader->rest);
        reader->row = (data_row){mine_input_line_number(reader->input), reader->rest.length + 1};
        if (!read_cells(reader, error) ||
            !(reader->table->header_line ? take_row(reader, error) : take_header(reader, error)))
            return false;
    }
    return step == MINE_END &&
           (reader->table->header_line || reject_row(reader, "the table has no header", error));
}

data_table *data_table_read(mine_input *input, mine_error *error)
{
    data_table *table = NEW(data_table, 1, error);
    if (!table)
        return NULL;
    const size_t name_size = strlen(mine_input_name(input)) + 1;
    table->name = NEW(char, name_size, error);
    table->columns = mine_strings_new(error);
    table->texts = mine_strings_new(error);
    if (table->name)
        memcpy(table->name, mine_input_name(input), name_size);
    table_reader reader = {.table = table, .input = input, .row.line = 1};
    const bool ok = table->name && table->columns && table->texts && read_rows(&reader, error);
    free(reader.quoted.items);
    if (ok)
        return table;
    data_table_free(table);
    return NULL;
}

void data_table_free(data_table *table)
{
    if (!table)
        return;
    free(table->name);
    mine_strings_free(table->columns);
    free(table->rows.items);
    free(table->cells.items);
    mine_strings_free(table->texts);
    free(table);
}
