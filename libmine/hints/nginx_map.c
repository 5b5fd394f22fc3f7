/* nginx looks plain keys up in a hash table, ignoring letter case, and refuses a key that is too
 * long for a bucket or that differs from another only in case. An included file cannot enlarge the
 * table: those directives are refused if any map came before them. So unless the caller will see to
 * that, only what surely fits the default table is a plain key, and the rest are regular
 * expressions. */
#include "hints/nginx_map.h"

#include "base/text.h"

#define DOLLAR "mine_dollar"
#define KEY_LIMIT 4000
#define MANY_EXPRESSIONS 500

/* A bucket ends with a pointer. A key takes a pointer and two bytes of length beside its own. */
#define KEY_OVERHEAD 10
#define DEFAULT_KEY_LENGTH (64 - 8 - KEY_OVERHEAD)
#define DEFAULT_KEY_COUNT 128 /* With one a bucket, few more find 2048 buckets without a clash. */
#define LARGE_BUCKET 2048
#define LARGE_KEY_LENGTH (LARGE_BUCKET / 8 - 8 - KEY_OVERHEAD)

typedef struct {
    size_t length, count; /* The most that plain keys may have. */
} hash_room;

static bool is_literal(char byte)
{
    return is_letter(byte) || is_digit(byte) || (byte && strchr("/-_%=&,:@!~", byte));
}

static size_t expression_length(mine_text text)
{
    size_t length = 0;
    for (size_t i = 0; i < text.length; i++)
        length += is_literal(text.data[i]) ? 1 : strlen("\\xHH");
    return length;
}

bool nginx_key_fits(mine_text host, mine_text target)
{
    return expression_length(host) + expression_length(target) <= KEY_LIMIT;
}

size_t nginx_value_overhead(mine_text value)
{
    size_t overhead = 0;
    for (size_t i = 0; i < value.length; i++)
        overhead += value.data[i] == '$' ? strlen("{" DOLLAR "}") : 0;
    return overhead;
}

bool nginx_map_mark(nginx_map *map, mine_error *error)
{
    return mine_output_check(map->text, error) &&
           ARRAY_PUSH(&map->ends, mine_output_text(map->text).length, error);
}

void nginx_map_clear(nginx_map *map)
{
    mine_output_close(map->text);
    free(map->ends.items);
}

/* Even places hold keys, and odd ones values. */
static mine_text text_at(const nginx_map *map, size_t place)
{
    return text_from(text_head(mine_output_text(map->text), map->ends.items[place]),
                     place ? map->ends.items[place - 1] : 0);
}

static void write_expression(mine_output *output, const nginx_map *map, mine_text key)
{
    const bool any_host = map->by_host && text_starts(key, "/");
    mine_write_string(output, any_host ? "\"~^[^/]*" : "\"~^");
    for (size_t i = 0; i < key.length; i++) {
        if (is_literal(key.data[i]))
            mine_write_char(output, key.data[i]);
        else if (key.data[i] == '*' && map->has_patterns)
            mine_write_string(output, ".*");
        else if (key.data[i] == '.')
            mine_write_string(output, "\\.");
        else
            mine_writef(output, "\\x%02X", (unsigned char)key.data[i]);
    }
    mine_write_string(output, "$\"");
}

/* nginx has no escape for "$", so a variable that holds one stands in. */
static void write_value(mine_output *output, mine_text value)
{
    mine_write_char(output, '"');
    for (size_t i = 0; i < value.length; i++) {
        if (value.data[i] == '"' || value.data[i] == '\\')
            mine_write_char(output, '\\');
        mine_write_char(output, value.data[i]);
        if (value.data[i] == '$')
            mine_write_string(output, "{" DOLLAR "}");
    }
    mine_write_char(output, '"');
}

/* Whether it can stand between quotes as it is, and names no parameter of the map directive. */
static bool is_plain(mine_text key)
{
    for (size_t i = 0; i < key.length; i++)
        if (!is_literal(key.data[i]) && key.data[i] != '.' && key.data[i] != '?')
            return false;
    return true;
}

/* Sets `clashes`, by entry, where another key differs at most in case. */
static bool find_clashes(const nginx_map *map, bool *clashes, mine_error *error)
{
    mine_strings *folded = mine_strings_new(error);
    id_array first = {0}; /* By folded key: the entry that brought it. */
    bool ok = folded != NULL;
    for (uint32_t entry = 0; ok && entry < map->ends.count / 2; entry++) {
        char lower[LARGE_KEY_LENGTH + 1];
        const mine_text key = text_head(text_at(map, 2 * (size_t)entry), sizeof lower);
        for (size_t i = 0; i < key.length; i++)
            lower[i] = to_lower(key.data[i]);
        const uint32_t id = mine_strings_add(folded, (mine_text){lower, key.length}, error);
        if (id < first.count)
            clashes[entry] = clashes[first.items[id]] = true;
        else
            ok = id != MINE_NONE && ARRAY_PUSH(&first, entry, error);
    }
    free(first.items);
    mine_strings_free(folded);
    return ok;
}

static bool write_map(const nginx_map *map, hash_room room, mine_output *output,
                      size_t *expressions, mine_error *error)
{
    bool *clashes = NEW(bool, map->ends.count / 2, error);
    const bool ok = clashes && find_clashes(map, clashes, error);
    mine_writef(output, "\nmap %s$%s $%s {\n    default %s%s;\n", map->by_host ? "$host" : "",
                map->source, map->variable, map->fallback ? "$" : "",
                map->fallback ? map->fallback : "\"\"");
    room.count = map->has_patterns ? 0 : room.count;
    for (size_t entry = 0; ok && entry < map->ends.count / 2; entry++) {
        const mine_text key = text_at(map, 2 * entry);
        const bool any_host = map->by_host && text_starts(key, "/");
        mine_write_string(output, "    ");
        if (room.count && key.length <= room.length && is_plain(key) && !any_host &&
            !clashes[entry]) {
            mine_writef(output, "\"%.*s\"", MINE_TEXT_ARGS(key));
            room.count--;
        } else {
            write_expression(output, map, key);
            ++*expressions;
        }
        mine_write_char(output, ' ');
        write_value(output, text_at(map, 2 * entry + 1));
        mine_write_string(output, ";\n");
    }
    mine_write_string(output, "}\n");
    free(clashes);
    return ok;
}

static bool needs_dollar(const nginx_map *map)
{
    for (size_t place = 1; place < map->ends.count; place += 2)
        if (nginx_value_overhead(text_at(map, place)))
            return true;
    return false;
}

bool nginx_maps_write(const nginx_map *maps, size_t count, bool hash, mine_output *output,
                      const mine_runtime *runtime, mine_error *error)
{
    const hash_room room = hash ? (hash_room){LARGE_KEY_LENGTH, SIZE_MAX}
                                : (hash_room){DEFAULT_KEY_LENGTH, DEFAULT_KEY_COUNT};
    size_t most_ends = 0;
    for (size_t i = 0; i < count; i++)
        most_ends = MAX(most_ends, maps[i].ends.count);
    if (hash)
        mine_writef(output,
                    "#\n# The http block also needs these, before every map:\n#\n"
                    "#     map_hash_bucket_size %d;\n#     map_hash_max_size %zu;\n",
                    LARGE_BUCKET, MAX(most_ends, 2048));
    size_t most = 0;
    bool dollar = false;
    for (size_t i = 0; i < count; i++) {
        size_t expressions = 0;
        if (!write_map(&maps[i], room, output, &expressions, error))
            return false;
        most = MAX(most, expressions);
        dollar |= needs_dollar(&maps[i]);
    }
    if (dollar)
        mine_write_string(output, "\n# A dollar sign that is not expanded.\n"
                                  "geo $" DOLLAR " {\n    default \"$\";\n}\n");
    if (!hash && most > MANY_EXPRESSIONS)
        mine_note(runtime, MINE_WARNING,
                  "nginx will try %zu regular expressions in turn: --nginx-hash makes that one "
                  "look-up, and --min-views keeps fewer pages",
                  most);
    return true;
}
