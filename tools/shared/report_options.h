/* What the tools that write a report share. */
#ifndef TOOLS_REPORT_OPTIONS_H
#define TOOLS_REPORT_OPTIONS_H

#include <mine/report.h>

#include "tool.h"

typedef struct {
    mine_report_options options;
    mine_output *output;
    const char *path;     /* NULL for standard output. */
    mine_label free_name; /* Holds the path, if the tool chose it. */
} report_settings;

/* Sets the defaults and adds the options. */
void report_offer(tool_state *tool, report_settings *settings);
/* Fails, saying what to type, if the first of the tool's inputs is a plain trace. */
bool report_refuse_plain_trace(tool_state *tool);
/* Opens the output. In place of a terminal it takes report.html, or a name like it that is free. */
bool report_open(tool_state *tool, report_settings *settings);
bool report_write(tool_state *tool, const report_settings *settings, const mine_report *report);

#endif
