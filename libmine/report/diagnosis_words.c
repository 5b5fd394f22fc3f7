#include "report/diagnosis_words.h"

#include <math.h>

#include "base/text.h"
#include "log/private_url.h"
#include "log/url.h"
#include "report/breakdown.h"

#define BAR_WIDTH 30
#define LEAST_SHOWN 0.005
#define TERMINAL_GROUPS 4
#define TERMINAL_URLS 3 /* By requests, and as many by bytes. */
#define TERMINAL_LINES 12

prose say_overview(const log_overview *overview)
{
    prose words = {0};
    const mine_label first = mine_format_time(overview->first);
    const mine_label last = mine_format_time(overview->last);
    prose_add(&words, "%s request%s for %s, from %.10s %.5s to %.10s %.5s UTC.",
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

/* cacheadvise gives some subjects as a bare number of seconds or of bytes. */
static bool say_inferred(prose *words, const report_change *change)
{
    mine_error ignored;
    double value;
    if (!mine_parse_real(mine_text_of(change->subject), &value, &ignored) || value < 0 ||
        value >= 0x1p62)
        return false;
    if (strcmp(change->kind, "size") == 0)
        prose_add(words, "Make the cache larger than %s", label_size((uint64_t)value).text);
    else if (strcmp(change->kind, "ttl") == 0 && value < 0x1p40)
        prose_add(words, "Keep copies fresh for longer than %s",
                  mine_format_duration((mine_time)(value * MINE_SECOND)).text);
    else if (strcmp(change->kind, "inactive") == 0 && value < 0x1p40)
        prose_add(words, "Keep idle copies for longer than %s",
                  mine_format_duration((mine_time)(value * MINE_SECOND)).text);
    return words->text[0] != '\0';
}

prose say_change(const report_change *change)
{
    static const struct {
        const char *kind, *before, *after; /* With no `after`, the subject is not shown. */
    } titles[] = {
        {"parameter", "Leave ", " out of the cache key"},
        {"parameter_order", "Sort the query parameters of ", ""},
        {"hosts", "Share one copy among ", ""},
        {"crawler", "Rein in the crawler ", ""},
        {"purge", "Stop emptying the cache", NULL},
        {"never_stored", "Let the cache store ", ""},
        {"ranges", "Cache the ranges of ", ""},
        {"stampede", "Fetch once for requests that come together: ", ""},
        {"status", "Cache the replies with status ", ""},
        {"varies", "Stop keeping a copy for each ", ""},
        {"settings", "Tune the settings of ", ""},
    };
    prose words = {0};
    for (size_t i = 0; i < COUNT_OF(titles); i++)
        if (strcmp(change->kind, titles[i].kind) == 0)
            prose_add(&words, "%s%s%s", titles[i].before, titles[i].after ? change->subject : "",
                      titles[i].after ? titles[i].after : "");
    if (!words.text[0] && !say_inferred(&words, change))
        prose_add(&words, "%s: %s", change->kind, change->subject);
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
              say_change(change).text, label_points(change->gain[GOAL_HITS]).text,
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
    if (diagnosis->enough_bytes)
        mine_note(runtime, MINE_SUMMARY, "A cache of %s is enough. %s",
                  mine_format_size(diagnosis->enough_bytes).text, diagnosis->enough.text);
    if (diagnosis->causes.count)
        tell_causes(diagnosis, runtime);
    if (diagnosis->costly_count)
        mine_note(runtime, MINE_SUMMARY, "What costs the origin most:");
    for (size_t i = 0; i < diagnosis->costly_count; i++) {
        const mine_costly_url *url = &diagnosis->costly[i];
        if (i % (MINE_COSTLY_URLS / 2) < TERMINAL_URLS)
            mine_note(runtime, MINE_SUMMARY, "  %9s request%s %7s  %s",
                      mine_format_count(url->requests).text, url->requests == 1 ? " " : "s",
                      label_size(url->bytes).text, say_costly_url(url).text);
    }
}
