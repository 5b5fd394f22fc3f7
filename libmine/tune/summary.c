#include "tune/summary.h"

#include <math.h>
#include <string.h>

#include "cache/server/server.h"
#include "replay/workload.h"
#include "tune/facts.h"

#define LINE_WIDTH 78
/* With fewer scored requests, a ratio is uncertain by more than about two points. */
#define FEW_REQUESTS 500
/* A model that is further than this from the logged hit ratio lacks something that matters. */
#define WIDEST_GAP 0.05
#define REMOVE_OLD_RULE "Remove your present size rule, or it will still keep objects out."

static const char *const victims[] = {
    [MINE_HARM_RANGES] = "the log's large ranges",
    [MINE_HARM_SLOW_DOWNLOADS] = "the log's slow large downloads",
    [MINE_HARM_QUEUES] = "requests that wait for proxy_cache_lock",
};

static const char *goal_name(const mine_tuning *tuning)
{
    return tuning->goal == MINE_GOAL_BYTES ? "bytes" : "hits";
}

static mine_label hit_percent(const mine_tally *tally)
{
    return label_percent(ratio_of(tally->hits, tally->requests));
}

static mine_label byte_percent(const mine_tally *tally)
{
    return label_percent(ratio_of(tally->hit_bytes, tally->bytes));
}

static bool everything_fits(const mine_tuning *tuning)
{
    return tuning->facts.cache_bytes >= tuning->everything_bytes;
}

static bool keeps_harmful_rule(const mine_tuning *tuning)
{
    const mine_server_settings *tuned = &tuning->tuned;
    return tuning->harm != MINE_HARM_NONE &&
           (tuned->ladder || tuned->admit ||
            (tuned->max_object && tuned->max_object == tuning->present.max_object &&
             tuned->max_object < tuning->facts.cache_bytes / 2));
}

/* A file cannot switch off a rule of the user's. Squid's line takes the place of theirs. */
static bool replaces_a_size_rule(const mine_tuning *tuning)
{
    const mine_server_settings *present = &tuning->present, *tuned = &tuning->tuned;
    const bool lifts_limit =
        present->max_object && (!tuned->max_object || tuned->max_object > present->max_object);
    return present->server != MINE_SQUID && tuning->verdict != MINE_TUNE_UNCONFIRMED &&
           (lifts_limit || (present->ladder && present->ladder != tuned->ladder) ||
            (present->admit && present->admit != tuned->admit));
}

/* Where everything fits, no size rule was wanted. */
static bool misses_a_size_rule(const mine_tuning *tuning)
{
    return tuning->harm != MINE_HARM_NONE && !everything_fits(tuning) &&
           !keeps_harmful_rule(tuning);
}

static const char *omission_of(const mine_tuning *tuning)
{
    return tuning->tuned.max_object ? "A size rule is left out, except for what can hardly fit"
                                    : "A size rule is left out";
}

static void add_count(prose *words, uint64_t count, const char *one, const char *many)
{
    prose_add(words, "%s %s", mine_format_count(count).text, count == 1 ? one : many);
}

static void add_lifetime(prose *words, const mine_tuning *tuning)
{
    if (tuning->facts.ttl == MINE_FOREVER)
        prose_add(words, "content that never expires");
    else
        prose_add(words, "content that expires after %s",
                  mine_format_duration(tuning->facts.ttl).text);
}

prose summary_for_configuration(const mine_tuning *tuning, bool size_was_given)
{
    prose words = {""};
    prose_add(&words, "%s\nTuned for %s, with %s and ", mine_server_format(&tuning->tuned).text,
              goal_name(tuning), label_size(tuning->facts.cache_bytes).text);
    add_lifetime(&words, tuning);
    prose_add(&words, ".\nOn the second half of the log: %s of requests hit, and %s of bytes.\n",
              hit_percent(&tuning->tuned_tally).text, byte_percent(&tuning->tuned_tally).text);
    if (tuning->verdict == MINE_TUNE_KEEP)
        prose_add(&words, "These are the present settings: keep what you have.");
    else
        prose_add(&words, "With the present settings: %s and %s.",
                  hit_percent(&tuning->present_tally).text,
                  byte_percent(&tuning->present_tally).text);
    if (tuning->verdict == MINE_TUNE_UNCONFIRMED)
        prose_add(&words, "\nThat is no gain, so keep what you have.");
    if (misses_a_size_rule(tuning))
        prose_add(&words, "\n%s:\nit would hurt %s.", omission_of(tuning), victims[tuning->harm]);
    /* These get paragraphs of their own, since the report leaves out the first. */
    if (replaces_a_size_rule(tuning))
        prose_add(&words, "\n\n" REMOVE_OLD_RULE);
    if (!size_was_given)
        prose_add(
            &words,
            "\n\nIf your cache is larger, keep its size: this one is only enough for the log.");
    return words;
}

static void write_paragraph(mine_output *output, const prose *words)
{
    size_t column = 0;
    for (const char *word = words->text; *word; word += *word == ' ') {
        const size_t length = strcspn(word, " ");
        if (column > 0) {
            column = column + 1 + length > LINE_WIDTH ? 0 : column + 1;
            mine_write_char(output, column ? ' ' : '\n');
        }
        mine_write(output, (mine_text){word, length});
        column += length;
        word += length;
    }
    mine_write_char(output, '\n');
}

static void write_ratios(mine_output *output, const mine_tally *tally, const char *role,
                         const char *name)
{
    mine_writef(output, "%7s %7s  %s%s\n", hit_percent(tally).text, byte_percent(tally).text, role,
                name);
}

/* A size of 0 stands for no rule. */
static const char *value_text(const mine_tune_step *step, const mine_label *value)
{
    return strcmp(value->text, "0") == 0 && strcmp(step->key, "nuke_limit") != 0 ? "none"
                                                                                 : value->text;
}

static void write_table(const mine_tuning *tuning, mine_output *output)
{
    mine_writef(output, "\n%7s %7s\n", "hits", "bytes");
    if (tuning->logged_tally.requests)
        write_ratios(output, &tuning->logged_tally, "what the server logged", "");
    write_ratios(output, &tuning->present_tally,
                 "now: ", mine_server_format(&tuning->present).text);
    for (const mine_tune_step *step = tuning->steps; step < tuning->steps + tuning->step_count;
         step++)
        mine_writef(output, "%+6.1f  %+6.1f     %s from %s to %s\n", 100 * step->hit_gain,
                    100 * step->byte_gain, step->key, value_text(step, &step->from),
                    value_text(step, &step->to));
    write_ratios(output, &tuning->tuned_tally, "tuned: ", mine_server_format(&tuning->tuned).text);
    if (tuning->bound_tally.requests) {
        write_ratios(output, &tuning->forecast_tally, "forecast",
                     ", a policy that needs code, under the same overheads");
        write_ratios(output, &tuning->bound_tally, "the bound", " (pfoo-l), which sees the future");
    }
    mine_write_char(output, '\n');
}

static void add_verdict(prose *words, const mine_tuning *tuning)
{
    if (tuning->verdict == MINE_TUNE_KEEP)
        prose_add(words, "At this size, keep what you have: no other settings are clearly better.");
    else if (tuning->verdict == MINE_TUNE_UNCONFIRMED)
        prose_add(words, "The second half shows no gain, so keep what you have.");
    else if (tuning->verdict == MINE_TUNE_REPAIRS)
        prose_add(words,
                  "Use the tuned settings. They gain no %s, but they leave room for every fetch.",
                  goal_name(tuning));
    else
        prose_add(words, "Use the tuned settings.");
    if (replaces_a_size_rule(tuning))
        prose_add(words, " " REMOVE_OLD_RULE);
    if (tuning->present_tally.failed_fetches || tuning->tuned_tally.failed_fetches) {
        prose_add(words, " Failed fetches, which cut downloads short: %s now, and %s tuned.",
                  mine_format_count(tuning->present_tally.failed_fetches).text,
                  mine_format_count(tuning->tuned_tally.failed_fetches).text);
    }
    if (tuning->bound_tally.requests && tuning->tuned_tally.hits > tuning->bound_tally.hits)
        prose_add(words, " The server passes the bound by %s.",
                  tuning->present.server == MINE_VARNISH
                      ? "serving stale copies in their grace"
                      : "overrunning its size between evictions");
}

static void add_sampling(prose *words, const mine_tuning *tuning)
{
    const mine_tally *now = &tuning->present_tally, *tuned = &tuning->tuned_tally;
    const double hits = ratio_of(MAX(now->hits_error, tuned->hits_error), now->requests);
    const double bytes = ratio_of(MAX(now->hit_bytes_error, tuned->hit_bytes_error), now->bytes);
    if (hits > 0)
        prose_add(words,
                  " The ratios come from a sample, and may be off by %.1f points of hits and %.1f "
                  "of bytes.",
                  100 * hits, 100 * bytes);
}

static void add_gap(prose *words, const mine_tuning *tuning)
{
    const mine_tally *logged = &tuning->logged_tally, *model = &tuning->present_tally;
    const double gap =
        ratio_of(model->hits, model->requests) - ratio_of(logged->hits, logged->requests);
    if (logged->requests < FEW_REQUESTS || fabs(gap) <= WIDEST_GAP)
        return;
    prose_add(words, " But the server logged %.1f points %s hits than the model of it has: ",
              100 * fabs(gap), gap > 0 ? "fewer" : "more");
    prose_add(words, gap > 0 ? "if --current, --size and --ttl are right, the cause is no setting "
                               "that is tuned here. cacheadvise looks for it."
                             : "check --current, --size and --ttl.");
}

static void add_size(prose *words, const mine_tuning *tuning)
{
    prose_add(words, "Recommended size: %s. ", mine_format_size(tuning->recommended_bytes).text);
    if (tuning->recommended_bytes >= tuning->everything_bytes)
        prose_add(words, "Everything in the log fits in that.");
    else
        prose_add(words, "More gains little, though everything in the log would take %s.",
                  label_size(tuning->everything_bytes).text);
    if (tuning->facts.cache_bytes <= tuning->recommended_bytes / 2)
        prose_add(words, " To tune for it, give --size %s.",
                  label_size(tuning->recommended_bytes).text);
}

static void add_harm(prose *words, const mine_tuning *tuning)
{
    const bool is_varnish = tuning->present.server == MINE_VARNISH;
    const mine_label large = label_size(LARGE_OBJECT);
    prose_add(words, "%s: ", omission_of(tuning));
    if (tuning->harm == MINE_HARM_RANGES) {
        prose_add(words, "the log has ");
        add_count(words, tuning->facts.large_ranges, "range request", "range requests");
        prose_add(words, " for objects of %s or more, and the origin would have to serve each%s.",
                  large.text, is_varnish ? ", often from its first byte" : "");
    } else if (tuning->harm == MINE_HARM_SLOW_DOWNLOADS) {
        prose_add(words, "the log has ");
        add_count(words, tuning->facts.slow_downloads, "slow download", "slow downloads");
        prose_add(words, " of %s or more, and each would be fetched anew and held in %s.",
                  large.text, is_varnish ? "memory" : "a temporary file");
    } else {
        prose_add(words, "with proxy_cache_lock on, requests for what it keeps out would queue.");
    }
    prose_add(words, " To try one anyway, add --size-rule allow.");
}

bool mine_tuning_write(const mine_tuning *tuning, mine_output *output, mine_error *error)
{
    prose heading = {""}, verdict = {""}, size = {""}, harm = {""};
    prose_add(&heading, "%s with %s and ", mine_server_name(tuning->present.server),
              label_size(tuning->facts.cache_bytes).text);
    add_lifetime(&heading, tuning);
    prose_add(&heading, ", tuned for %s on the first half of the log and scored on the second:",
              goal_name(tuning));
    write_paragraph(output, &heading);
    write_table(tuning, output);
    add_verdict(&verdict, tuning);
    add_sampling(&verdict, tuning);
    add_gap(&verdict, tuning);
    write_paragraph(output, &verdict);
    if (misses_a_size_rule(tuning)) {
        add_harm(&harm, tuning);
        write_paragraph(output, &harm);
    }
    add_size(&size, tuning);
    write_paragraph(output, &size);
    return mine_output_check(output, error);
}

void mine_tuning_warn(const mine_tuning *tuning, const mine_runtime *runtime)
{
    const mine_server server = tuning->present.server;
    const uint64_t size = tuning->facts.cache_bytes, directory = squid_directory_size(size);
    if (tuning->verdict == MINE_TUNE_UNCONFIRMED)
        mine_note(runtime, MINE_WARNING,
                  "the settings that won on the first half of the log gain nothing on the second; "
                  "its traffic changes, so try a longer log before you use them");
    if (tuning->present_tally.requests < FEW_REQUESTS)
        mine_note(runtime, MINE_WARNING, "with only %s scored, the figures are rough",
                  mine_format_count(tuning->present_tally.requests).text);
    if (server != MINE_NGINX && size < MEBIBYTE)
        mine_note(runtime, MINE_WARNING,
                  "%s takes no cache under 1M: the figures are for %s, but the configuration "
                  "asks for 1M",
                  mine_server_name(server), label_size(size).text);
    if (server == MINE_SQUID && size - directory > size / 100)
        mine_note(runtime, MINE_WARNING, "squid takes multiples of 1M, so it uses %s of the %s",
                  label_size(directory).text, label_size(size).text);
    if (keeps_harmful_rule(tuning))
        mine_note(runtime, MINE_WARNING, "the present size rule is kept, but it may hurt %s",
                  victims[tuning->harm]);
}
