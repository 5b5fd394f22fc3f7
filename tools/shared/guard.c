#include "guard.h"

#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define STANDARD_INPUT "/dev/stdin"
#define STANDARD_OUTPUT "/dev/stdout"

static bool is_dash(const char *path)
{
    return !path || strcmp(path, "-") == 0;
}

/* Such an output grows in place; any other replaces its file once it is whole. */
static bool is_inherited(const char *path)
{
    return is_dash(path) || strncmp(path, "/dev/std", strlen("/dev/std")) == 0 ||
           strncmp(path, "/dev/fd/", strlen("/dev/fd/")) == 0;
}

static bool names_a_file(const tool_option *option)
{
    return option->given && option->value &&
           (strncmp(option->value, "FILE", strlen("FILE")) == 0 ||
            strcmp(option->value, "LOG") == 0);
}

/* `path` is itself one of the options' values, so only another mention counts. */
static bool mentions(const char *value, const char *path)
{
    return value != path && !is_inherited(value) && mine_same_file(path, value);
}

static bool is_in_an_option(const tool_state *tool, const char *path)
{
    bool found = false;
    for (size_t i = 0; i < tool->option_count; i++) {
        const tool_option *option = &tool->options[i];
        if (names_a_file(option) && option->type == OPTION_IS_STRING)
            found |= mentions(*option->target.string, path);
        if (names_a_file(option) && option->type == OPTION_IS_LIST)
            for (size_t n = 0; n < option->target.list->count; n++)
                found |= mentions(option->target.list->items[n], path);
    }
    return found;
}

static bool is_an_operand(const tool_state *tool, const char *path)
{
    bool found = tool->operand_count == 0 && mine_same_file(path, STANDARD_INPUT);
    for (size_t i = 0; i < tool->operand_count; i++)
        found |=
            mine_same_file(path, is_dash(tool->operands[i]) ? STANDARD_INPUT : tool->operands[i]);
    return found;
}

static bool is_a_log(mine_file_kind kind)
{
    return kind == MINE_FILE_LOG || kind == MINE_FILE_SYNTHETIC_LOG;
}

/* Rejects that are set aside under --log-format may read as a log without it. */
static mine_file_kind kind_of(const tool_state *tool, const char *path, bool for_rejects)
{
    const mine_reader_options plain = mine_reader_defaults();
    mine_reader_options given = tool->reading ? *tool->reading : plain;
    given.strict = false;
    const mine_file_kind kind = mine_file_kind_of(path, &given);
    return is_a_log(kind) || !given.log_format || for_rejects ? kind
                                                              : mine_file_kind_of(path, &plain);
}

/* As access.log is to access.log.1, when it has just been rotated. */
static bool is_stem_of_an_operand(const tool_state *tool, const char *path)
{
    const size_t length = strlen(path);
    for (size_t i = 0; i < tool->operand_count; i++) {
        const char *operand = tool->operands[i];
        if (strncmp(operand, path, length) == 0 && operand[length] &&
            strchr(".-_", operand[length]) && strspn(operand + length + 1, "0123456789") > 0)
            return true;
    }
    return false;
}

/* Streams and traces are also earlier outputs. They are kept where they could be among the inputs,
 * as they are after a glob or in front of a pipe. */
static bool is_like_the_inputs(const tool_state *tool, mine_file_kind kind)
{
    if (tool->operand_count == 0 || is_dash(tool->operands[0]))
        return kind == MINE_FILE_REQUESTS ? tool->reading != NULL : tool->reads_traces;
    return kind_of(tool, tool->operands[0], false) == kind;
}

/* Why the file that is there must stay, or NULL. */
static const char *reason_to_keep(const tool_state *tool, const char *path, mine_file_kind written)
{
    const mine_file_kind kind = kind_of(tool, path, path == tool->rejects_path);
    if (kind == written)
        return NULL;
    switch (kind) {
    case MINE_FILE_LOG:
    case MINE_FILE_SYNTHETIC_LOG:
    case MINE_FILE_BARE_LOG:
        return "reads as a server's log";
    case MINE_FILE_UNREADABLE:
        return "cannot be read to its end, and may be a log";
    case MINE_FILE_EMPTY:
        return is_stem_of_an_operand(tool, path) ? "looks like a log that was just rotated" : NULL;
    case MINE_FILE_REQUESTS:
        return is_like_the_inputs(tool, kind) ? "holds requests, as the input does" : NULL;
    case MINE_FILE_TRACE:
        return tool->reads_traces && is_like_the_inputs(tool, kind)
                   ? "holds a trace, as the input does"
                   : NULL;
    case MINE_FILE_OTHER:
        break;
    }
    return NULL;
}

static bool reads_a_pipe(const tool_state *tool)
{
    struct stat status;
    bool found = tool->operand_count == 0;
    for (size_t i = 0; i < tool->operand_count; i++)
        found |= is_dash(tool->operands[i]) ||
                 (stat(tool->operands[i], &status) == 0 && S_ISFIFO(status.st_mode));
    return found && !(tool->operand_count == 0 && fstat(STDIN_FILENO, &status) == 0 &&
                      S_ISREG(status.st_mode));
}

static bool starts_as_the_input(tool_state *tool, const char *path)
{
    mine_error ignored;
    mine_text piped;
    mine_text stored;
    mine_input *input = tool_inputs(tool) ? mine_inputs_first(tool->inputs, &tool->error) : NULL;
    mine_input *file = mine_input_open(path, &ignored);
    const bool same = input && file && mine_input_peek(input, &piped, &tool->error) &&
                      mine_input_peek(file, &stored, &ignored) && piped.length > 0 &&
                      memcmp(piped.data, stored.data,
                             piped.length < stored.length ? piped.length : stored.length) == 0;
    mine_input_close(file);
    return same;
}

/* Why standard output may not go where it does, or NULL. `cat a.log | logparse >> a.log` would feed
 * on its own output, and `1<> a.log` writes over the start. A script's transcript may quote a few
 * lines of a log, so only a file of little else counts. */
static const char *reason_not_to_add(tool_state *tool)
{
    struct stat status;
    if (fstat(STDOUT_FILENO, &status) != 0 || !S_ISREG(status.st_mode) || status.st_size == 0)
        return NULL;
    const bool appends = fcntl(STDOUT_FILENO, F_GETFL) & O_APPEND;
    if (appends ? !tool->reading || !reads_a_pipe(tool) : lseek(STDOUT_FILENO, 0, SEEK_CUR) != 0)
        return NULL;
    mine_reader_options reading = tool->reading ? *tool->reading : mine_reader_defaults();
    reading.strict = true;
    const mine_file_kind kind = mine_file_kind_of(STANDARD_OUTPUT, &reading);
    if (is_a_log(kind))
        return appends ? "is a log, and may be the same file as what is piped in"
                       : "would write over a log";
    return appends && kind == MINE_FILE_REQUESTS && starts_as_the_input(tool, STANDARD_OUTPUT)
               ? "looks like the same file as what is piped in"
               : NULL;
}

bool guard_output(tool_state *tool, const char *path, mine_file_kind kind)
{
    const char *file = is_dash(path) ? STANDARD_OUTPUT : path;
    const bool replaces = !is_inherited(path);
    const bool is_read = !(replaces && tool->force) && is_an_operand(tool, file);
    if (is_read || is_in_an_option(tool, file))
        return MINE_FAIL(&tool->error, MINE_BAD_USAGE,
                         "%s: an output may not be the same file as an input or another output",
                         is_dash(path) ? "standard output" : path);
    if (tool->force)
        return true;
    const char *reason =
        !replaces && mine_same_file(file, STANDARD_OUTPUT) ? reason_not_to_add(tool) : NULL;
    if (reason)
        return MINE_FAIL(&tool->error, MINE_BAD_USAGE,
                         "standard output %s; --force writes there anyway", reason);
    reason = replaces ? reason_to_keep(tool, path, kind) : NULL;
    if (reason)
        return MINE_FAIL(&tool->error, MINE_BAD_USAGE,
                         "%s %s, so it is not replaced; if it came from a pattern such as "
                         "access.log*, name an output before that; --force replaces it anyway",
                         path, reason);
    return true;
}

bool guard_input(tool_state *tool, const char *path)
{
    return tool->force || !(is_in_an_option(tool, path) || mine_same_file(path, STANDARD_OUTPUT)) ||
           MINE_FAIL(&tool->error, MINE_BAD_USAGE,
                     "%s: an output may not be the same file as an input", path);
}
