/* Loading configuration files, and finding those that they include. */
#include "tune/config.h"

#include <mine/input.h>

#include <fnmatch.h>
#include <glob.h>
#include <sys/stat.h>

#include "base/array.h"
#include "base/text.h"

#define LARGEST_FILE ((size_t)64 << 20)
#define DEEPEST_INCLUDE 20
#define MOST_FILES 100000

static bool read_lines(mine_input *input, byte_array *bytes, mine_error *error)
{
    mine_text line;
    mine_step step;
    while ((step = mine_input_line(input, &line, error)) == MINE_RECORD) {
        if (text_find(line, '\0') < line.length || bytes->count > LARGEST_FILE)
            return MINE_FAIL(error, MINE_BAD_INPUT, "%s: this is no configuration file",
                             mine_input_name(input));
        if (!bytes_append(bytes, line, error) || !ARRAY_PUSH(bytes, '\n', error))
            return false;
    }
    return step == MINE_END;
}

bool config_load(config_reader *reader, const char *path, config_file *file)
{
    byte_array bytes = {0};
    mine_input *input = mine_input_open(path, reader->error);
    const bool ok = input && read_lines(input, &bytes, reader->error);
    file->name = ok ? config_keep(reader, mine_text_of(mine_input_name(input))) : NULL;
    file->text.data =
        file->name ? config_keep(reader, (mine_text){bytes.items, bytes.count}) : NULL;
    file->text.length = bytes.count;
    mine_input_close(input);
    free(bytes.items);
    return file->text.data != NULL;
}

/* Takes lines off `rest` up to the next heading of a file, and gives that file's name. */
static mine_text find_heading(mine_text *rest)
{
    static const char heading[] = "# configuration file ";
    for (mine_text after = *rest; after.length; *rest = after) {
        const mine_text line = text_take(&after, '\n');
        if (text_starts(line, heading) && text_ends_nocase(line, ":"))
            return text_from(text_head(line, line.length - 1), sizeof heading - 1);
    }
    return TEXT("");
}

mine_step config_next_dumped(config_reader *reader, mine_text *rest, config_file *file)
{
    const mine_text name = find_heading(rest);
    if (name.length == 0)
        return MINE_END;
    text_take(rest, '\n');
    mine_text text = *rest;
    find_heading(rest);
    text.length -= rest->length;
    *file = (config_file){config_keep(reader, name), {config_keep(reader, text), text.length}};
    return file->name && file->text.data ? MINE_RECORD : MINE_ERROR;
}

typedef struct {
    config_reader *reader;
    config_place place;
    config_visitor *visit;
    void *parser;
    size_t found;
} inclusion;

static bool visit_file(inclusion *include, config_file file)
{
    config_reader *reader = include->reader;
    if (reader->depth == DEEPEST_INCLUDE || ++reader->files > MOST_FILES)
        return config_fail(reader, include->place, "the files include one another without end");
    reader->depth++;
    const bool ok = include->visit(include->parser, file);
    reader->depth--;
    return ok;
}

static bool include_dumped(inclusion *include, const char *pattern)
{
    mine_text rest = include->reader->dump;
    config_file file;
    mine_step step;
    while ((step = config_next_dumped(include->reader, &rest, &file)) == MINE_RECORD)
        if (fnmatch(pattern, file.name, FNM_PATHNAME) == 0) {
            include->found++;
            if (!visit_file(include, file))
                return false;
        }
    return step == MINE_END;
}

static bool include_path(inclusion *include, const char *path)
{
    config_reader *reader = include->reader;
    struct stat status;
    config_file file;
    /* A pipe or a device could keep us waiting. */
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return true;
    include->found++;
    if (config_load(reader, path, &file))
        return visit_file(include, file);
    config_warn(reader, include->place, "%s; its settings are left out", reader->error->message);
    return reader->error->status != MINE_NO_MEMORY;
}

static bool include_matches(inclusion *include, const char *pattern)
{
    glob_t matches;
    const int result = glob(pattern, GLOB_ERR, NULL, &matches);
    /* An empty folder is no fault; a missing one is. */
    include->found += result == GLOB_NOMATCH && strchr(pattern, '*');
    bool ok = true;
    for (size_t i = 0; ok && result == 0 && i < matches.gl_pathc; i++)
        ok = include_path(include, matches.gl_pathv[i]);
    globfree(&matches);
    return ok;
}

/* The pattern, after the folder of `beside` if it is relative. That folder's name is no pattern. */
static bool join(const char *beside, const char *pattern, byte_array *path, mine_error *error)
{
    const char *end = pattern[0] == '/' ? NULL : strrchr(beside, '/');
    for (const char *at = beside; end && at <= end; at++)
        if ((strchr("*?[\\", *at) && !ARRAY_PUSH(path, '\\', error)) ||
            !ARRAY_PUSH(path, *at, error))
            return false;
    return bytes_append(path, (mine_text){pattern, strlen(pattern) + 1}, error);
}

bool config_include(config_reader *reader, config_place place, const char *pattern,
                    const char *beside, config_visitor *visit, void *parser)
{
    inclusion include = {reader, place, visit, parser, 0};
    byte_array path = {0};
    /* mine_input_open would take "-" for standard input. */
    bool ok = join(beside, strcmp(pattern, "-") ? pattern : "./-", &path, reader->error);
    if (ok && reader->dump.length) {
        include.found = strchr(pattern, '*') != NULL;
        ok = include_dumped(&include, path.items);
    } else if (ok) {
        ok = include_matches(&include, path.items);
    }
    if (ok && include.found == 0)
        config_warn(reader, place, "cannot find %s; its settings are left out", path.items);
    free(path.items);
    return ok;
}
