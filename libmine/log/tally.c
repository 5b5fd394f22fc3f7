#include "log/tally.h"

#include <inttypes.h>
#include <stdio.h>

#include "base/wording.h"
#include "log/wrapper/unwrap.h"

#define SHOWN_LIMIT 5
#define CULPRIT_LIMIT 72
#define HOPELESS_LINE (UINT64_C(1) << 30)
#define SAMPLE_SIZE 4096

static const struct {
    const char *start, *what;
} impostors[] = {
    {"\x89MINE\r\n\x1a", "a model file, not a log: give it to --model or to modeldump"},
    {"policy\tcache_bytes\t", "a table of results, not a log: give it to cachereport"},
    {"%%MatrixMarket", "a Matrix Market file, not a log: give it to plsa-train"},
    {"page\tobject\tcount\t", "a table of embedded objects, not a log"},
    {"PAR1", "a Parquet file: export it as CSV or as JSON lines"},
    {"\xd0\xcf\x11\xe0", "an Office file: export it as CSV"},
    {"SQLite format 3", "a database: export its table as CSV"},
    {"7z\xbc\xaf", "a 7-Zip archive: unpack it first"},
};

/* Text in any encoding has few control bytes. NULs alone may be a hole. */
static bool is_binary(mine_text start)
{
    size_t controls = 0;
    size_t others = 0;
    for (size_t i = 0; i < start.length; i++) {
        const char byte = start.data[i];
        if (is_control(byte) && byte && !strchr("\t\n\r\x1b", byte))
            controls++;
        else if (byte)
            others++;
    }
    return controls * 16 > others;
}

static const char *what_it_is(const char *name, const log_block *first)
{
    const mine_text start =
        text_head((mine_text){first->text.items, first->text.count}, SAMPLE_SIZE);
    if (first->counts.requests)
        return NULL;
    for (size_t i = 0; i < COUNT_OF(impostors); i++)
        if (text_starts(start, impostors[i].start))
            return impostors[i].what;
    if (text_holds_nocase(mine_text_of(name), ".xlsx(") ||
        text_holds_nocase(mine_text_of(name), ".ods("))
        return "part of a workbook: export the sheet as CSV";
    return is_binary(start) ? "binary data, not a log" : NULL;
}

bool tally_start_file(line_tally *tally, const char *name, const log_block *first,
                      mine_error *error)
{
    tally->name = name;
    tally->doubts = (log_doubts){0};
    tally->file = (mine_line_counts){0};
    tally->line_ends = tally->records = 0;
    tally->file_count++;
    const char *what = what_it_is(name, first);
    return !what || MINE_FAIL(error, MINE_BAD_INPUT, "%s: this is %s", name, what);
}

static void add_counts(mine_line_counts *sum, const mine_line_counts *part)
{
    sum->requests += part->requests;
    sum->non_requests += part->non_requests;
    sum->rejects += part->rejects;
    sum->directives += part->directives;
    sum->filtered += part->filtered;
    sum->lines = sum->requests + sum->non_requests + sum->rejects + sum->directives;
}

static void describe(const line_tally *tally, const line_reject *reject, mine_error *error)
{
    char shown[CULPRIT_LIMIT + 1];
    text_copy_printable(reject->culprit, shown, sizeof shown);
    const mine_label record =
        reject->record
            ? label_printf("record %s: ", mine_format_count(tally->records + reject->record).text)
            : (mine_label){""};
    mine_error_set(error, MINE_BAD_INPUT, "%s:%" PRIu64 ": %s%s%s%s%s", tally->name,
                   tally->line_ends + (uint64_t)reject->number, record.text, reject->cause,
                   shown[0] ? ": " : "", shown,
                   reject->culprit.length > strlen(shown) ? "..." : "");
}

static bool report_rejects(line_tally *tally, const log_block *block, mine_error *error)
{
    mine_output *kept = tally->options->rejects;
    for (size_t i = 0; i < block->rejects.count; i++) {
        const line_reject *reject = &block->rejects.items[i];
        if (reject->fatal || tally->options->strict) {
            describe(tally, reject, error);
            return false;
        }
        if (i == 0 && tally->file.rejects == 0)
            describe(tally, reject, &tally->first_reject);
        if (tally->rejects_shown < SHOWN_LIMIT) {
            mine_error warning;
            describe(tally, reject, &warning);
            mine_note(tally->runtime, MINE_WARNING, "%s", warning.message);
            tally->rejects_shown++;
        }
        if (kept)
            mine_write(kept, reject->line);
        if (kept && block->cut.kind != BLOCK_LONG_LINE && reject->line.length)
            mine_write_char(kept, '\n');
    }
    if (kept && block->cut.kind == BLOCK_LONG_LINE_REST)
        mine_write(kept, (mine_text){block->text.items, block->text.count});
    return !kept || mine_output_check(kept, error);
}

static void report_assumptions(line_tally *tally, uint32_t noticed)
{
    static const struct {
        uint32_t bit;
        const char *message;
    } assumptions[] = {
        {NOTICED_NO_ZONE, "times have no zone, so UTC is assumed; --zone sets another"},
        {NOTICED_NO_CLOCK, "a date has no time of day, so midnight is assumed"},
        {NOTICED_NO_METHOD, "no method is logged, so GET is assumed"},
        {NOTICED_NO_STATUS, "no status is logged, so 200 is assumed"},
    };
    for (size_t i = 0; i < COUNT_OF(assumptions); i++)
        if (noticed & ~tally->noticed & assumptions[i].bit)
            mine_note(tally->runtime, MINE_WARNING, "%s: %s", tally->name, assumptions[i].message);
    tally->noticed |= noticed;
}

static void note_format(line_tally *tally, const log_format *format)
{
    for (size_t i = 0; i < tally->format_count; i++)
        if (tally->formats[i] == format)
            return;
    if (format && tally->format_count < TALLY_FORMAT_LIMIT)
        tally->formats[tally->format_count++] = format;
}

bool tally_block(line_tally *tally, const log_block *block, mine_error *error)
{
    if (block->out_of_memory)
        return MINE_FAIL(error, MINE_NO_MEMORY, "%s: out of memory", tally->name);
    tally->long_line =
        block->cut.kind == BLOCK_LONG_LINE_REST ? tally->long_line + block->text.count : 0;
    if (tally->long_line > HOPELESS_LINE)
        return MINE_FAIL(error, MINE_BAD_INPUT, "%s:%" PRIu64 ": the line has no end within 1G",
                         tally->name, tally->line_ends + 1);
    const bool ok = report_rejects(tally, block, error);
    if (ok && block->counts.requests)
        report_assumptions(tally, block->noticed);
    note_format(tally, block->last.layout.format);
    add_counts(&tally->file, &block->counts);
    add_counts(&tally->total, &block->counts);
    doubts_add(&tally->doubts, &block->doubts);
    merged_sizes_add(&tally->merged, &block->stripped);
    outer_places_add(&tally->outer, &block->outer, tally->name, tally->line_ends);
    tally->line_ends += block->line_ends;
    tally->records += block->cut.records.count;
    tally->wrappers |= block->wrappers;
    return ok;
}

bool tally_end_file(line_tally *tally, mine_error *error)
{
    const mine_line_counts *file = &tally->file;
    if (file->requests == 0 && file->rejects > file->non_requests)
        return MINE_FAIL(error, MINE_BAD_INPUT,
                         "%s: no readable line; --log-format describes a layout or names columns, "
                         "see mine-logs(5). First: %s",
                         tally->name, tally->first_reject.message);
    doubts_report(&tally->doubts, tally->name, &tally->doubts_told, tally->runtime);
    if (file->requests == 0)
        mine_error_set(&tally->empty, MINE_BAD_INPUT, "%s: %s", tally->name,
                       file->lines ? "the log has no requests" : "the log is empty");
    else if (file->rejects > file->requests)
        mine_note(tally->runtime, MINE_WARNING,
                  "%s: most lines could not be read; --log-format describes another layout",
                  tally->name);
    return true;
}

static void summarise(const line_tally *tally)
{
    const mine_line_counts *total = &tally->total;
    prose formats = {0};
    for (size_t i = 0; i < tally->format_count; i++)
        prose_add(&formats, "%s%s", i ? "; " : "", tally->formats[i]->name);
    const char *before = "; wrapped in ";
    for (wrapper_kind kind = 0; kind < WRAPPER_COUNT; kind++) {
        if (tally->wrappers >> kind & 1) {
            prose_add(&formats, "%s%s", before, wrapper_name(kind));
            before = ", ";
        }
    }
    mine_note(tally->runtime, MINE_SUMMARY,
              "read %s line%s (%s): %s request%s, %s non-request%s, %s rejected, %s blank or "
              "directive",
              mine_format_count(total->lines).text, plural(total->lines), formats.text,
              mine_format_count(total->requests).text, plural(total->requests),
              mine_format_count(total->non_requests).text, plural(total->non_requests),
              mine_format_count(total->rejects).text, mine_format_count(total->directives).text);
    if (total->filtered)
        mine_note(tally->runtime, total->filtered < total->requests ? MINE_SUMMARY : MINE_WARNING,
                  "kept %s of the requests; the options left out %s",
                  mine_format_count(total->requests - total->filtered).text,
                  mine_format_count(total->filtered).text);
}

bool tally_end(line_tally *tally, mine_error *error)
{
    const mine_line_counts *total = &tally->total;
    if (total->requests + total->non_requests == 0) {
        *error = tally->empty;
        return tally->file_count > 1 &&
               MINE_FAIL(error, MINE_BAD_INPUT, "none of the %s files holds a request",
                         mine_format_count(tally->file_count).text);
    }
    if (tally->empty.status != MINE_OK)
        mine_note(tally->runtime, MINE_WARNING, "%s", tally->empty.message);
    if (total->rejects > tally->rejects_shown)
        mine_note(tally->runtime, MINE_WARNING, "%s lines in all could not be read%s",
                  mine_format_count(total->rejects).text,
                  tally->options->rejects ? "" : "; --rejects FILE keeps them");
    if (tally->options->forwarded_for && !(tally->noticed & NOTICED_FORWARDED))
        mine_note(tally->runtime, MINE_WARNING,
                  "--forwarded-for changed nothing: no line has an X-Forwarded-For address");
    merged_sizes_report(&tally->merged, tally->runtime);
    summarise(tally);
    return true;
}
