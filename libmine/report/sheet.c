#include "report/sheet.h"

#include <mine/units.h>

#include "base/text.h"

static bool split_cells(mine_text line, text_array *cells, mine_error *error)
{
    cells->count = 0;
    for (bool more = true; more;) {
        more = text_find(line, '\t') < line.length;
        if (!ARRAY_PUSH(cells, text_take(&line, '\t'), error))
            return false;
    }
    return true;
}

static bool take_header(table_sheet *sheet, mine_text line, mine_error *error)
{
    sheet->header.count = 0;
    return bytes_append(&sheet->header, line, error) &&
           split_cells((mine_text){sheet->header.items, line.length}, &sheet->names, error);
}

/* The next byte that is not white space, or 0 at the end. */
static char json_peek(table_sheet *sheet)
{
    for (; sheet->json_used < sheet->json.count; sheet->json_used++) {
        const char byte = sheet->json.items[sheet->json_used];
        if (byte != ' ' && !is_control(byte))
            return byte;
        sheet->line += byte == '\n' && sheet->json_used + 1 < sheet->json.count;
    }
    return 0;
}

static bool json_skip(table_sheet *sheet, char byte)
{
    const bool found = json_peek(sheet) == byte;
    sheet->json_used += found;
    return found;
}

/* Decodes in place. The table writer escapes only ASCII, so other escapes stay as they are. */
static bool json_string(table_sheet *sheet, mine_text *text)
{
    if (!json_skip(sheet, '"'))
        return false;
    char *start = sheet->json.items + sheet->json_used;
    mine_text rest = {start, sheet->json.count - sheet->json_used};
    size_t length = 0;
    while (rest.length && rest.data[0] != '"' && rest.data[0] != '\n') {
        size_t width = 1;
        char byte = rest.data[0];
        if (text_starts(rest, "\\u00") && rest.length >= 6 && rest.data[4] >= '0' &&
            rest.data[4] <= '7' && hex_value(rest.data[5]) >= 0) {
            byte = (char)(hex_value(rest.data[4]) * 16 + hex_value(rest.data[5]));
            width = 6;
        } else if (text_starts(rest, "\\\"") || text_starts(rest, "\\\\") ||
                   text_starts(rest, "\\/")) {
            byte = rest.data[1];
            width = 2;
        }
        start[length++] = byte;
        rest = text_from(rest, width);
    }
    *text = (mine_text){start, length};
    sheet->json_used = sheet->json.count - rest.length + (rest.length > 0);
    return text_starts(rest, "\"");
}

static bool json_scalar(table_sheet *sheet, mine_text *text)
{
    if (json_peek(sheet) == '"')
        return json_string(sheet, text);
    *text = (mine_text){sheet->json.items + sheet->json_used, 0};
    while (sheet->json_used < sheet->json.count &&
           !strchr(",:[]{} \t\n", text->data[text->length])) {
        text->length++;
        sheet->json_used++;
    }
    if (text_is(*text, "null"))
        *text = TEXT("-");
    return text->length > 0;
}

static mine_step not_a_table(mine_error *error)
{
    mine_error_set(error, MINE_BAD_INPUT, "this is not a JSON array with one flat object a row");
    return MINE_ERROR;
}

static mine_step next_json_row(table_sheet *sheet, mine_error *error)
{
    while (!sheet->json_open || !json_skip(sheet, ',')) {
        if (sheet->json_open && !json_skip(sheet, ']'))
            return not_a_table(error);
        if (!json_peek(sheet))
            return MINE_END;
        if (!json_skip(sheet, '['))
            return not_a_table(error);
        sheet->json_open = true;
        if (json_peek(sheet) != ']')
            break;
    }
    sheet->names.count = sheet->cells.count = 0;
    if (!json_skip(sheet, '{'))
        return not_a_table(error);
    do {
        mine_text name;
        mine_text cell;
        if (!json_string(sheet, &name) || !json_skip(sheet, ':') || !json_scalar(sheet, &cell))
            return not_a_table(error);
        if (!ARRAY_PUSH(&sheet->names, name, error) || !ARRAY_PUSH(&sheet->cells, cell, error))
            return MINE_ERROR;
    } while (json_skip(sheet, ','));
    return json_skip(sheet, '}') ? MINE_RECORD : not_a_table(error);
}

static bool load_json(table_sheet *sheet, mine_text line, mine_error *error)
{
    mine_step step = MINE_RECORD;
    for (; step == MINE_RECORD; step = mine_input_line(sheet->input, &line, error))
        if (!bytes_append(&sheet->json, line, error) || !ARRAY_PUSH(&sheet->json, '\n', error))
            return false;
    return step == MINE_END;
}

static mine_step check_width(const table_sheet *sheet, mine_error *error)
{
    if (sheet->cells.count == sheet->names.count)
        return MINE_RECORD;
    mine_error_set(error, MINE_BAD_INPUT, "the row has %zu columns and its header has %zu",
                   sheet->cells.count, sheet->names.count);
    return MINE_ERROR;
}

mine_step sheet_next(table_sheet *sheet, mine_error *error)
{
    while (!sheet->json.count) {
        mine_text line;
        const mine_step step = mine_input_line(sheet->input, &line, error);
        sheet->line = step == MINE_RECORD ? mine_input_line_number(sheet->input) : 0;
        if (step != MINE_RECORD)
            return step;
        if (text_trim(line).length == 0)
            continue;
        if (!sheet->names.count && text_starts(text_trim(line), "[")) {
            if (!load_json(sheet, line, error))
                return MINE_ERROR;
            break;
        }
        if (!split_cells(line, &sheet->cells, error))
            return MINE_ERROR;
        if (sheet->names.count && !sheet->is_header(&sheet->cells))
            return check_width(sheet, error);
        if (!take_header(sheet, line, error))
            return MINE_ERROR;
    }
    return next_json_row(sheet, error);
}

void sheet_clear(table_sheet *sheet)
{
    free(sheet->names.items);
    free(sheet->cells.items);
    free(sheet->header.items);
    free(sheet->json.items);
}

size_t sheet_find(const text_array *names, const char *name)
{
    size_t place = 0;
    while (place < names->count && !text_is(names->items[place], name))
        place++;
    return place;
}

bool sheet_has(const table_sheet *sheet, const char *column)
{
    const size_t place = sheet_find(&sheet->names, column);
    return place < sheet->names.count && !text_is(sheet->cells.items[place], "-");
}

bool sheet_text(const table_sheet *sheet, const char *column, mine_text *text, mine_error *error)
{
    const size_t place = sheet_find(&sheet->names, column);
    if (place == sheet->names.count)
        return MINE_FAIL(error, MINE_BAD_INPUT, "the table has no column '%s'", column);
    *text = sheet->cells.items[place];
    return text->length > 0 || MINE_FAIL(error, MINE_BAD_INPUT, "%s is empty", column);
}

static bool blame_column(const char *column, mine_error *error)
{
    error->status = MINE_BAD_INPUT;
    mine_error_prefix(error, "%s: ", column);
    return false;
}

bool sheet_count(const table_sheet *sheet, const char *column, uint64_t *count, mine_error *error)
{
    mine_text text;
    return sheet_text(sheet, column, &text, error) &&
           (mine_parse_count(text, count, error) || blame_column(column, error));
}

bool sheet_optional_count(const table_sheet *sheet, const char *column, uint64_t *count,
                          mine_error *error)
{
    return !sheet_has(sheet, column) || sheet_count(sheet, column, count, error);
}

bool sheet_optional_real(const table_sheet *sheet, const char *column, double lowest,
                         double highest, double *value, mine_error *error)
{
    mine_text text;
    if (!sheet_has(sheet, column))
        return true;
    if (!sheet_text(sheet, column, &text, error))
        return false;
    if (!mine_parse_real(text, value, error))
        return blame_column(column, error);
    return (*value >= lowest && *value <= highest) ||
           MINE_FAIL(error, MINE_BAD_INPUT, "%s: %g is not from %g to %g", column, *value, lowest,
                     highest);
}

bool sheet_optional_flag(const table_sheet *sheet, const char *column, bool *flag,
                         mine_error *error)
{
    double value = 0;
    if (!sheet_optional_real(sheet, column, 0, 1, &value, error))
        return false;
    *flag |= value > 0;
    return true;
}
