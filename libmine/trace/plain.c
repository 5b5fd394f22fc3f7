/* Reads plain traces of any format as one. */
#include "base/runtime.h"
#include "base/text.h"
#include "log/input/input.h"
#include "log/log_details.h"
#include "trace/oracle_general.h"
#include "trace/plain_text.h"
#include "trace/trace.h"

mine_trace_format mine_trace_detect_with(mine_input *input, const mine_reader_options *options,
                                         mine_error *error)
{
    const char *name = mine_input_name(input);
    const char *slash = strrchr(name, '/');
    if (text_holds_nocase(mine_text_of(slash ? slash : name), ".oraclegeneral"))
        return MINE_TRACE_ORACLE_GENERAL;
    mine_text start;
    if (!mine_input_peek(input, &start, error))
        return MINE_TRACE_UNKNOWN;
    if (plain_resembles_oracle_general(start)) {
        mine_error_set(error, MINE_BAD_INPUT,
                       "%s: this is binary data, not a log; it looks like oracleGeneral, which "
                       "cachereplay reads with --input-format oracleGeneral",
                       name);
        return MINE_TRACE_UNKNOWN;
    }
    return plain_detect_text(start, options, error);
}

mine_trace_format mine_trace_detect(mine_input *input, mine_error *error)
{
    const mine_reader_options options = mine_reader_defaults();
    return mine_trace_detect_with(input, &options, error);
}

static bool read_input(plain_builder *builder, mine_input *input, mine_trace_format format,
                       mine_error *error)
{
    switch (format == MINE_TRACE_UNKNOWN
                ? mine_trace_detect_with(input, &builder->options->reader, error)
                : format) {
    case MINE_TRACE_ORACLE_GENERAL:
        return plain_read_oracle_general(builder, input, error);
    case MINE_TRACE_TEXT:
        return plain_read_text(builder, input, error);
    case MINE_TRACE_LOG:
        return MINE_FAIL(error, MINE_BAD_INPUT,
                         "%s: not a plain trace, so it cannot be replayed together with one",
                         mine_input_name(input));
    default:
        return false;
    }
}

static bool report(const plain_builder *builder, mine_error *error)
{
    const uint64_t kept = builder->trace->count;
    const uint64_t total = kept + builder->left_out_by_size + builder->left_out_by_time;
    if (builder->unreadable)
        mine_note(builder->runtime, MINE_WARNING, "unreadable lines: %s",
                  mine_format_count(builder->unreadable).text);
    if (kept == 0)
        return MINE_FAIL(error, MINE_BAD_INPUT, "nothing to replay: %s",
                         total == 0 ? "the trace has no requests"
                         : builder->left_out_by_size
                             ? "the requests are left out for their size; --unit-size counts "
                               "objects, not bytes"
                             : "no request is between --from and --to");
    mine_note(builder->runtime, MINE_SUMMARY,
              "replaying %s of %s requests; left out: %s by size, %s by time",
              mine_format_count(kept).text, mine_format_count(total).text,
              mine_format_count(builder->left_out_by_size).text,
              mine_format_count(builder->left_out_by_time).text);
    return true;
}

/* A trace is sorted as a log with two columns is. */
static bool sort_by_time(mine_trace *trace, mine_error *error)
{
    struct mine_log_details no_details = {0};
    mine_log columns = {.count = trace->count,
                        .time = trace->time,
                        .object = trace->object,
                        .bytes = trace->bytes,
                        .details = &no_details};
    return log_sort(&columns, error);
}

static bool check_options(const mine_reader_options *reader, mine_error *error)
{
    if (reader->hosts || reader->urls || reader->strip_query || reader->sort_query ||
        reader->shards)
        return MINE_FAIL(error, MINE_BAD_USAGE,
                         "a plain trace has no hosts, URLs or clients to choose requests by");
    return true;
}

mine_trace *mine_trace_read(mine_inputs *inputs, mine_trace_format format,
                            const mine_log_options *options, const mine_runtime *runtime,
                            mine_error *error)
{
    mine_trace *trace = check_options(&options->reader, error) ? NEW(mine_trace, 1, error) : NULL;
    if (!trace)
        return NULL;
    plain_builder builder = {
        .options = options, .runtime = runtime, .trace = trace, .names = mine_strings_new(error)};
    mine_input *input;
    const bool ready = options->reader.keep_copies || inputs_skip_copies(inputs, runtime, error);
    mine_step step = ready && builder.names ? MINE_RECORD : MINE_ERROR;
    while (step == MINE_RECORD && (step = mine_inputs_next(inputs, &input, error)) == MINE_RECORD) {
        builder.lines = (outer_lines){0};
        builder.records = 0;
        if (!read_input(&builder, input, format, error))
            step = MINE_ERROR;
        outer_places_add(&builder.outer, &builder.lines, mine_input_name(input), 0);
    }
    runtime_progress_end(runtime);
    id_map_clear(&builder.numbers);
    mine_strings_free(builder.names);
    free(builder.named.items);
    if (step == MINE_END && report(&builder, error) &&
        (!builder.is_unsorted || sort_by_time(trace, error)) &&
        (trace->bytes ? trace_size_copies(trace, error) : trace_sum_sizes(trace, error))) {
        span_warn(mine_trace_span(trace), trace->count, &builder.outer, runtime);
        return trace;
    }
    mine_trace_free(trace);
    return NULL;
}
