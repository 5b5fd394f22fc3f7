#include "report/diagnosis_words.h"

#include <math.h>

#include "base/text.h"
#include "log/private_url.h"
#include "log/url.h"
#include "report/breakdown.h"

#define BAR_WIDTH 30
#define LEAST_SHOWN 0.005
#define TERMINAL_GROUPS 4
#define TERMINAL_URLS 5
#define TERMINAL_LINES 12

prose say_overview(const log_overview *overview)
{
    prose words = {0};
    const mine_label first = mine_format_time(overview->first);
    const mine_label last = mine_format_time(overview->last);
    prose_add(&words, "%s request%s and %s of replies, from %.10s %.5s to %.10s %.5s UTC.",
              mine_format_count(overview->requests).text, plural(overview->requests),
              label_size(overview->bytes).text, first.text, first.text + 11, last.text,
              last.text + 11);
    if (!isnan(overview->crawler_share))
        prose_add(&words, " Crawlers made %s of them.",
                  label_percent(overview->crawler_share).text);
    return words;
}

prose say_logged_ratios(const log_overview *overview)
{
    prose words = {0};
    if (isnan(overview->logged[GOAL_HITS]))
        return words;
    prose_add(&words, "The server logged hits for %s of requests",
              label_percent(overview->logged[GOAL_HITS]).text);
    if (!isnan(overview->logged[GOAL_BYTES]))
        prose_add(&words, " and %s of bytes", label_percent(overview->logged[GOAL_BYTES]).text);
    prose_add(&words, ".");
    return words;
}

prose say_costly_url(const mine_costly_url *url)
{
    const mine_name name = name_as_shown(mine_text_of(url->name));
    char masked[200];
    prose words = {0};
    prose_add(&words, "%.*s%s", MINE_TEXT_ARGS(text_head(name.host, 100)),
              private_mask_copy(name.url, masked, sizeof masked).data);
    if (url->queries)
        prose_add(&words, " (%s %s)", mine_format_count(url->queries).text,
                  url->queries == 1 ? "query" : "queries");
    return words;
}

static void tell_change(const report_change *change, size_t number, const mine_runtime *runtime)
{
    mine_note(runtime, MINE_SUMMARY, "  %zu. %s: %s points of hits, %s of bytes.", number,
              change->title, label_points(change->gain[GOAL_HITS]).text,
              label_points(change->gain[GOAL_BYTES]).text);
    if (change->advice[0])
        mine_note(runtime, MINE_SUMMARY, "     %s", change->advice);
    size_t shown = 0;
    for (mine_text rest = mine_text_of(change->lines); rest.length;) {
        const mine_text line = text_take(&rest, '\n');
        if (line.length)
            shown++;
        if (shown > TERMINAL_LINES) {
            mine_note(runtime, MINE_SUMMARY, "         # ...the rest is in the report.");
            return;
        }
        if (line.length)
            mine_note(runtime, MINE_SUMMARY, "         %.*s", MINE_TEXT_ARGS(line));
    }
}

static void tell_bar(double share, const char *name, const char *remark,
                     const mine_runtime *runtime)
{
    char bar[BAR_WIDTH + 1] = "";
    memset(bar, '#', (size_t)lround(fmin(share, 1) * BAR_WIDTH));
    mine_note(runtime, MINE_SUMMARY, "  %6s %-*s %s%s%s", label_percent(share).text, BAR_WIDTH, bar,
              name, remark[0] ? ", mostly " : "", remark);
}

static void tell_causes(const report_diagnosis *diagnosis, const mine_runtime *runtime)
{
    const cause_breakdown breakdown = breakdown_of(diagnosis, 0, GOAL_HITS);
    const double total = breakdown.all.total;
    mine_note(runtime, MINE_SUMMARY, "Where the requests go, %s%s:",
              diagnosis->follows_verdicts ? "as the server logged them" : "in a replay of ",
              diagnosis->follows_verdicts ? "" : breakdown.run.text);
    for (size_t i = 0; i < MINE_FATES; i++)
        if (breakdown.all.amount[shown_fates[i]] / total >= LEAST_SHOWN)
            tell_bar(breakdown.all.amount[shown_fates[i]] / total, fate_in_words(shown_fates[i]),
                     "", runtime);
    for (size_t i = 0; breakdown.group_count > 1 && i < MIN(breakdown.group_count, TERMINAL_GROUPS);
         i++) {
        const cause_shares *group = &breakdown.groups[i];
        const double missed = (group->total - group->amount[MINE_FATE_HIT]) / total;
        mine_fate worst = MINE_FATE_FIRST;
        for (mine_fate fate = 0; fate < MINE_FATES; fate++)
            if (fate != MINE_FATE_HIT && group->amount[fate] > group->amount[worst])
                worst = fate;
        if (missed >= LEAST_SHOWN && i == 0)
            mine_note(runtime, MINE_SUMMARY, "Those that are no hits, by group:");
        if (missed >= LEAST_SHOWN)
            tell_bar(missed, group->name, fate_in_words(worst), runtime);
    }
}

void diagnosis_summarize(const report_diagnosis *diagnosis, const mine_runtime *runtime)
{
    if (diagnosis->overview.requests) {
        mine_note(runtime, MINE_SUMMARY, "%s", say_overview(&diagnosis->overview).text);
        const prose logged = say_logged_ratios(&diagnosis->overview);
        if (logged.text[0])
            mine_note(runtime, MINE_SUMMARY, "%s", logged.text);
    }
    if (diagnosis->is_advised)
        mine_note(runtime, MINE_SUMMARY, "%s",
                  diagnosis->changes.count ? "What to change:" : NOTHING_TO_FIX);
    for (size_t i = 0; i < MIN(diagnosis->changes.count, CHANGES_SHOWN); i++)
        tell_change(&diagnosis->changes.items[i], i + 1, runtime);
    if (diagnosis->assumptions.text[0])
        mine_note(runtime, MINE_SUMMARY, "%s", diagnosis->assumptions.text);
    if (diagnosis->log_format)
        mine_note(runtime, MINE_SUMMARY, "         %s", diagnosis->log_format);
    if (diagnosis->enough_bytes)
        mine_note(runtime, MINE_SUMMARY, "A cache of %s is enough. %s",
                  mine_format_size(diagnosis->enough_bytes).text, diagnosis->enough.text);
    if (diagnosis->causes.count)
        tell_causes(diagnosis, runtime);
    if (diagnosis->costly_count)
        mine_note(runtime, MINE_SUMMARY, "What costs the origin most:");
    for (size_t i = 0; i < MIN(diagnosis->costly_count, TERMINAL_URLS); i++) {
        const mine_costly_url *url = &diagnosis->costly[i];
        mine_note(runtime, MINE_SUMMARY, "  %9s request%s %7s  %s",
                  mine_format_count(url->requests).text, url->requests == 1 ? " " : "s",
                  label_size(url->bytes).text, say_costly_url(url).text);
    }
}
