/* CSV and TSV with a header, as databases and spreadsheets export them. */
#include "log/format/fields.h"
#include "log/format/times.h"

#define SEPARATORS "\t,;|"

/* A row being cut into cells. A quoted cell may run past `end`, as far as `limit`. */
typedef struct {
    const char *next, *end, *limit;
    char separator;
    bool finished;
} row_cursor;

static row_cursor cursor_of(const line_parser *parser, mine_text line, char separator)
{
    return (row_cursor){line.data, line.data + line.length,
                        parser->following.data + parser->following.length, separator, false};
}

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
    while (take_char(&rest, ' '))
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

/* A quote that does not enclose its cell is text. */
static mine_text take_cell(line_parser *parser, row_cursor *row)
{
    while (row->next < row->end && *row->next == ' ')
        row->next++;
    mine_text cell;
    const bool quoted =
        row->next < row->end && *row->next == '"' && take_quoted_cell(parser, row, &cell);
    const mine_text rest = text_between(row->next, row->end);
    const size_t length = find_either(rest, row->separator, row->separator);
    row->finished = length == rest.length;
    row->next += length + !row->finished;
    if (quoted)
        return text_trim(cell);
    cell = text_trim(text_head(rest, length));
    /* Databases double a backslash in TSV, and a TSV made from a log keeps the log's escapes. */
    return row->separator == '\t' ? scratch_unescape(parser->scratch, cell) : cell;
}

/* Looks through the rows at hand for how dates are written: as day numbers, or in an order that
 * one of them shows. */
static void study_dates(line_parser *parser, header_builder *header)
{
    log_layout *layout = &header->layout;
    const log_field timed = header->rank[FIELD_TIME] ? FIELD_TIME : FIELD_TIME_OR_DURATION;
    const log_field field = header->rank[FIELD_DATE] ? FIELD_DATE : timed;
    layout->date_order = parser->rules->options.date_order;
    for (mine_text rest = parser->following; rest.length;) {
        row_cursor row = cursor_of(parser, text_take(&rest, '\n'), layout->separator);
        row.limit = row.end;
        mine_text cell = TEXT("");
        for (size_t i = 0; i <= header->column[field]; i++)
            cell = take_cell(parser, &row);
        if (cell.length == 0)
            continue;
        layout->serial_days = time_is_serial_day(cell);
        if (layout->date_order == MINE_ORDER_UNKNOWN)
            layout->date_order = time_date_order(cell);
        /* A word is the next table's header, and four digits are a year or a count of seconds. */
        if (layout->date_order != MINE_ORDER_UNKNOWN || count_digits(cell) >= 4 ||
            find_either(cell, '/', '-') == cell.length)
            return;
    }
}

/* A unit or a zone may follow a name, as in "Size (bytes)". */
static name_meaning meaning_of(const line_parser *parser, mine_text name)
{
    const name_meaning meaning = names_find(&parser->rules->names, name);
    const size_t bracket = find_either(name, '(', '[');
    const mine_text unit = text_from(name, bracket);
    if (meaning.field != FIELD_NONE ||
        !(text_holds_nocase(unit, "(bytes") || text_holds_nocase(unit, "utc")))
        return meaning;
    return names_find(&parser->rules->names, text_head(name, bracket));
}

static line_kind read_header_with(line_parser *parser, mine_text line, char separator)
{
    header_builder header = {.layout.separator = separator};
    row_cursor row = cursor_of(parser, line, separator);
    row.limit = row.end;
    while (!row.finished) {
        const mine_text name = take_cell(parser, &row);
        const name_meaning meaning = meaning_of(parser, name);
        if (!header_add(&header, meaning))
            return LINE_FOREIGN;
        if (meaning.field == FIELD_TIME && text_holds_nocase(name, "utc"))
            header.layout.in_utc = true;
    }
    const line_kind kind = header_check(parser, &header, line);
    if (kind == LINE_DIRECTIVE) {
        study_dates(parser, &header);
        parser->layout = header.layout;
    }
    return kind;
}

static line_kind read_table_header(line_parser *parser, mine_text line)
{
    line_kind best = LINE_FOREIGN;
    for (const char *separator = SEPARATORS; *separator && best != LINE_DIRECTIVE; separator++) {
        const line_kind kind = text_holds(line, *separator)
                                   ? read_header_with(parser, line, *separator)
                                   : LINE_FOREIGN;
        best = kind == LINE_FOREIGN ? best : kind;
    }
    return best;
}

static line_kind parse_row(line_parser *parser, mine_text line, mine_request *request)
{
    const log_layout *layout = &parser->layout;
    row_cursor row = cursor_of(parser, line, layout->separator);
    field_values values = {0};
    size_t count = 0;
    size_t filled = 0; /* Up to the last cell that is not empty. */
    while (!row.finished) {
        const mine_text cell = take_cell(parser, &row);
        if (count < layout->column_count)
            values.of[layout->fields[count]] = cell;
        count++;
        filled = cell.length ? count : filled;
    }
    if (filled == 0)
        return LINE_DIRECTIVE;
    if (count < layout->needed_count)
        return reject_line(parser, "it has fewer columns than the header", line);
    if (filled > layout->column_count)
        return reject_line(parser, "it has more columns than the header", line);
    if (!is_logged(values.of[FIELD_BYTES]))
        parser->noticed |= NOTICED_NO_SIZE;
    const line_kind kind = fields_to_request(parser, &values, request);
    if (kind == LINE_REQUEST && row.end > parser->following.data)
        parser->following = text_between(row.end, row.limit);
    return kind;
}

const log_format table_format = {"table", parse_row, read_table_header};
