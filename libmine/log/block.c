#include "log/block.h"

#include "log/complete.h"
#include "log/filter.h"
#include "log/input/input.h"
#include "log/row.h"
#include "log/wrapper/bare.h"
#include "log/wrapper/unwrap.h"

#define TITLE_LIMIT 30 /* Lines above a table's header. */
#define TOO_LONG "the line is longer than 1M"
#define PACKED_AFTER_TEXT "compressed data follows the text: give the files one by one"

static void add_reject(log_block *block, line_reject reject)
{
    mine_error ignored;
    block->counts.rejects++;
    block->out_of_memory |= !ARRAY_PUSH(&block->rejects, reject, &ignored);
}

static void add_request(log_block *block, line_parser *parser, mine_request *request, uint64_t line,
                        bool as_rows)
{
    const mine_reader_options *options = &parser->rules->options;
    block->counts.requests++;
    request_complete(parser, request);
    if (!filter_keeps(options, request)) {
        block->counts.filtered++;
        return;
    }
    outer_lines_add(&block->outer, request->time, line);
    const mine_text logged = request->url;
    /* A referrer or a container names a page, so it must change as that page's URL does. */
    if (options->strip_query || options->sort_query) {
        request->url = filter_query(options, parser->scratch, request->url);
        request->referrer = filter_query(options, parser->scratch, request->referrer);
        request->container = filter_query(options, parser->scratch, request->container);
    }
    mine_error ignored;
    if (options->strip_query)
        block->out_of_memory |= !stripped_replies_add(&block->stripped, request, logged, &ignored);
    block->out_of_memory |= as_rows ? !row_append(&block->rows, request, &ignored)
                                    : !ARRAY_PUSH(&block->requests, *request, &ignored);
}

static bool is_blank(mine_text line)
{
    /* MS-DOS ended a file with Ctrl-Z. */
    while (take_char(&line, ' ') || take_char(&line, '\t') || take_char(&line, '\x1a'))
        continue;
    return line.length == 0;
}

/* Takes the next line, up to its end or up to a hole of NULs, which sets `*cut_short`. */
static mine_text take_line(line_parser *parser, mine_text *rest, bool *cut_short)
{
    static const char hole[NUL_RUN] = {0};
    while (take_char(rest, '\0') || take_prefix(rest, UTF8_MARK))
        continue;
    const size_t clean = find_control(*rest);
    size_t end = clean;
    while (end < rest->length && rest->data[end] != '\n' &&
           !text_equal(text_head(text_from(*rest, end), NUL_RUN), (mine_text){hole, NUL_RUN}))
        end += 1 + find_either(text_from(*rest, end + 1), '\n', '\0');
    mine_text line = text_head(*rest, end);
    *rest = text_from(*rest, end);
    while (take_char(rest, '\0'))
        continue;
    *cut_short = rest->length && rest->data[0] != '\n' && !text_starts(*rest, "\r\n");
    while (text_ends_with(line, '\r') || text_ends_with(line, '\0'))
        line.length--;
    parser->has_controls = clean < line.length;
    return line;
}

/* The further lines of a record that ran on count among the directives. */
static void count_continuations(log_block *block, mine_text taken)
{
    for (size_t i = 0; i < taken.length; i++) {
        block->line_ends += taken.data[i] == '\n';
        block->counts.directives += taken.data[i] == '\n';
    }
}

/* What could not be read above a table's first header was its title, unless it fills a row. */
static void forgive_titles(log_block *block, const log_layout *layout)
{
    if (!layout->separator || block->line_ends > TITLE_LIMIT)
        return;
    size_t kept = 0;
    for (size_t i = 0; i < block->rejects.count; i++) {
        size_t cells = 0;
        for (mine_text rest = block->rejects.items[i].line; rest.length;)
            cells += text_take(&rest, layout->separator).length > 0;
        if (cells >= layout->column_count)
            block->rejects.items[kept++] = block->rejects.items[i];
    }
    block->counts.directives += block->rejects.count - kept;
    block->counts.rejects = block->rejects.count = kept;
}

typedef struct {
    log_block *block;
    line_parser parser;
    unwrapper wrappers;
    uint32_t record;
    bool as_rows, had_format;
} block_reading;

/* False if the reading ends here. */
static inline bool take_outcome(block_reading *reading, line_outcome *outcome)
{
    log_block *block = reading->block;
    line_parser *parser = &reading->parser;
    const line_kind kind = outcome->kind;
    if (!reading->had_format && kind == LINE_DIRECTIVE)
        forgive_titles(block, &parser->layout);
    reading->had_format = parser->layout.format != NULL;
    if (block->rejects.count && parser->rules->options.strict && reading->had_format)
        return false;
    if (kind == LINE_REQUEST && !is_absent(outcome->request.url)) {
        block->wrappers |= outcome->found;
        add_request(block, parser, &outcome->request,
                    outcome->number > 0 ? (uint64_t)outcome->number : block->line_ends + 1U,
                    reading->as_rows);
    } else if (kind == LINE_REQUEST || kind == LINE_NON_REQUEST) {
        block->counts.non_requests++;
    } else if (kind == LINE_DIRECTIVE) {
        block->counts.directives++;
    } else {
        add_reject(block, (line_reject){outcome->text, parser->culprit, parser->cause,
                                        outcome->number, reading->record, kind == LINE_FATAL});
    }
    return kind != LINE_FATAL && !block->out_of_memory;
}

static bool take_further_outcomes(block_reading *reading)
{
    line_outcome outcome;
    while (unwrap_more(&reading->wrappers, &outcome))
        if (!take_outcome(reading, &outcome))
            return false;
    return true;
}

static bool refuse(block_reading *reading, line_kind kind, const char *cause, mine_text line,
                   mine_text culprit)
{
    line_outcome outcome = {.kind = kind, .text = line, .number = reading->block->line_ends + 1};
    reject_line(&reading->parser, cause, culprit);
    return take_outcome(reading, &outcome);
}

/* `found` has the wrapper that the cutter took off, if any. */
static inline bool read_line(block_reading *reading, mine_text text, uint32_t found)
{
    log_block *block = reading->block;
    if (text.length > MINE_LINE_LIMIT)
        return refuse(reading, LINE_REJECT, TOO_LONG, text, TEXT(""));
    const wrapped_line line = {
        .text = text, .found = found, .has_controls = reading->parser.has_controls};
    line_outcome outcome;
    if (unwrap_line(&reading->wrappers, &line, block->line_ends + 1, &outcome) &&
        !take_outcome(reading, &outcome))
        return false;
    return (!reading->wrappers.list_count && !block->pending.count) ||
           take_further_outcomes(reading);
}

/* Takes a run of whole, bare, well-formed Common or Combined lines, as the long way would. */
static void take_usual_lines(block_reading *reading, mine_text *rest)
{
    log_block *block = reading->block;
    line_parser *parser = &reading->parser;
    const wrapper_memory *memory = &reading->wrappers.state.memory;
    if (parser->layout.format != &common_format || block->pending.count || memory->csv[0].count ||
        (block->rejects.count && parser->rules->options.strict))
        return;
    parser->has_controls = false;
    parser->wrapper_time = TEXT("");
    for (mine_text after = *rest; !block->out_of_memory; *rest = after) {
        const mine_text line = text_head(after, find_control(after));
        after = text_from(after, line.length);
        take_char(&after, '\r');
        mine_request request;
        if (!take_char(&after, '\n') || line.length == 0 || line.length > MINE_LINE_LIMIT ||
            !is_plainly_bare(line, memory->numbered[0]) ||
            format_parse_current(parser, line, &request) != LINE_REQUEST || is_absent(request.url))
            return;
        add_request(block, parser, &request, ++block->line_ends, reading->as_rows);
    }
}

static bool parse_lines(block_reading *reading)
{
    log_block *block = reading->block;
    line_parser *parser = &reading->parser;
    for (mine_text rest = {block->text.items, block->text.count}; rest.length;) {
        if (!block->wrappers)
            take_usual_lines(reading, &rest);
        if (rest.length == 0)
            break;
        bool cut_short;
        const mine_text line = take_line(parser, &rest, &cut_short);
        parser->following = rest;
        bool goes_on = true;
        if (is_blank(line))
            block->counts.directives++;
        else if (parser->has_controls && input_is_packed(line))
            goes_on = refuse(reading, LINE_FATAL, PACKED_AFTER_TEXT, line, TEXT(""));
        else if (cut_short)
            goes_on = refuse(reading, LINE_REJECT, "NUL bytes cut the line short", line, line);
        else
            goes_on = read_line(reading, line, 0);
        if (!goes_on)
            return false;
        count_continuations(block, text_between(rest.data, parser->following.data));
        rest = parser->following;
        take_char(&rest, '\r');
        block->line_ends += take_char(&rest, '\n');
    }
    return true;
}

/* Each record counts as a line, and the brackets and line ends around it as none. */
static bool parse_records(block_reading *reading)
{
    log_block *block = reading->block;
    const block_cut *cut = &block->cut;
    for (size_t i = 0; i < cut->records.count; i++) {
        const record_place place = cut->records.items[i];
        const mine_text text = {block->text.items + place.start, place.length};
        block->line_ends = place.line - 1;
        reading->record++;
        reading->parser.following = text_from(text, text.length);
        reading->parser.has_controls = find_control(text) < text.length;
        const uint32_t found =
            place.in_array ? 1U << WRAPPER_ARRAY : (uint32_t)place.is_indented << WRAPPER_INDENTED;
        if (!read_line(reading, text, found))
            return false;
    }
    block->line_ends = cut->line_ends;
    reading->record = 0;
    if (cut->fault == RECORDS_TOO_LONG)
        return refuse(reading, LINE_FATAL, "a JSON record is longer than 1M, or has no end",
                      TEXT(""), TEXT(""));
    return cut->fault == RECORDS_WHOLE ||
           refuse(reading, LINE_REJECT, ARRAY_UNCLOSED, TEXT(""), TEXT(""));
}

static bool parse_text(block_reading *reading)
{
    log_block *block = reading->block;
    const mine_text text = {block->text.items, block->text.count};
    if (block->cut.kind == BLOCK_LINES)
        return parse_lines(reading);
    if (block->cut.kind == BLOCK_RECORDS)
        return parse_records(reading);
    if (block->cut.kind == BLOCK_LONG_LINE)
        add_reject(block, (line_reject){.line = text, .cause = TOO_LONG, .number = 1});
    else
        block->line_ends = text_ends_with(text, '\n');
    return true;
}

void block_parse(log_block *block, const log_rules *rules, const block_context *context,
                 const pending_lines *parts, bool as_rows)
{
    block->first = *context;
    block->requests.count = block->rows.count = block->rejects.count = block->pending.count = 0;
    block->stripped.count = 0;
    block->counts = (mine_line_counts){0};
    block->outer = (outer_lines){0};
    block->line_ends = block->wrappers = 0;
    block->took_parts = parts && parts->count;
    block->out_of_memory = parts && !parts_copy(&block->pending, parts);
    scratch_clear(&block->scratch);

    block_reading reading = {
        .block = block,
        .parser = {.rules = rules, .layout = context->layout, .scratch = &block->scratch},
        .wrappers.state = {.parser = &reading.parser,
                           .block = {block->text.items, block->text.count},
                           .memory = context->wrappers,
                           .pending = &block->pending},
        .as_rows = as_rows,
        .had_format = context->layout.format != NULL};
    if (parse_text(&reading) && block->cut.is_last) {
        unwrap_end(&reading.wrappers);
        take_further_outcomes(&reading);
    }
    block->counts.directives += reading.wrappers.joined;
    block->last = (block_context){reading.parser.layout, reading.wrappers.state.memory};
    block->noticed = reading.parser.noticed;
    block->doubts = reading.parser.doubts;
    block->out_of_memory |= block->scratch.failed;
}

bool block_is_settled(const log_block *block, const block_context *context,
                      const pending_lines *parts)
{
    return layout_equal(&block->first.layout, &context->layout) &&
           memcmp(&block->first.wrappers, &context->wrappers, sizeof context->wrappers) == 0 &&
           block->took_parts == (parts->count > 0);
}

void block_free(log_block *block)
{
    free(block->text.items);
    free(block->cut.records.items);
    parts_free(&block->pending);
    free(block->requests.items);
    free(block->rows.items);
    free(block->rejects.items);
    free(block->stripped.items);
    scratch_clear(&block->scratch);
}
