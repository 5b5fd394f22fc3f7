/* Advice as a table, as paragraphs, and as a summary. */
#include <mine/advice.h>

#include "base/table.h"
#include "base/text.h"
#include "base/wording.h"

#define COLUMNS "kind subject hit_gain byte_gain advice"
#define WIDTH 79

static void write_wrapped(mine_output *output, const char *margin, const char *words)
{
    size_t column = 0;
    for (mine_text rest = mine_text_of(words); rest.length;) {
        const mine_text word = text_take(&rest, ' ');
        if (column && column + 1 + word.length > WIDTH) {
            mine_write_char(output, '\n');
            column = 0;
        }
        mine_write_string(output, column ? " " : margin);
        mine_write_printable(output, word);
        column += (column ? 1 : strlen(margin)) + word.length;
    }
    mine_write_char(output, '\n');
}

static void write_paragraphs(const mine_advice *advice, mine_output *output, bool has_lines)
{
    for (size_t i = 0; i < advice->count; i++) {
        const mine_finding *finding = &advice->findings[i];
        prose head = {0};
        prose gains = {0};
        prose_add(&head, "%zu. %s", i + 1, finding->title);
        prose_add(&gains, "%s %s: %s points of hits, %s of bytes.",
                  mine_finding_name(finding->kind), finding->subject,
                  label_points(finding->hit_gain).text, label_points(finding->byte_gain).text);
        mine_write_string(output, i ? "\n" : "");
        write_wrapped(output, has_lines ? "# " : "", head.text);
        write_wrapped(output, has_lines ? "#    " : "   ", gains.text);
        write_wrapped(output, has_lines ? "#    " : "   ", finding->advice);
        mine_write_string(output, finding->lines);
    }
}

/* A parameter's name may start like a spreadsheet's formula. */
static void write_subject(mine_table *table, mine_text subject)
{
    if (starts_formula(subject)) {
        table_add_part(table, mine_text_of(label_printf("%%%02X", subject.data[0]).text));
        subject = text_from(subject, 1);
    }
    mine_table_text(table, subject);
}

bool mine_advice_write(const mine_advice *advice, mine_output *output, mine_table_format format,
                       mine_error *error)
{
    const bool has_lines = advice->count && advice->findings[0].lines[0];
    if (table_format_for(output, format) == MINE_TABLE_ALIGNED) {
        write_paragraphs(advice, output, has_lines);
        return mine_output_check(output, error);
    }
    mine_table *table =
        mine_table_open(output, format, has_lines ? COLUMNS " lines" : COLUMNS, error);
    for (size_t i = 0; table && i < advice->count; i++) {
        const mine_finding *finding = &advice->findings[i];
        mine_table_string(table, mine_finding_name(finding->kind));
        write_subject(table, mine_text_of(finding->subject));
        mine_table_real(table, finding->hit_gain, 4);
        mine_table_real(table, finding->byte_gain, 4);
        mine_table_string(table, finding->advice);
        if (has_lines)
            mine_table_string(table, finding->lines);
    }
    return table && mine_table_finish(table, error);
}

void mine_advice_summarize(const mine_advice *advice, const mine_runtime *runtime)
{
    prose words = {0};
    prose_add(&words, "%s %s of the requests and %s of the bytes",
              advice->has_verdicts ? "the server logged hits for" : "the replayed cache serves",
              label_percent(advice->hit_ratio).text, label_percent(advice->byte_hit_ratio).text);
    if (advice->passed_share > 0)
        prose_add(&words, "; it passed %s", label_percent(advice->passed_share).text);
    if (advice->crawler_share > 0)
        prose_add(&words, "; crawlers made %s", label_percent(advice->crawler_share).text);
    mine_note(runtime, MINE_SUMMARY, "%s", words.text);
    mine_note(runtime,
              advice->has_verdicts && !advice->inferred.known ? MINE_WARNING : MINE_SUMMARY, "%s",
              advice->inferred.summary);
    if (advice->log_format)
        mine_note(runtime, MINE_SUMMARY, "this would show them: %s", advice->log_format);
    if (advice->count == 0)
        mine_note(runtime, MINE_SUMMARY,
                  "nothing to fix%s: no single change gains a point of hits or bytes",
                  advice->inferred.known ? "" : " that this log can show");
}
