/* The options of every tool that reads logs. */
#ifndef TOOLS_READER_OPTIONS_H
#define TOOLS_READER_OPTIONS_H

#include <mine/reader.h>

#include "tool.h"

typedef struct {
    mine_reader_options options;
    const char *rejects_path;
    const char *shard;
} reader_settings;

/* Sets the defaults and adds the options. */
void reader_offer(tool_state *tool, reader_settings *settings);
/* Adds --shard, after reader_offer. */
void reader_offer_shard(tool_state *tool, reader_settings *settings);
/* After parsing: checks what was typed and completes `settings->options`. */
bool reader_prepare(tool_state *tool, reader_settings *settings);

#endif
