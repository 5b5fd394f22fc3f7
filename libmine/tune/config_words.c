/* The words of a configuration, and what is said about them. */
#include "tune/config.h"

#include <mine/units.h>

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

#include "base/blame.h"
#include "base/text.h"

const char *config_keep(config_reader *reader, mine_text text)
{
    const uint32_t id = mine_strings_add(reader->kept, text, reader->error);
    return id == MINE_NONE ? NULL : mine_strings_get(reader->kept, id).data;
}

void config_warn(config_reader *reader, config_place place, const char *format, ...)
{
    char message[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    if (mine_strings_find(reader->warned, mine_text_of(message)) != MINE_NONE)
        return;
    mine_error ignored; /* At worst it is said again. */
    mine_strings_add(reader->warned, mine_text_of(message), &ignored);
    if (place.line)
        mine_note(reader->runtime, MINE_WARNING, "%s:%" PRIu32 ": %s", place.file, place.line,
                  message);
    else
        mine_note(reader->runtime, MINE_WARNING, "%s: %s", place.file, message);
}

void config_leave_out(config_reader *reader, config_place place, const char *setting)
{
    config_warn(reader, place, "the model leaves out %s", setting);
}

void config_ask_for_ttl(config_reader *reader, config_place place, const char *setting)
{
    config_warn(reader, place, "the model takes the content's lifetime from --ttl, not from %s",
                setting);
}

bool config_fail(config_reader *reader, config_place place, const char *cause)
{
    mine_error_set(reader->error, MINE_BAD_INPUT, "%s", cause);
    return blame_line(place.file, place.line, reader->error);
}

bool config_bad_value(config_reader *reader, config_place place, const char *setting,
                      mine_text value)
{
    mine_error_set(reader->error, MINE_BAD_INPUT, "'%.*s' is no value for %s",
                   MINE_TEXT_ARGS(text_head(value, 80)), setting);
    return blame_line(place.file, place.line, reader->error);
}

bool config_size(mine_text text, uint64_t *bytes)
{
    mine_error ignored;
    return mine_parse_size(text, bytes, &ignored);
}

bool config_is_among(mine_text word, const char *words)
{
    for (mine_text rest = mine_text_of(words); word.length && rest.length;)
        if (text_equal(text_take(&rest, ' '), word))
            return true;
    return false;
}
