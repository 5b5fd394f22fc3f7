/* A table with a log's lines in one column, as CloudWatch, Google's Logs Explorer and Splunk
 * export them. */
#include "log/format/cells.h"
#include "log/wrapper/wrapper.h"

/* From 1 for the first of the names, or 0. */
static size_t rank_among(mine_text name, mine_text names)
{
    for (size_t rank = 1; names.length; rank++)
        if (text_equal_nocase(take_word(&names), name))
            return rank;
    return 0;
}

bool csv_read_header(peeling *state, const wrapped_line *line)
{
    csv_columns columns = {0};
    size_t best = SIZE_MAX;
    for (row_cursor row = cells_of(line->text, ','); !row.finished;) {
        const mine_text name = cells_take(state->parser, &row);
        if (++columns.count == UINT8_MAX)
            return false;
        const size_t rank = rank_among(
            name, TEXT("@message textPayload _raw LogMessage LogEntry message log line"));
        if (rank && rank < best) {
            best = rank;
            columns.message = columns.count;
        } else if (rank_among(name, TEXT("@timestamp timestamp _time time date"))) {
            columns.time = columns.time ? columns.time : columns.count;
        }
    }
    if (!columns.message || (!columns.time && best > 3))
        return false;
    state->memory.csv[line->depth] = columns;
    return true;
}

peel_result peel_csv(peeling *state, wrapped_line *line)
{
    line_parser *parser = state->parser;
    const csv_columns columns = state->memory.csv[line->depth];
    row_cursor row = cells_of(line->text, ',');
    if (!line->found)
        row.limit = parser->following.data + parser->following.length;
    mine_text message = TEXT("");
    mine_text time = line->time;
    size_t count = 0;
    while (!row.finished && count++ < columns.count) {
        const mine_text cell = cells_take_whole(parser, &row);
        message = count == columns.message ? cell : message;
        time = count == columns.time ? text_trim(cell) : time;
    }
    if (count != columns.count)
        return PEELED_NOTHING;
    /* The header comes again where exports were joined. */
    if (message.length <= strlen("textPayload") && csv_read_header(state, line))
        return PEELED_DIRECTIVE;
    if (row.end > line->text.data + line->text.length)
        parser->following = text_between(row.end, row.limit);
    peel_to(line, WRAPPER_CSV, message);
    line->time = time;
    line->strangers = STRANGER_TOLERATED;
    return PEELED_ENVELOPE;
}
