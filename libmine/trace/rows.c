#include "trace/rows.h"

#include "log/format/cells.h"
#include "log/format/numbers.h"
#include "log/format/times.h"

#define SHOWN 40

bool row_says_nothing(mine_text line)
{
    size_t i = 0;
    while (i < line.length && !is_digit(line.data[i]) && text_holds(TEXT(" \t\r,;|"), line.data[i]))
        i++;
    if (i == line.length || line.data[i] != '#')
        return i == line.length;
    /* A spreadsheet's error stands in a row. */
    line = text_from(line, i);
    return !text_starts(line, "#DIV/0!") && !text_starts(line, "#N/A") &&
           !text_starts(line, "#VALUE!") && !text_starts(line, "#REF!") &&
           !text_starts(line, "#NUM!");
}

/* As for logs: from 1973 on, the size of a Unix time shows its unit. */
static uint64_t ticks_by_size(uint64_t whole)
{
    uint64_t ticks = 1;
    while (whole / ticks >= UINT64_C(100000000000))
        ticks *= 1000;
    return ticks;
}

bool rows_read_time(line_parser *parser, mine_text text, uint64_t *ticks, mine_time *time)
{
    decimal_digits digits;
    mine_text rest = text;
    uint64_t whole;
    if (!take_number(&rest, &whole))
        return text.length && is_letter(text.data[0]) &&
               time_read(parser, text, time) == LINE_REQUEST;
    mine_time fraction = 0;
    if (rest.length) {
        /* A spreadsheet's 1.77E+09 has lost its seconds, and time_read refuses it. */
        const mine_text spelled = number_without_exponent(text, &digits);
        if (spelled.length &&
            (count_digits(spelled) < 10 || text_find(text, 'E') >= MIN(text.length, 9))) {
            rest = spelled;
            take_number(&rest, &whole);
        }
        fraction = time_take_fraction(&rest);
        if (rest.length && (spelled.length || !number_read_count(text, &whole)))
            return time_read(parser, text, time) == LINE_REQUEST;
        fraction = rest.length ? 0 : fraction;
    }
    *ticks = *ticks ? *ticks : ticks_by_size(whole);
    const uint64_t seconds = *ticks == 1 ? whole : whole / *ticks;
    if (seconds > (UINT64_C(1) << 60) / MINE_SECOND)
        return false;
    if (*ticks > 1)
        fraction = ((mine_time)(whole % *ticks) * MINE_SECOND + fraction) / (mine_time)*ticks;
    *time = (mine_time)seconds * MINE_SECOND + fraction;
    return true;
}

/* False unless the row has the table's number of cells; with a header, it may lack unread ones. */
static bool split_row(line_parser *parser, const trace_columns *columns, mine_text line,
                      char separator, mine_text cells[ROLE_COUNT])
{
    const uint16_t *place = columns->place;
    size_t surplus = 0;
    if (columns->id_has_commas) {
        for (size_t i = 0; i < line.length; i++)
            surplus += line.data[i] == separator;
        surplus -= MIN(surplus, columns->count - 1U);
    }
    row_cursor row = cells_of(line, separator);
    size_t count = 0;
    size_t filled = 0;
    while (!row.finished) {
        mine_text cell = cells_take(parser, &row);
        count++;
        filled = cell.length ? count : filled;
        if (count == place[ROLE_TIME]) {
            cells[ROLE_TIME] = cell;
        } else if (count == place[ROLE_ID]) {
            for (; surplus && !row.finished; surplus--)
                cell = scratch_join(parser->scratch, cell, separator, cells_take(parser, &row));
            cells[ROLE_ID] = cell;
        } else if (count == place[ROLE_SIZE]) {
            cells[ROLE_SIZE] = cell;
        } else if (count == place[ROLE_KEY_SIZE]) {
            cells[ROLE_KEY_SIZE] = cell;
        }
    }
    for (column_role role = 0; count < columns->count && role < ROLE_COUNT; role++)
        if (place[role] > count)
            return false;
    return filled <= columns->count && (columns->has_header || count >= columns->count);
}

/* Meta's traces have -1 for a size that is not known. */
static bool read_size(mine_text text, uint64_t *size)
{
    return read_number(text, size) ||
           number_read_count(text_is(text, "-1") ? TEXT("0") : text, size);
}

static bool has_lost_digits(mine_text id)
{
    decimal_digits digits;
    return id.length > 4 && id.data[id.length - 3] == '+' &&
           number_without_exponent(id, &digits).length;
}

bool rows_read(line_parser *parser, trace_columns *columns, mine_text line, trace_row *row,
               mine_error *error)
{
    mine_text cells[ROLE_COUNT] = {{0}};
    bool fits = split_row(parser, columns, line, columns->separator, cells);
    for (const char *other = TRACE_SEPARATORS;
         !fits && *other && columns->count > 1 && !text_holds(line, columns->separator); other++)
        fits = split_row(parser, columns, line, *other, cells);
    if (!fits)
        return MINE_FAIL(error, MINE_BAD_INPUT, "expected %d field%s, as %s has", columns->count,
                         plural(columns->count),
                         columns->has_header ? "the header" : "the first row");
    *row = (trace_row){.size = 1, .id = cells[ROLE_ID]};
    if (columns->place[ROLE_TIME] &&
        !rows_read_time(parser, cells[ROLE_TIME], &columns->ticks, &row->time))
        return MINE_FAIL(error, MINE_BAD_INPUT, "the time '%.*s' is not a number or a clear date",
                         MINE_TEXT_ARGS(text_head(cells[ROLE_TIME], SHOWN)));
    uint64_t key_size = 0;
    if (columns->place[ROLE_SIZE] &&
        (!read_size(cells[ROLE_SIZE], &row->size) ||
         (columns->place[ROLE_KEY_SIZE] && !read_size(cells[ROLE_KEY_SIZE], &key_size)) ||
         __builtin_add_overflow(row->size, key_size, &row->size)))
        return MINE_FAIL(error, MINE_BAD_INPUT, "the size '%.*s' is not a number of bytes",
                         MINE_TEXT_ARGS(text_head(cells[ROLE_SIZE], SHOWN)));
    if (has_lost_digits(row->id))
        return MINE_FAIL(error, MINE_BAD_INPUT, "a spreadsheet has rounded the id '%.*s'",
                         MINE_TEXT_ARGS(text_head(row->id, SHOWN)));
    return row->id.length || MINE_FAIL(error, MINE_BAD_INPUT, "the id is empty");
}
