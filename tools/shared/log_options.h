/* The options of the tools that hold a whole log, and the stages that they run on it. */
#ifndef TOOLS_LOG_OPTIONS_H
#define TOOLS_LOG_OPTIONS_H

#include <mine/model.h>

#include "reader_options.h"

typedef struct {
    reader_settings reader;
    mine_log_options log; /* Its `reader` is filled from the above. */
    mine_session_options sessions;
    mine_cut until;
    mine_thresholds embedded;
    mine_rule_options rules;
} log_settings;

/* Sets every default, and adds the options for reading logs and cutting sessions. */
void log_offer(tool_state *tool, log_settings *settings);
/* These only add options, so they may come before log_offer, to be listed first. */
void log_offer_views(tool_state *tool, log_settings *settings);
void log_offer_cacheable(tool_state *tool, log_settings *settings); /* Those, and sizes. */
void log_offer_until(tool_state *tool, log_settings *settings);
void log_offer_embedded(tool_state *tool, log_settings *settings);
void log_offer_rules(tool_state *tool, log_settings *settings);

/* Completes `log` from the options that were given. A tool whose replay is logged by default sets
 * `log.cacheable.replay` after log_offer, and nothing else. */
bool log_prepare(tool_state *tool, log_settings *settings);
/* Prepares, reads the tool's inputs, and cuts sessions unless `log.keep` is MINE_KEEP_REPLAY. */
mine_log *log_load(tool_state *tool, log_settings *settings);
/* The page views before --until. */
mine_visits *log_visits(tool_state *tool, const log_settings *settings, const mine_log *log);
/* Both steps, keeping only the views. */
mine_visits *log_load_visits(tool_state *tool, log_settings *settings);

#endif
