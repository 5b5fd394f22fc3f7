/* One JSON object a line, as Caddy and nginx write it. A nested key is named by its whole path.
 * It is JSON as logs have it: nginx's \xHH and bare "-" are allowed. */
#include "log/format/fields.h"

#define DEPTH_LIMIT 64

typedef struct {
    line_parser *parser;
    mine_text rest;
    keyed_values keyed;
    char path[NAME_LIMIT];
    bool too_deep;
} json_walk;

/* A path longer than NAME_LIMIT has no meaning, and is not spelled out. */
static void keep_value(json_walk *walk, size_t path_length, mine_text value, bool escaped)
{
    if (path_length > NAME_LIMIT)
        return;
    mine_text *kept =
        keyed_offer(walk->parser, &walk->keyed, (mine_text){walk->path, path_length}, value);
    if (kept && escaped) {
        *kept = scratch_unescape_json(walk->parser->scratch, value);
        walk->parser->has_controls = true;
    }
}

static bool take_string(mine_text *rest, mine_text *value, bool *escaped)
{
    mine_text inside = *rest;
    if (!take_char(&inside, '"'))
        return false;
    *value = text_head(inside, find_closing_quote(inside, escaped));
    if (value->length == inside.length)
        return false;
    *rest = text_from(inside, value->length + 1);
    return true;
}

static bool take_mark(mine_text *rest, char mark)
{
    skip_spaces(rest);
    const bool taken = take_char(rest, mark);
    skip_spaces(rest);
    return taken;
}

static bool walk_value(json_walk *walk, size_t path_length, uint32_t depth);

static bool walk_members(json_walk *walk, size_t path_length, uint32_t depth)
{
    do {
        mine_text key;
        bool escaped = false;
        if (take_mark(&walk->rest, '}'))
            return true;
        if (!take_string(&walk->rest, &key, &escaped) || !take_mark(&walk->rest, ':'))
            return false;
        const size_t start = path_length + (path_length > 0);
        if (start + key.length <= NAME_LIMIT) {
            if (start)
                walk->path[path_length] = '.';
            memcpy(walk->path + start, key.data, key.length);
        }
        if (!walk_value(walk, start + key.length, depth))
            return false;
    } while (take_mark(&walk->rest, ','));
    return take_mark(&walk->rest, '}');
}

/* An array's items share its name, so the first is kept. */
static bool walk_items(json_walk *walk, size_t path_length, uint32_t depth)
{
    do {
        if (take_mark(&walk->rest, ']'))
            return true;
        if (!walk_value(walk, path_length, depth))
            return false;
    } while (take_mark(&walk->rest, ','));
    return take_mark(&walk->rest, ']');
}

static bool walk_value(json_walk *walk, size_t path_length, uint32_t depth)
{
    mine_text *rest = &walk->rest;
    const bool object = take_char(rest, '{');
    if (object || take_char(rest, '[')) {
        walk->too_deep = depth == DEPTH_LIMIT;
        return !walk->too_deep && (object ? walk_members(walk, path_length, depth + 1)
                                          : walk_items(walk, path_length, depth + 1));
    }
    mine_text value = text_head(*rest, 0);
    bool escaped = false;
    if (text_starts(*rest, "\"")) {
        if (!take_string(rest, &value, &escaped))
            return false;
    } else {
        /* It may be empty, where nginx's escape=json met an unset variable outside quotes. */
        while (value.length < rest->length && !strchr(",]}\"{[", rest->data[value.length]))
            value.length++;
        *rest = text_from(*rest, value.length);
        value = text_trim(value);
        value.length = text_is(value, "null") ? 0 : value.length;
    }
    keep_value(walk, path_length, value, escaped);
    return true;
}

/* Caddy's console encoder: time, level, logger and message, each before a tab, then the object. */
static bool take_console_head(json_walk *walk)
{
    static const log_field columns[] = {FIELD_TIME, FIELD_LEVEL, FIELD_LOGGER, FIELD_MESSAGE};
    for (size_t i = 0; i < COUNT_OF(columns) && !text_starts(walk->rest, "{"); i++) {
        walk->keyed.values.of[columns[i]] = text_take(&walk->rest, '\t');
        walk->keyed.rank[columns[i]] = RANK_CHOSEN;
    }
    return walk->keyed.values.of[FIELD_LOGGER].length && text_starts(walk->rest, "{\"");
}

/* Caddy's error log repeats requests of its access log, and its admin API logs its own. */
static bool is_other_logger(mine_text logger)
{
    return (text_starts(logger, "http.") && !text_starts(logger, "http.log.access")) ||
           text_starts(logger, "admin");
}

static line_kind parse_json(line_parser *parser, mine_text line, mine_request *request)
{
    json_walk walk = {.parser = parser, .rest = text_trim(line)};
    if (!text_starts(walk.rest, "{") && !take_console_head(&walk))
        return foreign_line(parser, "it is not a JSON object", line);
    walk.keyed.keys = start_keys(parser);
    const bool whole = walk_value(&walk, 0, 0);
    take_mark(&walk.rest, ','); /* As in an array that is written an item a line. */
    if (walk.too_deep)
        return reject_line(parser, "the JSON is nested over 64 deep", TEXT(""));
    if (!whole || walk.rest.length)
        return reject_line(parser,
                           walk.rest.length ? "the JSON is broken at" : "the JSON is cut off",
                           walk.rest.length ? walk.rest : line);
    const field_values *values = &walk.keyed.values;
    if (is_other_logger(values->of[FIELD_LOGGER]))
        return LINE_NON_REQUEST;
    const bool is_notice =
        is_logged(values->of[FIELD_MESSAGE]) || is_logged(values->of[FIELD_LEVEL]);
    /* A path alone may be a file's. */
    const bool has_target =
        is_logged(values->of[FIELD_URL]) || is_logged(values->of[FIELD_REQUEST]) ||
        (is_logged(values->of[FIELD_PATH]) && is_logged(values->of[FIELD_METHOD]));
    if (is_notice && !has_target && !is_logged(values->of[FIELD_STATUS]))
        return LINE_NON_REQUEST;
    return fields_to_request(parser, values, request);
}

const log_format json_format = {"JSON", parse_json, NULL};
