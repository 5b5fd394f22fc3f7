/* Tells what a file holds, by reading its start as a log and as a plain trace. */
#include <mine/files.h>
#include <mine/trace.h>

#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <sys/stat.h>

#include "base/array.h"
#include "base/text.h"

/* A multiple of oracleGeneral's 24 bytes. A container's log may open with much that is no request.
 */
#define SAMPLE_BYTES ((size_t)3 << 18)
#define PIECE_BYTES ((size_t)3 << 12)
#define MEMBER_LIMIT 32
#define STREAM_START "time\tclient\tmethod\turl\t"

static const mine_runtime silent = {.threads = 1};

static mine_inputs *open_sample(mine_text sample, mine_error *error)
{
    return mine_inputs_of(mine_input_open_memory("sample", sample, error), error);
}

/* Reads on to the end. */
static bool is_mostly_requests(mine_reader *reader)
{
    mine_error error;
    mine_request request;
    while (mine_reader_next(reader, &request, &error) == MINE_RECORD)
        continue;
    const mine_line_counts counts = mine_reader_counts(reader);
    return counts.rejects * 9 <= counts.requests;
}

static mine_file_kind kind_as_log(mine_text sample, const mine_reader_options *options)
{
    mine_reader_options reading = mine_reader_defaults();
    reading.log_format = options->log_format;
    reading.date_order = options->date_order;
    /* Dates that could be read in two ways would stop the reader. */
    if (reading.date_order == MINE_ORDER_UNKNOWN && text_find(sample, '/') < sample.length)
        reading.date_order = MINE_DAY_FIRST;

    mine_file_kind kind = MINE_FILE_OTHER;
    for (int attempt = 0; attempt < 2 && kind == MINE_FILE_OTHER; attempt++) {
        mine_error error;
        mine_request first;
        mine_inputs *inputs = open_sample(sample, &error);
        mine_reader *reader = inputs ? mine_reader_open(inputs, &reading, &silent, &error) : NULL;
        if (reader && mine_reader_next(reader, &first, &error) == MINE_RECORD)
            kind = text_starts(sample, STREAM_START) || (!first.client.length && !first.bytes)
                       ? MINE_FILE_REQUESTS
                   : text_holds_nocase(first.agent, MINE_SYNTHETIC_MARK) ? MINE_FILE_SYNTHETIC_LOG
                                                                         : MINE_FILE_LOG;
        if (kind != MINE_FILE_OTHER && options->strict && !is_mostly_requests(reader))
            kind = MINE_FILE_OTHER;
        mine_reader_close(reader);
        mine_inputs_free(inputs);
        reading.date_order = MINE_MONTH_FIRST;
    }
    return kind;
}

/* In a shape, "9" is any digit and "a" any letter. */
static bool starts_with_shape(mine_text text, const char *shape)
{
    for (size_t i = 0; shape[i]; i++)
        if (i == text.length || !(shape[i] == '9'   ? is_digit(text.data[i])
                                  : shape[i] == 'a' ? is_letter(text.data[i])
                                                    : text.data[i] == shape[i]))
            return false;
    return true;
}

/* The error logs of nginx and Apache lie beside their access logs, so a glob finds them. */
static bool is_bare_log(mine_text sample)
{
    return starts_with_shape(sample, "9999/99/99 99:99:99 [") ||
           starts_with_shape(sample, "[aaa aaa 99 99:99:99") ||
           text_starts(sample, "#Software: ") || text_starts(sample, "#Version: ");
}

static bool is_trace(mine_text sample)
{
    const bool binary = text_find(sample, '\0') < sample.length;
    while (!binary && sample.length == SAMPLE_BYTES) {
        const char *last = memrchr(sample.data, '\n', sample.length - 1);
        sample.length = last ? (size_t)(last - sample.data) + 1 : 0;
    }
    mine_error error;
    mine_log_options options = mine_log_defaults();
    options.reader.strict = true;
    mine_inputs *inputs = open_sample(sample, &error);
    mine_trace *trace =
        inputs ? mine_trace_read(inputs, binary ? MINE_TRACE_ORACLE_GENERAL : MINE_TRACE_UNKNOWN,
                                 &options, &silent, &error)
               : NULL;
    const bool found = trace != NULL;
    mine_trace_free(trace);
    mine_inputs_free(inputs);
    return found;
}

/* It reads in pieces, so as to keep what precedes any damage. */
static mine_file_kind kind_of_member(mine_input *input, const mine_reader_options *options,
                                     char *buffer)
{
    mine_error error;
    mine_text sample = {buffer, 0};
    size_t length = PIECE_BYTES;
    bool whole = true;
    while (whole && length == PIECE_BYTES && sample.length < SAMPLE_BYTES) {
        whole = mine_input_read(input, buffer + sample.length, PIECE_BYTES, &length, &error);
        sample.length += whole ? length : 0;
    }
    const mine_file_kind kind = kind_as_log(sample, options);
    if (kind != MINE_FILE_OTHER)
        return kind;
    if (is_bare_log(sample))
        return MINE_FILE_BARE_LOG;
    return !whole ? MINE_FILE_UNREADABLE : is_trace(sample) ? MINE_FILE_TRACE : MINE_FILE_OTHER;
}

mine_file_kind mine_file_kind_of(const char *path, const mine_reader_options *options)
{
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return MINE_FILE_OTHER;
    if (status.st_size == 0)
        return MINE_FILE_EMPTY;

    mine_error error;
    char *buffer = NEW(char, SAMPLE_BYTES, &error);
    mine_inputs *inputs = buffer ? mine_inputs_new(&path, 1, &error) : NULL;
    mine_file_kind found = inputs ? MINE_FILE_OTHER : MINE_FILE_UNREADABLE;
    for (int i = 0; i < MEMBER_LIMIT && (found == MINE_FILE_OTHER || found == MINE_FILE_TRACE);
         i++) {
        mine_input *input;
        const mine_step step = mine_inputs_next(inputs, &input, &error);
        if (step == MINE_END)
            break;
        const mine_file_kind kind =
            step == MINE_RECORD ? kind_of_member(input, options, buffer) : MINE_FILE_UNREADABLE;
        if (kind != MINE_FILE_OTHER)
            found = kind;
    }
    mine_inputs_free(inputs);
    free(buffer);
    return found;
}

static bool same_inode(const struct stat *first, const struct stat *second)
{
    return first->st_dev == second->st_dev && first->st_ino == second->st_ino;
}

static bool stat_folder(const char *path, struct stat *status)
{
    char copy[PATH_MAX];
    snprintf(copy, sizeof copy, "%s", path);
    return stat(dirname(copy), status) == 0;
}

static const char *last_part(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

bool mine_same_file(const char *path, const char *other)
{
    struct stat first;
    struct stat second;
    if (stat(path, &first) == 0)
        return S_ISREG(first.st_mode) && stat(other, &second) == 0 && same_inode(&first, &second);
    return strcmp(last_part(path), last_part(other)) == 0 && stat_folder(path, &first) &&
           stat_folder(other, &second) && same_inode(&first, &second);
}
