#include "report_options.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <mine/trace.h>

void report_offer(tool_state *tool, report_settings *settings)
{
    *settings = (report_settings){.options = mine_report_defaults()};
    TOOL_OPTIONS(tool, "Options",
                 OPTION_STRING("svg", 0, "DIR", &settings->options.svg_directory,
                               "also write each plot into DIR, as an SVG file"),
                 OPTION_STRING("title", 0, "TEXT", &settings->options.title,
                               "head the page with TEXT (default: Cache report)"),
                 OPTION_COUNT("min-clients", 0, &settings->options.min_clients, 1, UINT32_MAX,
                              "list only pages that N different clients fetched (default 5)"));
}

bool report_refuse_plain_trace(tool_state *tool)
{
    mine_input *first = mine_inputs_first(tool->inputs, &tool->error);
    const mine_trace_format format =
        first ? mine_trace_detect(first, &tool->error) : MINE_TRACE_UNKNOWN;
    if (format == MINE_TRACE_UNKNOWN)
        return false;
    return format == MINE_TRACE_LOG ||
           MINE_FAIL(&tool->error, MINE_BAD_INPUT,
                     "%s: a plain trace has no URLs or clients to mine; for a report on it, run "
                     "`cachereplay TRACE | cachereport -o report.html`",
                     mine_input_name(first));
}

bool report_open(tool_state *tool, report_settings *settings)
{
    settings->path = tool->output_path;
    if (!settings->path && isatty(STDOUT_FILENO)) {
        mine_label *name = &settings->free_name;
        struct stat existing;
        *name = (mine_label){"report.html"};
        for (unsigned number = 2; lstat(name->text, &existing) == 0; number++)
            snprintf(name->text, sizeof name->text, "report-%u.html", number);
        settings->path = name->text;
    }
    settings->output = tool_open(tool, settings->path);
    return settings->output != NULL;
}

bool report_write(tool_state *tool, const report_settings *settings, const mine_report *report)
{
    if (!mine_report_write(report, &settings->options, settings->output, &tool->runtime,
                           &tool->error))
        return false;
    if (settings->path && strcmp(settings->path, "-") != 0)
        mine_note(&tool->runtime, MINE_SUMMARY, "wrote %s", settings->path);
    return true;
}
