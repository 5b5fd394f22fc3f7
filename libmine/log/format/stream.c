/* The request and session streams that the tools write. Nothing in them is quoted or escaped, so
 * their rows take a short cut; one that another program has rewritten is read as any table's. */
#include "log/format/fields.h"
#include "log/format/times.h"
#include "log/format/values.h"
#include "log/format/verdict.h"

#define SESSION_COLUMNS "\tsession\tkind\tcontainer"
#define REQUEST_COLUMN_COUNT 9
#define SESSION_COLUMN_COUNT 12
#define CACHE_COLUMN_COUNT 2 /* They end either stream, but those of the first release. */

static line_kind read_stream_header(line_parser *parser, mine_text line)
{
    if (!take_prefix(&line, MINE_REQUEST_COLUMNS))
        return LINE_FOREIGN;
    uint16_t count =
        take_prefix(&line, SESSION_COLUMNS) ? SESSION_COLUMN_COUNT : REQUEST_COLUMN_COUNT;
    const bool has_cache = take_prefix(&line, MINE_CACHE_COLUMNS);
    if (line.length)
        return LINE_FOREIGN;
    /* The header's names mean what they always do, whatever the user chose for other files. */
    static const uint8_t fields[] = {FIELD_TIME,   FIELD_CLIENT,  FIELD_METHOD, FIELD_URL,
                                     FIELD_STATUS, FIELD_BYTES,   FIELD_HOST,   FIELD_REFERRER,
                                     FIELD_AGENT,  FIELD_SESSION, FIELD_KIND,   FIELD_CONTAINER};
    log_layout *layout = &parser->layout;
    *layout = (log_layout){.date_order = parser->rules->options.date_order,
                           .separator = '\t',
                           .dialect = DIALECT_STREAM};
    memcpy(layout->fields, fields, count);
    if (has_cache) {
        layout->fields[count++] = FIELD_CACHE;
        layout->fields[count++] = FIELD_SECONDS;
    }
    layout->needed_count = layout->column_count = count;
    return LINE_DIRECTIVE;
}

/* One pass finds the tabs, and shows whether there are other control bytes. */
static size_t split_cells(mine_text line, mine_text *cells, size_t capacity, bool *has_controls)
{
    for (size_t count = 0; count < capacity;) {
        size_t length = find_control(line);
        if (length < line.length && line.data[length] != '\t') {
            *has_controls = true;
            length = text_find(line, '\t');
        }
        cells[count++] = text_head(line, length);
        if (length == line.length)
            return count;
        line = text_from(line, length + 1);
    }
    return capacity + 1;
}

static line_kind read_cells(line_parser *parser, const mine_text *cells, size_t count,
                            mine_request *request)
{
    if (!time_read_seconds(cells[0], &request->time)) {
        const line_kind timed = time_read(parser, cells[0], &request->time);
        if (timed != LINE_REQUEST)
            return timed;
    }
    request->client = cells[1];
    request->method = cells[2];
    request->url = cells[3];
    if (!value_read_status(cells[4], &request->status))
        return reject_line(parser, "the status is not a number up to 999", cells[4]);
    if (!value_read_size(cells[5], &request->bytes))
        return reject_line(parser, "the size is not a number", cells[5]);
    request->host = cells[6];
    request->referrer = cells[7];
    request->agent = cells[8];
    if (count != REQUEST_COLUMN_COUNT && count != SESSION_COLUMN_COUNT) {
        count -= CACHE_COLUMN_COUNT;
        request->cache = verdict_of_word(cells[count]);
        if (!is_absent(cells[count + 1]))
            value_read_duration(cells[count + 1], MINE_SECOND, request);
    }
    if (count == REQUEST_COLUMN_COUNT)
        return LINE_REQUEST;
    return fields_read_session(parser, cells + REQUEST_COLUMN_COUNT, request);
}

static bool is_bare_row(const mine_text *cells, size_t count)
{
    mine_time time;
    return (count == REQUEST_COLUMN_COUNT || count == SESSION_COLUMN_COUNT ||
            count == REQUEST_COLUMN_COUNT + CACHE_COLUMN_COUNT ||
            count == SESSION_COLUMN_COUNT + CACHE_COLUMN_COUNT) &&
           time_read_seconds(cells[0], &time) && value_is_method(cells[2]) &&
           count_digits(cells[4]) && count_digits(cells[5]);
}

static line_kind parse_row(line_parser *parser, mine_text line, mine_request *request, bool bare)
{
    mine_text cells[SESSION_COLUMN_COUNT + CACHE_COLUMN_COUNT] = {{0}};
    bool has_controls = false;
    const size_t count = split_cells(line, cells, COUNT_OF(cells), &has_controls);
    if (bare ? !is_bare_row(cells, count) : count != parser->layout.column_count)
        return foreign_line(parser, "it does not have the stream's columns", line);
    /* The first release, which had no cache columns, wrote a leading quote as it was. */
    if (count != REQUEST_COLUMN_COUNT && count != SESSION_COLUMN_COUNT && !bare)
        for (size_t i = 0; i < count; i++)
            if (text_starts(cells[i], "\""))
                return LINE_FOREIGN;
    const line_kind kind = read_cells(parser, cells, count, request);
    if (kind == LINE_REQUEST)
        parser->has_controls = has_controls;
    return kind;
}

static line_kind parse_stream(line_parser *parser, mine_text line, mine_request *request)
{
    const line_kind kind = parse_row(parser, line, request, false);
    if (kind != LINE_REJECT && kind != LINE_FOREIGN)
        return kind;
    *request = (mine_request){0};
    return table_format.parse(parser, line, request);
}

static line_kind parse_bare_stream(line_parser *parser, mine_text line, mine_request *request)
{
    return parse_row(parser, line, request, true);
}

const log_format stream_format = {"libmine stream", parse_stream, read_stream_header};
/* What is left after grep, awk or split. */
const log_format bare_stream_format = {"libmine stream, no header", parse_bare_stream, NULL};
