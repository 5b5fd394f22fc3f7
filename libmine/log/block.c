#include "log/block.h"

#include "log/complete.h"
#include "log/filter.h"
#include "log/input/input.h"
#include "log/row.h"

#define TITLE_LIMIT 30 /* Lines above a table's header. */
#define TOO_LONG "the line is longer than 1 MiB"
#define PACKED_AFTER_TEXT "compressed data follows the text: give the files one by one"

static void add_reject(log_block *block, line_reject reject)
{
    mine_error ignored;
    reject.number = block->line_ends + 1;
    block->counts.rejects++;
    block->out_of_memory |= !ARRAY_PUSH(&block->rejects, reject, &ignored);
}

static void add_request(log_block *block, line_parser *parser, mine_request *request, bool as_rows)
{
    const mine_reader_options *options = &parser->rules->options;
    block->counts.requests++;
    request_complete(parser, request);
    if (!filter_keeps(options, request)) {
        block->counts.filtered++;
        return;
    }
    outer_lines_add(&block->outer, request->time, block->line_ends + 1);
    /* A referrer or a container names a page, so it must change as that page's URL does. */
    if (options->strip_query || options->sort_query) {
        request->url = filter_query(options, parser->scratch, request->url);
        request->referrer = filter_query(options, parser->scratch, request->referrer);
        request->container = filter_query(options, parser->scratch, request->container);
    }
    mine_error ignored;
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

static line_kind read_line(line_parser *parser, mine_text line, bool cut_short,
                           mine_request *request)
{
    if (is_blank(line))
        return LINE_DIRECTIVE;
    if (parser->has_controls && input_is_packed(line)) {
        reject_line(parser, PACKED_AFTER_TEXT, TEXT(""));
        return LINE_FATAL;
    }
    if (line.length > MINE_LINE_LIMIT)
        return reject_line(parser, TOO_LONG, TEXT(""));
    if (cut_short)
        return reject_line(parser, "NUL bytes cut the line short", line);
    const line_kind kind = format_parse_line(parser, line, request);
    return kind == LINE_REQUEST && is_absent(request->url) ? LINE_NON_REQUEST : kind;
}

/* What could not be read above a table's first header was its title, unless it fills a row. */
static void forgive_titles(log_block *block, const log_layout *layout)
{
    if (layout->format != &table_format || block->line_ends > TITLE_LIMIT)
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

static void parse_lines(log_block *block, line_parser *parser, bool as_rows)
{
    const bool strict = parser->rules->options.strict;
    for (mine_text rest = {block->text.items, block->text.count}; rest.length;) {
        bool cut_short;
        const mine_text line = take_line(parser, &rest, &cut_short);
        const bool had_format = parser->layout.format != NULL;
        parser->following = rest;
        mine_request request;
        const line_kind kind = read_line(parser, line, cut_short, &request);
        if (!had_format && kind == LINE_DIRECTIVE)
            forgive_titles(block, &parser->layout);
        if (strict && block->rejects.count && parser->layout.format)
            return;
        if (kind == LINE_REQUEST)
            add_request(block, parser, &request, as_rows);
        else if (kind == LINE_NON_REQUEST)
            block->counts.non_requests++;
        else if (kind == LINE_DIRECTIVE)
            block->counts.directives++;
        else
            add_reject(block, (line_reject){.line = line,
                                            .culprit = parser->culprit,
                                            .cause = parser->cause,
                                            .fatal = kind == LINE_FATAL});
        if (kind == LINE_FATAL || block->out_of_memory)
            return;
        count_continuations(block, text_between(rest.data, parser->following.data));
        rest = parser->following;
        take_char(&rest, '\r');
        block->line_ends += take_char(&rest, '\n');
    }
}

void block_parse(log_block *block, const log_rules *rules, const log_layout *layout, bool as_rows)
{
    line_parser parser = {.rules = rules, .layout = *layout, .scratch = &block->scratch};
    block->first_layout = *layout;
    block->requests.count = block->rows.count = block->rejects.count = 0;
    block->counts = (mine_line_counts){0};
    block->outer = (outer_lines){0};
    block->line_ends = 0;
    block->out_of_memory = false;
    scratch_clear(&block->scratch);

    const mine_text text = {block->text.items, block->text.count};
    if (block->kind == BLOCK_LINES)
        parse_lines(block, &parser, as_rows);
    else if (block->kind == BLOCK_LONG_LINE)
        add_reject(block, (line_reject){.line = text, .cause = TOO_LONG});
    else
        block->line_ends = text_ends_with(text, '\n');

    block->last_layout = parser.layout;
    block->noticed = parser.noticed;
    block->doubts = parser.doubts;
    block->out_of_memory |= block->scratch.failed;
}

void block_free(log_block *block)
{
    free(block->text.items);
    free(block->requests.items);
    free(block->rows.items);
    free(block->rejects.items);
    scratch_clear(&block->scratch);
}
