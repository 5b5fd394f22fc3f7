/* The INI syntax of a description. inih splits the entries. It would cut a long line or section
 * name short in silence, and join an indented line to the one before, so it is given neither. */
#include <ini.h>

#include "base/blame.h"
#include "base/text.h"
#include "query/description.h"

typedef struct {
    mine_sources *sources;
    query_source *section;
    ARRAY(description_entry) entries; /* Of that section. Their texts are in sources->words. */
    uint64_t line;
    mine_error *error;
    bool out_of_memory;
} description_reader;

static bool keep_word(description_reader *reader, const char *string, mine_text *kept)
{
    const uint32_t id =
        mine_strings_add(reader->sources->words, mine_text_of(string), reader->error);
    if (id != MINE_NONE)
        *kept = mine_strings_get(reader->sources->words, id);
    return id != MINE_NONE;
}

static int take_entry(void *context, const char *section, const char *key, const char *value)
{
    (void)section;
    description_reader *reader = context;
    description_entry entry = {.line = reader->line};
    reader->out_of_memory = !keep_word(reader, key, &entry.key) ||
                            !keep_word(reader, value, &entry.value) ||
                            !ARRAY_PUSH(&reader->entries, entry, reader->error);
    return !reader->out_of_memory;
}

static bool read_entry(description_reader *reader, mine_text line)
{
    char copy[DESCRIPTION_LINE_LIMIT + 1] = {0};
    if (line.length > DESCRIPTION_LINE_LIMIT)
        return MINE_FAIL(reader->error, MINE_BAD_INPUT,
                         "the line is longer than %d bytes; repeat its key to go on with a list",
                         DESCRIPTION_LINE_LIMIT);
    memcpy(copy, line.data, line.length);
    if (strlen(copy) == line.length && ini_parse_string(copy, take_entry, reader) == 0)
        return true;
    return !reader->out_of_memory &&
           MINE_FAIL(reader->error, MINE_BAD_INPUT, "expected 'key = value' or '[/path]'");
}

static bool end_section(description_reader *reader)
{
    const size_t count = reader->entries.count;
    reader->entries.count = 0;
    return description_apply(reader->sources, reader->section, reader->entries.items, count,
                             &reader->line, reader->error);
}

static bool start_section(description_reader *reader, mine_text line)
{
    mine_text name;
    if (!end_section(reader) || !section_parse(line, &name, reader->error))
        return false;
    if (mine_strings_find(reader->sources->sections, name) != MINE_NONE)
        return MINE_FAIL(reader->error, MINE_BAD_INPUT, "there is already a section [%.*s]",
                         MINE_TEXT_ARGS(text_head(name, 200)));
    reader->section = sources_add(reader->sources, name, reader->error);
    return reader->section != NULL;
}

static bool read_line(description_reader *reader, mine_text line)
{
    if (line.length == 0 || line.data[0] == ';' || line.data[0] == '#')
        return true;
    return line.data[0] == '[' ? start_section(reader, line) : read_entry(reader, line);
}

bool description_read(mine_sources *sources, mine_input *input, mine_error *error)
{
    description_reader reader = {
        .sources = sources, .section = sources->list.items[0], .error = error};
    bool ok = true;
    mine_text line;
    mine_step step = MINE_RECORD;
    while (ok && (step = mine_input_line(input, &line, error)) == MINE_RECORD) {
        reader.line = mine_input_line_number(input);
        ok = read_line(&reader, text_trim(line));
    }
    ok = step != MINE_ERROR &&
         ((ok && end_section(&reader)) || blame_line(mine_input_name(input), reader.line, error));
    free(reader.entries.items);
    return ok;
}
