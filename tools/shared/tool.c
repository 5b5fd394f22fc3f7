#include "tool.h"

#include <assert.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "guard.h"
#include "startup.h"

#define THREAD_LIMIT 1024

static void print_note(void *listener, mine_level level, const char *line)
{
    tool_state *tool = listener;
    if (level == MINE_SUMMARY && tool->quiet)
        return;
    progress_erase(&tool->bar);
    fprintf(stderr, "%s: %s%s\n", tool->name, level == MINE_WARNING ? "warning: " : "", line);
}

static void draw_progress(void *listener, const char *stage, const char *unit, uint64_t done,
                          uint64_t total)
{
    tool_state *tool = listener;
    progress_update(&tool->bar, stage, unit, done, total);
}

void tool_start(tool_state *tool, const char *name, const char *synopsis, const char *purpose,
                const char *example)
{
    startup_finish();
    *tool = (tool_state){.name = name,
                         .synopsis = synopsis,
                         .purpose = purpose,
                         .example = example,
                         .runtime = {.note = print_note, .listener = tool}};
    /* A file-size limit then shows as a failed write, which gets a message. */
    signal(SIGXFSZ, SIG_IGN);
}

void tool_add_options(tool_state *tool, const char *heading, const tool_option *options,
                      size_t count)
{
    assert(tool->option_count + count <= OPTION_LIMIT);
    for (size_t i = 0; i < count; i++) {
        tool->options[tool->option_count] = options[i];
        tool->options[tool->option_count++].heading = heading;
    }
}

static const tool_option *find_option(const tool_state *tool, const char *name)
{
    for (size_t i = 0; i < tool->option_count; i++)
        if (strcmp(tool->options[i].name, name) == 0)
            return &tool->options[i];
    return NULL;
}

void tool_offer_threads(tool_state *tool)
{
    if (find_option(tool, "threads"))
        return;
    TOOL_OPTIONS(tool, GENERAL_OPTIONS,
                 OPTION_COUNT("threads", 0, &tool->runtime.threads, 1, THREAD_LIMIT,
                              "use N threads (default: one a core)"));
}

void tool_offer_seed(tool_state *tool, uint64_t *seed)
{
    *seed = 1;
    TOOL_OPTIONS(tool, GENERAL_OPTIONS,
                 OPTION_BIG_COUNT("seed", 0, seed, 0, (double)UINT64_MAX,
                                  "seed the random numbers (default 1)"));
}

void tool_offer_format(tool_state *tool, mine_table_format *format)
{
    *format = MINE_TABLE_AUTO;
    TOOL_OPTIONS(
        tool, GENERAL_OPTIONS,
        OPTION_CHOICE("format", 0, "table|tsv|json", format,
                      "aligned text, TSV or JSON (default: a table on a terminal, TSV elsewhere)"));
    tool->options[tool->option_count - 1].alias = "text";
}

void tool_offer_models(tool_state *tool, option_list *paths)
{
    paths->count = 0;
    TOOL_OPTIONS(tool, "Options",
                 OPTION_LIST("model", 'm', "FILE", paths,
                             "use this model; if repeated, a later file's sections win"));
}

bool tool_parse(tool_state *tool, int argc, char **argv)
{
    TOOL_OPTIONS(tool, GENERAL_OPTIONS,
                 OPTION_STRING("output", 'o', "FILE", &tool->output_path,
                               "write to FILE, whole or not at all"),
                 OPTION_FLAG("force", 0, &tool->force, "write even over a log or an input"),
                 OPTION_FLAG("quiet", 'q', &tool->quiet, "print no summary and no progress"),
                 OPTION_FLAG("help", 'h', &tool->wants_help, "print this help"),
                 OPTION_FLAG("version", 'V', &tool->wants_version, "print the version"));
    const int first = options_parse(tool->options, tool->option_count, argc, argv, &tool->error);
    if (tool->wants_help) {
        printf("Usage: %s %s\n%s\n", tool->name, tool->synopsis, tool->purpose);
        options_print_help(tool->options, tool->option_count);
        printf("\nExample:\n  %s\n\nSee %s(1) for more.\n", tool->example, tool->name);
    } else if (tool->wants_version) {
        printf("%s (libmine) %s\n", tool->name, mine_version());
    }
    if (tool->wants_help || tool->wants_version)
        exit(fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE);
    if (first < 0)
        return false;
    tool->operands = (const char *const *)argv + first;
    tool->operand_count = (size_t)(argc - first);
    if (!tool->quiet && isatty(STDERR_FILENO))
        tool->runtime.progress = draw_progress;
    return true;
}

bool tool_was_given(const tool_state *tool, const char *option)
{
    const tool_option *found = find_option(tool, option);
    return found && found->given;
}

mine_inputs *tool_inputs(tool_state *tool)
{
    if (tool->operand_count == 0 && isatty(STDIN_FILENO))
        mine_error_set(&tool->error, MINE_BAD_USAGE,
                       "no input: name a file or pipe one in, as in: %s", tool->example);
    else if (!tool->inputs)
        tool->inputs = mine_inputs_new(tool->operands, tool->operand_count, &tool->error);
    return tool->inputs;
}

mine_output *tool_open_as(tool_state *tool, const char *path, mine_file_kind kind)
{
    assert(tool->output_count < TOOL_OUTPUT_LIMIT);
    if (!guard_output(tool, path, kind))
        return NULL;
    mine_output *output = mine_output_open(path, &tool->error);
    if (output)
        tool->outputs[tool->output_count++] = output;
    return output;
}

mine_output *tool_open(tool_state *tool, const char *path)
{
    return tool_open_as(tool, path, MINE_FILE_OTHER);
}

mine_output *tool_output(tool_state *tool)
{
    return tool_open_as(tool, tool->output_path, tool->writes);
}

mine_output *tool_binary_output(tool_state *tool)
{
    mine_output *output = tool_output(tool);
    if (!output || !mine_output_is_terminal(output))
        return output;
    mine_error_set(&tool->error, MINE_BAD_USAGE,
                   "the output is not for a terminal: add -o FILE, as in: %s", tool->example);
    return NULL;
}

int tool_finish(tool_state *tool, bool ok)
{
    progress_erase(&tool->bar);
    for (size_t i = 0; i < tool->output_count; i++)
        ok = ok && mine_output_check(tool->outputs[i], &tool->error);
    for (size_t i = 0; i < tool->output_count; i++) {
        ok = ok && mine_output_commit(tool->outputs[i], &tool->error);
        mine_output_close(tool->outputs[i]);
    }
    mine_inputs_free(tool->inputs);
    if (ok || tool->error.status == MINE_CLOSED_PIPE)
        return 0;
    fprintf(stderr, "%s: %s\n", tool->name, tool->error.message);
    if (tool->error.status != MINE_BAD_USAGE)
        return 1;
    fprintf(stderr, "Try '%s --help'.\n", tool->name);
    return 2;
}
