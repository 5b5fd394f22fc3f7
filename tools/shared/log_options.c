#include "log_options.h"

#define COUNTING "Which requests count"

void log_offer(tool_state *tool, log_settings *settings)
{
    *settings = (log_settings){.log = mine_log_defaults(),
                               .sessions = mine_session_defaults(),
                               .embedded = mine_embedded_defaults(),
                               .rules = mine_rule_defaults()};
    TOOL_OPTIONS(tool, "Sessions",
                 OPTION_DURATION("gap", 0, &settings->sessions.gap,
                                 "a longer silence ends a session (default 30m)"),
                 OPTION_DURATION("max-duration", 0, &settings->sessions.duration,
                                 "the longest session; 0 for no limit (default 1d)"),
                 OPTION_DURATION("burst", 0, &settings->sessions.burst,
                                 "the longest pause while a page loads (default 30s)"),
                 OPTION_CHOICE("client", 0, "address|address+agent", &settings->log.client,
                               "what tells clients apart (default address)"));
    reader_offer(tool, &settings->reader);
    tool_offer_threads(tool);
}

void log_offer_views(tool_state *tool, log_settings *settings)
{
    mine_cacheable *rules = &settings->log.cacheable;
    TOOL_OPTIONS(
        tool, COUNTING,
        OPTION_STRING("methods", 0, "LIST", &rules->methods, "these methods, or all (default GET)"),
        OPTION_STRING("statuses", 0, "LIST", &rules->statuses,
                      "these statuses, or all (default 200; mining adds 206 and 304)"),
        OPTION_CHOICE("dynamic", 0, "drop|keep|strict", &rules->dynamic,
                      "what to do with dynamic URLs; strict also drops assets that have a query "
                      "(default drop)"),
        OPTION_FLAG("drop-crawlers", 0, &settings->log.drop_crawlers,
                    "do not mine crawlers, known by their agent or by asking for robots.txt"));
}

void log_offer_cacheable(tool_state *tool, log_settings *settings)
{
    mine_cacheable *rules = &settings->log.cacheable;
    log_offer_views(tool, settings);
    TOOL_OPTIONS(
        tool, COUNTING,
        OPTION_CHOICE("replay", 0, "classic|logged", &rules->replay,
                      "classic counts whole replies at their URL's largest size, as papers do; "
                      "logged counts the logged bytes, with HEAD, 206 and 304, as a server does"),
        OPTION_SIZE("min-bytes", 0, &rules->min_bytes, "replay no smaller reply (default 1)"),
        OPTION_SIZE("max-bytes", 0, &rules->max_bytes, "replay no larger object"),
        OPTION_FLAG("unit-size", 0, &rules->unit_size,
                    "count every object as one byte, for logs with no sizes"));
}

void log_offer_until(tool_state *tool, log_settings *settings)
{
    TOOL_OPTIONS(tool, "Options",
                 OPTION_CUT("until", 0, &settings->until,
                            "learn only from what comes before this share of the replayed "
                            "requests, or this time"));
}

void log_offer_embedded(tool_state *tool, log_settings *settings)
{
    TOOL_OPTIONS(tool, "Mining",
                 OPTION_COUNT("embed-support", 0, &settings->embedded.support, 1, UINT32_MAX,
                              "an embedded object came with at least N views of its page "
                              "(default 2)"),
                 OPTION_REAL("embed-probability", 0, "P", &settings->embedded.probability, 0, 1,
                             "and with at least this share of them (default 0.1)"));
}

void log_offer_rules(tool_state *tool, log_settings *settings)
{
    mine_rule_options *rules = &settings->rules;
    TOOL_OPTIONS(tool, "Mining",
                 OPTION_COUNT("order", 'n', &rules->order, 1, MINE_ORDER_LIMIT,
                              "a rule looks at up to N pages (default 3)"),
                 OPTION_COUNT("support", 0, &rules->thresholds.support, 1, UINT32_MAX,
                              "a rule came true at least N times (default 2)"),
                 OPTION_REAL("confidence", 0, "P", &rules->thresholds.probability, 0, 1,
                             "and in at least this share of its chances (default 0.05)"));
}

bool log_prepare(tool_state *tool, log_settings *settings)
{
    mine_cacheable *rules = &settings->log.cacheable;
    if (rules->replay == MINE_REPLAY_LOGGED) {
        const mine_cacheable usual = mine_cacheable_defaults(MINE_REPLAY_LOGGED);
        if (!tool_was_given(tool, "methods"))
            rules->methods = usual.methods;
        if (!tool_was_given(tool, "statuses"))
            rules->statuses = usual.statuses;
        if (!tool_was_given(tool, "min-bytes"))
            rules->min_bytes = usual.min_bytes;
    }
    if (!reader_prepare(tool, &settings->reader))
        return false;
    settings->log.reader = settings->reader.options;
    return true;
}

mine_log *log_load(tool_state *tool, log_settings *settings)
{
    if (!log_prepare(tool, settings))
        return NULL;
    settings->log.recut = tool_was_given(tool, "gap") || tool_was_given(tool, "max-duration") ||
                          tool_was_given(tool, "burst");
    mine_inputs *inputs = tool_inputs(tool);
    mine_log *log =
        inputs ? mine_log_read(inputs, &settings->log, &tool->runtime, &tool->error) : NULL;
    if (!log || settings->log.keep == MINE_KEEP_REPLAY ||
        mine_log_cut_sessions(log, &settings->sessions, &tool->runtime, &tool->error))
        return log;
    mine_log_free(log);
    return NULL;
}

mine_visits *log_visits(tool_state *tool, const log_settings *settings, const mine_log *log)
{
    mine_log_check_mining(log, &tool->runtime);
    return mine_visits_new(log, settings->until, &tool->error);
}

mine_visits *log_load_visits(tool_state *tool, log_settings *settings)
{
    mine_log *log = log_load(tool, settings);
    mine_visits *visits = log ? log_visits(tool, settings, log) : NULL;
    mine_log_free(log);
    return visits;
}
