/* varnishd's options: from a command line, a script, a systemd unit, or a file of variables. */
#include "tune/config.h"

#include "base/array.h"
#include "base/text.h"
#include "tune/write.h"

#define DEEPEST_VARIABLE 6
#define LONGEST_COMMAND 65536
#define STOCK_STORAGE (100 * MEBIBYTE)

typedef struct {
    mine_text name, value;
} shell_variable;

typedef struct {
    config_reader *reader;
    ARRAY(shell_variable) variables;
    mine_text command;
    config_place place; /* Of the command. */
    uint32_t storages;
    bool follows_vcl;
} varnishd_parser;

static bool is_blank(char byte)
{
    return byte == ' ' || byte == '\t' || byte == '\n' || byte == '\r' || byte == '\\';
}

/* Takes text off the front of `rest`, up to a line's end or any blank that is not in quotation
 * marks. A backslash at the end of a line continues it. */
static mine_text take_part(mine_text *rest, bool whole_line)
{
    while (!whole_line && rest->length && is_blank(rest->data[0]))
        *rest = text_from(*rest, 1);
    size_t length = 0;
    for (char quote = 0, last = ' '; length < rest->length; last = rest->data[length++]) {
        const char byte = rest->data[length];
        if (quote || byte == '"' || byte == '\'')
            quote = (char)(!quote ? byte : byte == quote ? 0 : quote);
        else if (whole_line ? (byte == '\n' && last != '\\') : is_blank(byte))
            break;
        else if (whole_line && byte == '#' &&
                 is_blank(last)) /* Its quotation marks do not count. */
            length += text_find(text_from(*rest, length), '\n') - 1;
    }
    const mine_text part = text_head(*rest, length);
    *rest = text_from(*rest, MIN(length + 1, rest->length));
    return part;
}

static mine_text unquoted(mine_text text)
{
    if (text.length >= 2 && strchr("\"'", text.data[0]) &&
        text.data[text.length - 1] == text.data[0])
        return text_from(text_head(text, text.length - 1), 1);
    return text;
}

static size_t name_length(mine_text text)
{
    size_t length = 0;
    while (length < text.length && (is_letter(text.data[length]) || is_digit(text.data[length]) ||
                                    text.data[length] == '_'))
        length++;
    return length;
}

static bool assign(varnishd_parser *parser, mine_text assignment)
{
    const mine_text name = text_take(&assignment, '=');
    const shell_variable variable = {name, unquoted(assignment)};
    return ARRAY_PUSH(&parser->variables, variable, parser->reader->error);
}

/* What follows the program's name, or nothing if the line does not run it. */
static mine_text arguments_in(mine_text line)
{
    while (line.length) {
        const mine_text word = unquoted(take_part(&line, false));
        if (text_is(word, "varnishd") || text_ends_nocase(word, "/varnishd"))
            return line.length ? line : TEXT(" ");
    }
    return TEXT("");
}

static bool read_file(void *context, config_file file);

static bool read_line(varnishd_parser *parser, mine_text line, config_place place)
{
    line = text_starts(line, "export ") ? text_trim(text_from(line, 7)) : line;
    const mine_text name = text_head(line, name_length(line));
    const bool assigns = name.length && text_starts(text_from(line, name.length), "=");
    mine_text value = text_from(line, assigns ? name.length + 1 : 0);
    if (!assigns || text_is(name, "ExecStart")) {
        const mine_text arguments = !assigns && text_starts(line, "-") ? line : arguments_in(value);
        parser->command = arguments.length ? arguments : parser->command;
        parser->place = arguments.length ? place : parser->place;
        return true;
    }
    if (text_is(name, "EnvironmentFile")) {
        const char *path = config_keep(parser->reader, text_from(value, text_starts(value, "-")));
        return path && config_include(parser->reader, place, path, place.file, read_file, parser);
    }
    if (!text_is(name, "Environment")) {
        if (text_is(name, "DAEMON_OPTS") && !parser->command.length)
            parser->place = place;
        return assign(parser, take_part(&line, false));
    }
    while (value.length)
        if (!assign(parser, unquoted(take_part(&value, false))))
            return false;
    return true;
}

static bool read_file(void *context, config_file file)
{
    config_place place = {file.name, 1};
    for (mine_text rest = file.text; rest.length; place.line++) {
        const mine_text start = text_trim(rest);
        /* A unit's description is prose, with apostrophes. */
        if (text_starts(start, "#") || text_starts(start, ";") ||
            text_starts(start, "Description=")) {
            text_take(&rest, '\n');
            continue;
        }
        const mine_text line = take_part(&rest, true);
        if (!read_line(context, text_trim(line), place))
            return false;
        for (size_t i = 0; i < line.length; i++)
            place.line += line.data[i] == '\n';
    }
    return true;
}

static const shell_variable *find_variable(const varnishd_parser *parser, mine_text name)
{
    for (size_t i = parser->variables.count; i > 0; i--)
        if (text_equal(parser->variables.items[i - 1].name, name))
            return &parser->variables.items[i - 1];
    return NULL;
}

/* A variable that is not known stays as it is. */
static bool expand(varnishd_parser *parser, mine_text text, unsigned depth, byte_array *result)
{
    mine_error *error = parser->reader->error;
    while (text.length) {
        if (result->count > LONGEST_COMMAND)
            return config_fail(parser->reader, parser->place, "this command is too long");
        const bool braced = text_starts(text, "${");
        const mine_text after = text_from(text, 1 + (size_t)braced);
        const mine_text name = text_head(after, text.data[0] == '$' ? name_length(after) : 0);
        const bool plain =
            name.length && (!braced || text_starts(text_from(after, name.length), "}"));
        const shell_variable *variable =
            plain && depth < DEEPEST_VARIABLE ? find_variable(parser, name) : NULL;
        if (variable ? !expand(parser, variable->value, depth + 1, result)
                     : !ARRAY_PUSH(result, text.data[0], error))
            return false;
        text = variable ? text_from(after, name.length + braced) : text_from(text, 1);
    }
    return true;
}

/* [NAME=]KIND[,PATH][,SIZE] */
static bool read_storage(varnishd_parser *parser, mine_text value)
{
    config_reader *reader = parser->reader;
    mine_text kind = text_take(&value, ',');
    if (text_find(kind, '=') < kind.length && text_is(text_take(&kind, '='), "Transient")) {
        if (value.length)
            config_warn(reader, parser->place,
                        "with a cap on Transient, a size rule cuts large downloads short");
        return true;
    }
    if (!config_is_among(kind, " malloc default umem ")) {
        config_warn(reader, parser->place, "the model is of malloc storage, not of %.*s",
                    MINE_TEXT_ARGS(kind));
        text_take(&value, ',');
    }
    if (parser->storages++ > 0)
        config_warn(reader, parser->place, "the model adds the storages up into one");
    const mine_text size = unquoted(text_take(&value, ','));
    uint64_t bytes = 0;
    if (size.length == 0 || text_ends_nocase(size, "%"))
        config_warn(reader, parser->place, "this storage has no size in bytes");
    else if (!config_size(size, &bytes))
        return config_bad_value(reader, parser->place, "-s", size);
    reader->current->cache_bytes += bytes;
    return true;
}

static bool read_parameter(varnishd_parser *parser, mine_text value)
{
    config_reader *reader = parser->reader;
    mine_server_settings *settings = &reader->current->settings;
    const mine_text name = text_take(&value, '=');
    value = unquoted(value);
    uint64_t count;
    if (text_is(name, "nuke_limit")) {
        if (!mine_parse_count(value, &count, reader->error))
            return config_bad_value(reader, parser->place, "nuke_limit", value);
        settings->nuke_limit = (uint32_t)MIN(count, INT32_MAX);
    } else if (text_is(name, "lru_interval")) {
        return mine_parse_duration(value, &settings->lru_interval, reader->error) ||
               config_bad_value(reader, parser->place, "lru_interval", value);
    } else if (text_is(name, "default_grace")) {
        return mine_parse_duration(value, &settings->default_grace, reader->error) ||
               config_bad_value(reader, parser->place, "default_grace", value);
    } else if (text_is(name, "default_ttl")) {
        config_ask_for_ttl(reader, parser->place, "default_ttl");
    } else if (config_is_among(name,
                               " default_keep shortlived fetch_chunksize http_range_support ")) {
        config_warn(reader, parser->place, "the model leaves out %.*s", MINE_TEXT_ARGS(name));
    }
    return true;
}

static bool read_vcl_file(void *reader, config_file file)
{
    return config_read_vcl(reader, file);
}

static bool read_options(varnishd_parser *parser, mine_text rest)
{
    config_reader *reader = parser->reader;
    const char *vcl = "";
    bool ok = true, unknown = false;
    while (ok && rest.length) {
        const mine_text word = unquoted(take_part(&rest, false));
        if (text_starts(word, "#")) {
            text_take(&rest, '\n');
            continue;
        }
        const bool takes_value =
            word.length >= 2 && word.data[0] == '-' && !strchr("CdFV", word.data[1]);
        const char option = (char)(takes_value ? word.data[1] : 0);
        const mine_text value =
            !takes_value ? word
                         : unquoted(word.length > 2 ? text_from(word, 2) : take_part(&rest, false));
        if (text_find(value, '$') < value.length && strchr("spf", option)) {
            config_warn(reader, parser->place, "cannot tell what %.*s stands for",
                        MINE_TEXT_ARGS(value));
            unknown = true;
        } else if (option == 's') {
            ok = read_storage(parser, value);
        } else if (option == 'p') {
            ok = read_parameter(parser, value);
        } else if (option == 't') {
            config_ask_for_ttl(reader, parser->place, "-t");
        } else if (option == 'f') {
            ok = (vcl = config_keep(reader, value)) != NULL;
        }
    }
    if (parser->storages == 0 && !unknown)
        reader->current->cache_bytes = STOCK_STORAGE;
    return ok &&
           (!*vcl || !parser->follows_vcl ||
            config_include(reader, parser->place, vcl, parser->place.file, read_vcl_file, reader));
}

static bool read_command(varnishd_parser *parser)
{
    byte_array command = {0};
    const bool ok = expand(parser, parser->command, 0, &command) &&
                    read_options(parser, (mine_text){command.items, command.count});
    free(command.items);
    return ok;
}

bool config_read_varnishd(config_reader *reader, config_file file)
{
    varnishd_parser parser = {.reader = reader, .place = {file.name, 1}, .follows_vcl = true};
    bool ok = read_file(&parser, file);
    /* The variables that the Debian and Red Hat packages have used. */
    if (!parser.command.length)
        parser.command = find_variable(&parser, TEXT("VARNISH_STORAGE"))
                             ? TEXT("-s $VARNISH_STORAGE $DAEMON_OPTS")
                             : TEXT("$DAEMON_OPTS");
    ok = ok && read_command(&parser);
    free(parser.variables.items);
    return ok;
}

bool config_read_vcl_alone(config_reader *reader, config_file file)
{
    varnishd_parser parser = {.reader = reader, .place = {file.name, 0}};
    for (mine_text rest = file.text; rest.length && !parser.command.length; parser.place.line++) {
        const mine_text line = text_take(&rest, '\n');
        if (text_starts(line, VARNISHD_COMMENT))
            parser.command = text_from(line, strlen(VARNISHD_COMMENT));
    }
    if (!parser.command.length)
        config_warn(reader, (config_place){file.name, 0},
                    "VCL does not show varnishd's options, so the model takes them as they come; "
                    "give the command line or the unit, and its -f is followed");
    return (!parser.command.length || read_command(&parser)) && config_read_vcl(reader, file);
}
