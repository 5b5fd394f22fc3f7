#include "report/diagnosis.h"

#include <math.h>

#include "base/text.h"

static const char *keep(report_diagnosis *diagnosis, mine_text text, mine_error *error)
{
    const uint32_t id = mine_strings_add(diagnosis->strings, text, error);
    return id == MINE_NONE ? NULL : mine_strings_get(diagnosis->strings, id).data;
}

bool diagnosis_add_change(report_diagnosis *diagnosis, report_change change, mine_error *error)
{
    const char **const texts[] = {&change.title, &change.advice, &change.lines};
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        if (!(*texts[i] = keep(diagnosis, mine_text_of(*texts[i]), error)))
            return false;
    if (!ARRAY_PUSH(&diagnosis->changes, change, error))
        return false;
    diagnosis->is_advised = true;
    report_change *place = &diagnosis->changes.items[diagnosis->changes.count - 1];
    for (; place > diagnosis->changes.items && place[-1].gain[GOAL_HITS] < change.gain[GOAL_HITS];
         place--)
        *place = place[-1];
    *place = change;
    return true;
}

static bool add_cause(report_diagnosis *diagnosis, mine_text policy, mine_text group, cause_row row,
                      mine_error *error)
{
    row.policy = mine_strings_add(diagnosis->strings, policy, error);
    row.group = mine_strings_add(diagnosis->strings, group, error);
    return row.policy != MINE_NONE && row.group != MINE_NONE &&
           ARRAY_PUSH(&diagnosis->causes, row, error);
}

bool diagnosis_add_explanation(report_diagnosis *diagnosis, const mine_explanation *explanation,
                               mine_error *error)
{
    const bool is_first = diagnosis->causes.count == 0;
    for (size_t i = 0; i < explanation->count; i++) {
        const mine_explained *row = &explanation->rows[i];
        if (!add_cause(diagnosis, mine_text_of(row->policy), mine_text_of(row->group),
                       (cause_row){.cache_bytes = row->cache_bytes,
                                   .cause = row->cause,
                                   .amount = {row->requests, row->bytes}},
                       error))
            return false;
    }
    for (size_t i = 0; is_first && i < explanation->costly_count; i++) {
        mine_costly_url *url = &diagnosis->costly[diagnosis->costly_count++];
        *url = explanation->costly[i];
        if (!(url->name = keep(diagnosis, mine_text_of(url->name), error)))
            return false;
    }
    return true;
}

static bool read_optional_text(report_diagnosis *diagnosis, const table_sheet *sheet,
                               const char *column, const char **kept, mine_error *error)
{
    mine_text text = TEXT("");
    return (!sheet_has(sheet, column) || sheet_text(sheet, column, &text, error)) &&
           (*kept = keep(diagnosis, text, error));
}

/* TSV has their line ends as %0A. They hold no other "%". */
static bool read_lines(report_diagnosis *diagnosis, const table_sheet *sheet, const char **lines,
                       mine_error *error)
{
    if (!read_optional_text(diagnosis, sheet, "lines", lines, error))
        return false;
    char *buffer = NEW(char, strlen(*lines), error);
    *lines = buffer ? keep(diagnosis, text_percent_decode(mine_text_of(*lines), '+', buffer), error)
                    : NULL;
    free(buffer);
    return *lines != NULL;
}

bool diagnosis_read_change(report_diagnosis *diagnosis, const table_sheet *sheet, mine_error *error)
{
    mine_text kind;
    const char *subject;
    if (!sheet_text(sheet, "kind", &kind, error) ||
        !read_optional_text(diagnosis, sheet, "subject", &subject, error))
        return false;
    prose title = {0};
    prose_add(&title, "%.*s: %s", MINE_TEXT_ARGS(text_head(kind, 80)), subject);
    report_change change = {.title = title.text, .gain = {NAN, NAN}};
    return read_optional_text(diagnosis, sheet, "advice", &change.advice, error) &&
           read_lines(diagnosis, sheet, &change.lines, error) &&
           sheet_optional_real(sheet, "hit_gain", -1, 1, &change.gain[GOAL_HITS], error) &&
           sheet_optional_real(sheet, "byte_gain", -1, 1, &change.gain[GOAL_BYTES], error) &&
           diagnosis_add_change(diagnosis, change, error);
}

bool diagnosis_read_cause(report_diagnosis *diagnosis, const table_sheet *sheet, mine_error *error)
{
    mine_text policy;
    mine_text group;
    mine_text cause;
    cause_row row = {.cache_bytes = MINE_UNLIMITED};
    if (!sheet_text(sheet, "policy", &policy, error) ||
        !sheet_text(sheet, "group", &group, error) || !sheet_text(sheet, "cause", &cause, error) ||
        !sheet_optional_count(sheet, "cache_bytes", &row.cache_bytes, error) ||
        !sheet_count(sheet, "requests", &row.amount[GOAL_HITS], error) ||
        !sheet_count(sheet, "bytes", &row.amount[GOAL_BYTES], error))
        return false;
    for (; row.cause < MINE_FATES; row.cause++)
        if (text_is(cause, mine_fate_name(row.cause)))
            return add_cause(diagnosis, policy, group, row, error);
    return MINE_FAIL(error, MINE_BAD_INPUT,
                     "'%.*s' is not a cause that cachereplay --explain gives",
                     MINE_TEXT_ARGS(text_head(cause, 80)));
}

void diagnosis_clear(report_diagnosis *diagnosis)
{
    mine_strings_free(diagnosis->strings);
    free(diagnosis->changes.items);
    free(diagnosis->causes.items);
}
