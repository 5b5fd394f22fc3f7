/* CSV and TSV with a header, as databases and spreadsheets export them. */
#include <stdio.h>

#include "log/format/cells.h"
#include "log/format/fields.h"
#include "log/format/times.h"
#include "log/format/values.h"

#define STREAM_COLUMNS MINE_REQUEST_COLUMNS MINE_CACHE_COLUMNS "\tsession\tkind\tcontainer"
#define STREAM_COLUMNS_NEEDED 9

/* Looks through the rows at hand for how dates are written: as day numbers, or in an order that
 * one of them shows. */
static void study_dates(line_parser *parser, header_builder *header)
{
    log_layout *layout = &header->layout;
    const log_field timed = header->rank[FIELD_TIME] ? FIELD_TIME : FIELD_TIME_OR_DURATION;
    const log_field field = header->rank[FIELD_DATE] ? FIELD_DATE : timed;
    layout->date_order = parser->rules->options.date_order;
    bool american = false;
    for (mine_text rest = parser->following; rest.length;) {
        row_cursor row = cells_of(text_take(&rest, '\n'), layout->separator);
        mine_text cell = TEXT("");
        for (size_t i = 0; i <= header->column[field]; i++)
            cell = cells_take(parser, &row);
        if (cell.length == 0)
            continue;
        american = text_ends_with(cell, 'M');
        layout->serial_days = time_is_serial_day(cell);
        if (layout->date_order == MINE_ORDER_UNKNOWN)
            layout->date_order = time_date_order(cell);
        /* A word is the next table's header, and four digits are a year or a count of seconds. */
        if (layout->date_order != MINE_ORDER_UNKNOWN || count_digits(cell) >= 4 ||
            find_either(cell, '/', '-') == cell.length)
            break;
    }
    if (american && layout->dialect == DIALECT_LOG_ANALYTICS &&
        layout->date_order == MINE_ORDER_UNKNOWN)
        layout->date_order = MINE_MONTH_FIRST;
}

/* A unit or a zone may follow a name, as in "Size (bytes)". */
static name_meaning meaning_of(const line_parser *parser, mine_text name)
{
    const name_meaning meaning = names_find(&parser->rules->names, name);
    const size_t bracket = find_either(name, '(', '[');
    const mine_text unit = text_from(name, bracket);
    if (meaning.field != FIELD_NONE ||
        !(text_holds_nocase(unit, "(bytes") || text_holds_nocase(unit, "utc") ||
          text_holds_nocase(unit, "local")))
        return meaning;
    return names_find(&parser->rules->names, text_trim(text_head(name, bracket)));
}

/* Google's exports may have a request's columns and fill none, with the lines under textPayload. */
static bool leaves_urls_empty(line_parser *parser, const header_builder *header)
{
    for (mine_text rest = parser->following; header->rank[FIELD_URL] && rest.length;) {
        row_cursor row = cells_of(text_take(&rest, '\n'), header->layout.separator);
        mine_text cell = TEXT("");
        for (size_t i = 0; i <= header->column[FIELD_URL]; i++)
            cell = cells_take(parser, &row);
        if (text_starts(cell, "/") || text_starts(cell, "http"))
            return false;
    }
    return header->rank[FIELD_URL] && parser->following.length > 1;
}

static line_kind read_header_with(line_parser *parser, mine_text line, char separator)
{
    header_builder header = {.layout.separator = separator};
    row_cursor row = cells_of(line, separator);
    size_t stream_columns = 0;
    while (!row.finished) {
        const mine_text name = cells_take(parser, &row);
        const name_meaning meaning = meaning_of(parser, name);
        stream_columns += value_is_one_of(name, TEXT(STREAM_COLUMNS));
        if (!header_add(&header, name, meaning))
            return LINE_FOREIGN;
        if (meaning.field == FIELD_TIME && text_holds_nocase(name, "utc"))
            header.layout.in_utc = true;
    }
    if (stream_columns >= STREAM_COLUMNS_NEEDED && stream_columns + 1 >= header.layout.column_count)
        header.layout.dialect = DIALECT_STREAM;
    if (text_holds_nocase(line, "textPayload") && leaves_urls_empty(parser, &header))
        return LINE_FOREIGN;
    const line_kind kind = header_check(parser, &header);
    if (kind == LINE_DIRECTIVE) {
        study_dates(parser, &header);
        header_adopt(parser, &header);
    }
    return kind;
}

static line_kind read_table_header(line_parser *parser, mine_text line)
{
    line_kind best = LINE_FOREIGN;
    for (const char *separator = CELL_SEPARATORS; *separator && best != LINE_DIRECTIVE;
         separator++) {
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
    row_cursor row = cells_of(line, layout->separator);
    if (parser->following.length)
        row.limit = parser->following.data + parser->following.length;
    field_values values = {.dialect = layout->dialect};
    size_t count = 0;
    size_t filled = 0; /* Up to the last cell that is not empty. */
    while (!row.finished) {
        const mine_text cell = cells_take(parser, &row);
        if (count < layout->column_count)
            fields_set_cell(&values, layout->fields[count], cell);
        count++;
        filled = cell.length ? count : filled;
    }
    if (filled == 0)
        return LINE_DIRECTIVE;
    if (count < layout->needed_count)
        return reject_line(parser, "it has fewer columns than the header", line);
    if (filled > layout->column_count)
        return reject_line(parser, "it has more columns than the header", line);
    const line_kind kind = fields_to_request(parser, &values, request);
    if (kind == LINE_REQUEST && row.end > line.data + line.length)
        parser->following = text_between(row.end, row.limit);
    return kind;
}

static log_field field_of_place(const line_parser *parser, uint16_t column)
{
    char number[8];
    snprintf(number, sizeof number, "%d", column + 1);
    return names_find(&parser->rules->names, mine_text_of(number)).field;
}

/* With no header, each row shows its own separator: the first with which it can be read. */
static line_kind parse_numbered(line_parser *parser, mine_text line, mine_request *request)
{
    line_kind kind = foreign_line(parser, "it lacks the columns that --log-format numbers", line);
    for (const char *separator = CELL_SEPARATORS " ";
         *separator && parser->rules->names.has_numbers; separator++) {
        field_values values = {0};
        row_cursor row = cells_of(line, *separator);
        for (uint16_t column = 0; !row.finished && column < COLUMN_LIMIT; column++)
            values.of[field_of_place(parser, column)] = cells_take(parser, &row);
        if (fields_have_url(&values) &&
            (is_logged(values.of[FIELD_TIME]) || is_logged(values.of[FIELD_DATE])))
            kind = fields_to_request(parser, &values, request);
        if (kind == LINE_REQUEST || kind == LINE_FATAL)
            break;
    }
    return kind;
}

const log_format table_format = {"table", parse_row, read_table_header};
const log_format numbered_format = {"table, no header", parse_numbered, NULL};
