#include <mine/base.h>

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"

const char *mine_version(void)
{
    return MINE_VERSION;
}

void mine_error_set(mine_error *error, mine_status status, const char *format, ...)
{
    char raw[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(raw, sizeof raw, format, arguments);
    va_end(arguments);
    error->status = status;
    text_copy_printable(mine_text_of(raw), error->message, sizeof error->message);
}

void mine_error_prefix(mine_error *error, const char *format, ...)
{
    char prefix[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(prefix, sizeof prefix, format, arguments);
    va_end(arguments);
    mine_error_set(error, error->status, "%s%s", prefix, error->message);
}
