#include "log/format/cells.h"

/* The closing quote of a cell whose text starts at `start`, or NULL if it is not well formed.
 * `escape` is what protects a quote inside: another quote, or MySQL's backslash. */
static const char *find_cell_end(const row_cursor *row, const char *start, char escape)
{
    mine_text rest = text_head(text_between(start, row->limit), MINE_LINE_LIMIT);
    for (;;) {
        rest = text_from(rest, find_either(rest, '"', escape));
        if (rest.length == 0)
            return NULL;
        if (rest.length < 2 || rest.data[0] != escape || (escape == '"' && rest.data[1] != '"'))
            break;
        rest = text_from(rest, 2);
    }
    const char *quote = rest.data;
    if (!take_char(&rest, '"'))
        return NULL;
    while (row->separator != ' ' && take_char(&rest, ' '))
        continue;
    const bool ends = rest.length == 0 || rest.data[0] == row->separator || rest.data[0] == '\r' ||
                      rest.data[0] == '\n';
    /* A tab-separated file is often not quoted at all, so there a quote never joins lines. */
    return ends && (quote < row->end || row->separator != '\t') ? quote : NULL;
}

static bool take_quoted_cell(line_parser *parser, row_cursor *row, mine_text *cell)
{
    const char *start = row->next + 1;
    const char *quote = find_cell_end(row, start, '"');
    if (quote) {
        *cell = scratch_undouble(parser->scratch, text_between(start, quote));
    } else {
        quote = find_cell_end(row, start, '\\');
        if (!quote || quote >= row->end)
            return false;
        *cell = scratch_unescape(parser->scratch, text_between(start, quote));
    }
    if (quote >= row->end) {
        row->end = quote + find_either(text_between(quote, row->limit), '\r', '\n');
        parser->has_controls = true;
    }
    row->next = quote;
    return true;
}

mine_text cells_take_whole(line_parser *parser, row_cursor *row)
{
    while (row->next < row->end && *row->next == ' ')
        row->next++;
    mine_text cell;
    const bool quoted =
        row->next < row->end && *row->next == '"' && take_quoted_cell(parser, row, &cell);
    const mine_text rest = text_between(row->next, row->end);
    const bool blanks = row->separator == ' ';
    const size_t length = find_either(rest, row->separator, (char)(blanks ? '\t' : row->separator));
    row->next += MIN(length + 1, rest.length);
    while (blanks && row->next < row->end && is_space(*row->next))
        row->next++;
    row->finished = blanks ? row->next == row->end : length == rest.length;
    if (quoted)
        return cell;
    cell = text_head(rest, length);
    /* Databases double a backslash in TSV, and a TSV made from a log keeps the log's escapes. */
    const bool escaped = row->separator == '\t' && parser->layout.dialect != DIALECT_STREAM;
    return escaped ? scratch_unescape(parser->scratch, cell) : cell;
}
