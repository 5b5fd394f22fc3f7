/* What every tool does the same way: options, messages, inputs, outputs and the exit status.
 *
 *     tool_state tool;
 *     tool_start(&tool, "name", "[OPTION]... [LOG]...", "What it does.", "name access.log");
 *     TOOL_OPTIONS(&tool, "Options", OPTION_FLAG(...), ...);
 *     return tool_finish(&tool, tool_parse(&tool, argc, argv) && run(&tool));
 */
#ifndef TOOLS_TOOL_H
#define TOOLS_TOOL_H

#include <mine/files.h>

#include "options.h"
#include "progress.h"

#define TOOL_OUTPUT_LIMIT 8

typedef struct {
    const char *name, *synopsis, *purpose, *example;
    tool_option options[OPTION_LIMIT];
    size_t option_count;

    const char *const *operands;
    size_t operand_count;
    const char *output_path; /* From -o, or NULL. */
    bool quiet, force, wants_help, wants_version;

    /* What tells an earlier output from a file that must not be replaced. */
    mine_file_kind writes; /* What tool_output is. */
    bool reads_traces;
    const mine_reader_options *reading; /* NULL if the tool reads no logs. */
    const char *rejects_path;

    mine_runtime runtime;
    mine_error error;
    progress_bar bar;
    mine_inputs *inputs;
    mine_output *outputs[TOOL_OUTPUT_LIMIT];
    size_t output_count;
} tool_state;

/* `example` is one command line: it is shown in the help, and to someone who gave no input. */
void tool_start(tool_state *tool, const char *name, const char *synopsis, const char *purpose,
                const char *example);

void tool_add_options(tool_state *tool, const char *heading, const tool_option *options,
                      size_t count);
#define TOOL_OPTIONS(tool, heading, ...)                                                           \
    do {                                                                                           \
        const tool_option rows_[] = {__VA_ARGS__};                                                 \
        tool_add_options((tool), (heading), rows_, sizeof rows_ / sizeof rows_[0]);                \
    } while (0)

/* Options that mean the same in every tool that has them. */
void tool_offer_threads(tool_state *tool);
void tool_offer_seed(tool_state *tool, uint64_t *seed);              /* Sets the default, 1. */
void tool_offer_format(tool_state *tool, mine_table_format *format); /* Sets MINE_TABLE_AUTO. */
void tool_offer_models(tool_state *tool, option_list *paths);

/* Adds -o, --force, --quiet, --help and --version, then parses. It exits after the help or the
 * version. */
bool tool_parse(tool_state *tool, int argc, char **argv);
bool tool_was_given(const tool_state *tool, const char *option);

/* The operands, or standard input unless that is a terminal. The tool frees them. */
mine_inputs *tool_inputs(tool_state *tool);
/* Opens `path` (NULL for standard output). tool_finish commits it, if all went well. Open outputs
 * before long work, so that a bad path fails early. An input or a log is refused. */
mine_output *tool_open(tool_state *tool, const char *path);
/* The same, for an output that may replace an earlier file of its `kind`. */
mine_output *tool_open_as(tool_state *tool, const char *path, mine_file_kind kind);
/* The output of -o, or standard output. */
mine_output *tool_output(tool_state *tool);
/* The same, but a terminal is refused. */
mine_output *tool_binary_output(tool_state *tool);

/* Commits the outputs or prints tool->error, frees what the tool holds, and returns the status. */
int tool_finish(tool_state *tool, bool ok);

#endif
