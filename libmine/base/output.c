#include <mine/output.h>

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/array.h"
#include "base/staged_file.h"
#include "base/text.h"

#define BUFFER_SIZE ((size_t)1 << 16)

struct mine_output {
    byte_array buffer;
    int descriptor; /* -1 for memory. */
    bool owns_descriptor, terminal;
    char *name;   /* As the user gave it; NULL for standard output and memory. */
    char *target; /* Where a staged file goes; NULL if the descriptor is written directly. */
    int failure;  /* The errno of the first failure. */
};

static bool report(const char *name, int failure, mine_error *error)
{
    const mine_status status = failure == EPIPE    ? MINE_CLOSED_PIPE
                               : failure == ENOMEM ? MINE_NO_MEMORY
                                                   : MINE_SYSTEM;
    return MINE_FAIL(error, status, "%s: cannot write: %s", name ? name : "output",
                     strerror(failure));
}

mine_output *mine_output_open_memory(mine_error *error)
{
    mine_output *output = NEW(mine_output, 1, error);
    if (!output || !ARRAY_RESERVE(&output->buffer, BUFFER_SIZE, error)) {
        free(output);
        return NULL;
    }
    output->descriptor = -1;
    return output;
}

static int open_path(mine_output *output, const char *path)
{
    output->name = strdup(path);
    if (!output->name)
        return -1;
    struct stat old;
    const bool exists = stat(path, &old) == 0;
    /* These names stand for a descriptor that is already open, whatever lies behind it. */
    const bool inherited =
        text_starts(mine_text_of(path), "/dev/std") || text_starts(mine_text_of(path), "/dev/fd/");
    if (exists && (inherited || !S_ISREG(old.st_mode)))
        return open(path, O_WRONLY | O_APPEND | O_CLOEXEC);
    if (exists && access(path, W_OK) != 0)
        return -1;
    output->target = exists ? realpath(path, NULL) : strdup(path);
    return output->target ? staged_file_open(output->target) : -1;
}

mine_output *mine_output_open(const char *path, mine_error *error)
{
    mine_output *output = mine_output_open_memory(error);
    if (!output)
        return NULL;
    output->owns_descriptor = path && strcmp(path, "-") != 0;
    output->descriptor = output->owns_descriptor ? open_path(output, path) : STDOUT_FILENO;
    if (output->descriptor < 0) {
        report(path, errno, error);
        mine_output_close(output);
        return NULL;
    }
    output->terminal = isatty(output->descriptor);
    return output;
}

static void send_bytes(mine_output *output, mine_text bytes)
{
    while (bytes.length && !output->failure) {
        const ssize_t sent = write(output->descriptor, bytes.data, bytes.length);
        if (sent >= 0)
            bytes = text_from(bytes, (size_t)sent);
        else if (errno != EINTR)
            output->failure = errno;
    }
}

/* A terminal would obey C1 controls, which a stream may hold as parts of other encodings. */
static void send_to_terminal(mine_output *output, mine_text bytes)
{
    while (bytes.length) {
        size_t length = text_printable_length(bytes);
        if (length == 0 && bytes.data[0] != '\n' && bytes.data[0] != '\t') {
            char escaped[8];
            text_copy_printable(text_head(bytes, 1), escaped, sizeof escaped);
            send_bytes(output, mine_text_of(escaped));
            bytes = text_from(bytes, 1);
            continue;
        }
        length = MAX(length, 1);
        send_bytes(output, text_head(bytes, length));
        bytes = text_from(bytes, length);
    }
}

static void deliver(mine_output *output, mine_text bytes)
{
    if (output->terminal)
        send_to_terminal(output, bytes);
    else
        send_bytes(output, bytes);
}

static void flush(mine_output *output)
{
    if (output->descriptor < 0)
        return;
    deliver(output, mine_output_text(output));
    output->buffer.count = 0;
}

bool mine_output_commit(mine_output *output, mine_error *error)
{
    flush(output);
    if (output->target && !output->failure)
        output->failure = staged_file_publish(output->descriptor, output->target);
    return mine_output_check(output, error);
}

void mine_output_close(mine_output *output)
{
    if (!output)
        return;
    if (!output->target)
        flush(output);
    if (output->owns_descriptor && output->descriptor >= 0)
        close(output->descriptor);
    free(output->buffer.items);
    free(output->name);
    free(output->target);
    free(output);
}

bool mine_output_check(const mine_output *output, mine_error *error)
{
    return !output->failure || report(output->name, output->failure, error);
}

bool mine_output_is_terminal(const mine_output *output)
{
    return output->terminal;
}

mine_text mine_output_text(const mine_output *output)
{
    return (mine_text){output->buffer.items, output->buffer.count};
}

__attribute__((noinline)) static void write_beyond_buffer(mine_output *output, mine_text text)
{
    flush(output);
    mine_error ignored;
    if (output->descriptor >= 0 && text.length >= BUFFER_SIZE)
        deliver(output, text);
    else if (!output->failure && !bytes_append(&output->buffer, text, &ignored))
        output->failure = ENOMEM;
}

void mine_write(mine_output *output, mine_text text)
{
    byte_array *buffer = &output->buffer;
    if (text.length > buffer->capacity - buffer->count) {
        write_beyond_buffer(output, text);
    } else if (text.length) {
        memcpy(buffer->items + buffer->count, text.data, text.length);
        buffer->count += text.length;
    }
}

void mine_write_string(mine_output *output, const char *string)
{
    mine_write(output, mine_text_of(string));
}

void mine_write_char(mine_output *output, char byte)
{
    if (output->buffer.count < output->buffer.capacity)
        output->buffer.items[output->buffer.count++] = byte;
    else
        write_beyond_buffer(output, (mine_text){&byte, 1});
}

void mine_writef(mine_output *output, const char *format, ...)
{
    char small[256];
    char *large = NULL;
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(small, sizeof small, format, arguments);
    va_end(arguments);
    if (length >= (int)sizeof small) {
        va_start(arguments, format);
        length = vasprintf(&large, format, arguments);
        va_end(arguments);
    }
    if (length < 0) {
        output->failure = ENOMEM;
        return;
    }
    mine_write(output, (mine_text){large ? large : small, (size_t)length});
    free(large);
}
