/* What nginx's configuration means for one zone: that zone's line, and the rules of a block that
 * uses it. The proxy, FastCGI, uwsgi and SCGI modules cache alike, each under its own prefix. */
#include "tune/config_nginx.h"

#include <inttypes.h>

#include "base/text.h"
#include "base/wording.h"

typedef struct {
    uint32_t directive;
    const char *module; /* The prefix of its directives. */
    mine_text name;
    uint64_t max_size;
    mine_time inactive;
    uint32_t user; /* The block whose rules are taken, or MINE_NONE if none uses the zone. */
} nginx_zone;

static config_place place_of(const nginx_tree *tree, uint32_t directive)
{
    return tree->directives.items[directive].place;
}

static bool is_named(const nginx_tree *tree, uint32_t directive, const char *module,
                     const char *suffix)
{
    const char *name = nginx_word(tree, directive, 0);
    return strncmp(name, module, strlen(module)) == 0 && strcmp(name + strlen(module), suffix) == 0;
}

/* The first such directive of the innermost block that has one, or 0. */
static uint32_t inherited(const nginx_tree *tree, uint32_t block, const char *module,
                          const char *suffix)
{
    for (;; block = tree->directives.items[block].parent) {
        for (uint32_t child = nginx_first(tree, block); child; child = nginx_next(tree, child))
            if (is_named(tree, child, module, suffix))
                return child;
        if (block == 0)
            return 0;
    }
}

/* "90", "10m", "1h 30m". A month is 30 days and a year 365. */
static bool parse_time(mine_text text, mine_time *duration)
{
    static const char units[] = "yMwdhms";
    static const int64_t lengths[] = {31536000, 2592000, 604800, 86400, 3600, 60, 1};
    int64_t seconds = 0;
    do {
        size_t digits = 0;
        int64_t count = 0;
        for (; digits < MIN(text.length, 10) && is_digit(text.data[digits]); digits++)
            count = count * 10 + (text.data[digits] - '0');
        const char *unit = strchr(units, digits < text.length ? text.data[digits] : 's');
        if (digits == 0 || !unit)
            return false;
        seconds += count * lengths[unit - units];
        text = text_trim(text_from(text, MIN(digits + 1, text.length)));
    } while (text.length && seconds < INT32_MAX);
    /* Beyond a century it makes no difference. */
    *duration = MIN(seconds, 100 * lengths[0]) * MINE_SECOND;
    return true;
}

static bool read_zone(const nginx_tree *tree, nginx_zone *zone)
{
    const config_place place = place_of(tree, zone->directive);
    for (size_t i = 2; i < tree->directives.items[zone->directive].word_count; i++) {
        mine_text value = mine_text_of(nginx_word(tree, zone->directive, i));
        const mine_text key = text_take(&value, '=');
        if (text_is(key, "keys_zone"))
            zone->name = text_take(&value, ':');
        else if (text_is(key, "max_size") && !config_size(value, &zone->max_size))
            return config_bad_value(tree->reader, place, "max_size", value);
        else if (text_is(key, "inactive") && !parse_time(value, &zone->inactive))
            return config_bad_value(tree->reader, place, "inactive", value);
        else if (text_is(key, "min_free"))
            config_leave_out(tree->reader, place, "min_free");
        else if (!config_is_among(key, " max_size inactive levels use_temp_path manager_files "
                                       "manager_sleep manager_threshold loader_files loader_sleep "
                                       "loader_threshold "))
            config_warn(tree->reader, place, "the model leaves out '%.*s'", MINE_TEXT_ARGS(key));
    }
    return zone->name.length || config_fail(tree->reader, place, "this cache has no keys_zone");
}

/* The block in which the directive makes the zone serve requests, or MINE_NONE. */
static uint32_t user_at(const nginx_tree *tree, const nginx_zone *zone, uint32_t directive,
                        const char *suffix)
{
    if (!is_named(tree, directive, zone->module, suffix))
        return MINE_NONE;
    const uint32_t block = tree->directives.items[directive].parent;
    const char *name = nginx_word(tree, inherited(tree, block, zone->module, "_cache"), 1);
    if (strchr(name, '$'))
        config_warn(tree->reader, place_of(tree, directive),
                    "a variable chooses the zone here; the model has one zone for all requests");
    return text_is(zone->name, name) || strchr(name, '$') ? block : MINE_NONE;
}

/* "location /" if it uses the zone, or else the first block that does. */
static uint32_t find_user(const nginx_tree *tree, const nginx_zone *zone, const char *suffix)
{
    uint32_t first = MINE_NONE;
    for (uint32_t i = 1; i < tree->directives.count; i++) {
        const uint32_t block = user_at(tree, zone, i, suffix);
        if (block != MINE_NONE && strcmp(nginx_word(tree, block, 1), "/") == 0)
            return block;
        first = MIN(first, block);
    }
    return first;
}

static bool is_better(const nginx_zone *zone, const nginx_zone *other)
{
    if ((zone->user == MINE_NONE) != (other->user == MINE_NONE))
        return other->user == MINE_NONE;
    return zone->max_size - 1 > other->max_size - 1; /* 0 is no limit. */
}

/* The largest of the zones in use. Its directive is 0 if there is none at all. */
static bool choose_zone(const nginx_tree *tree, nginx_zone *chosen)
{
    static const char *const modules[] = {"proxy", "fastcgi", "uwsgi", "scgi"};
    const mine_time stock = tree->reader->current->settings.inactive;
    uint32_t count = 0;
    *chosen = (nginx_zone){.module = modules[0], .inactive = stock};
    for (uint32_t i = 1; i < tree->directives.count; i++)
        for (size_t module = 0; module < COUNT_OF(modules); module++) {
            if (!is_named(tree, i, modules[module], "_cache_path"))
                continue;
            nginx_zone zone = {.directive = i, .module = modules[module], .inactive = stock};
            if (!read_zone(tree, &zone))
                return false;
            zone.user = find_user(tree, &zone, "_pass");
            zone.user = zone.user != MINE_NONE ? zone.user : find_user(tree, &zone, "_cache");
            if (count++ == 0 || is_better(&zone, chosen))
                *chosen = zone;
        }
    if (count > 1)
        config_warn(tree->reader, place_of(tree, chosen->directive),
                    "of %" PRIu32 " zones, the model takes '%.*s', the largest%s, for all requests",
                    count, MINE_TEXT_ARGS(chosen->name),
                    chosen->user == MINE_NONE ? "" : " in use");
    return true;
}

/* In a file that declares no zone, the rules are taken from where it names one. */
static void borrow_zone(const nginx_tree *tree, nginx_zone *zone)
{
    config_warn(
        tree->reader, place_of(tree, 0),
        "no proxy_cache_path is here, so the model takes a zone as it comes%s",
        inherited(tree, 0, "http", "") ? "" : "; give nginx.conf, or the output of \"nginx -T\"");
    for (uint32_t i = 1; i < tree->directives.count && !zone->name.length; i++)
        if (is_named(tree, i, zone->module, "_cache") && strcmp(nginx_word(tree, i, 1), "off") != 0)
            zone->name = mine_text_of(nginx_word(tree, i, 1));
    zone->user = zone->name.length ? find_user(tree, zone, "_pass") : MINE_NONE;
    if (zone->name.length && zone->user == MINE_NONE)
        zone->user = find_user(tree, zone, "_cache");
}

static bool is_outermost(const nginx_tree *tree, uint32_t block)
{
    return block == 0 || strcmp(nginx_word(tree, block, 0), "http") == 0;
}

/* Such lines add up within a block, and replace those of the blocks around it. */
static bool read_no_cache(const nginx_tree *tree, uint32_t first, const char *module)
{
    ARRAY(const char *) on_size = {0};
    const uint32_t block = tree->directives.items[first].parent;
    bool ok = true;
    for (uint32_t line = nginx_first(tree, block); line; line = nginx_next(tree, line)) {
        const size_t words = tree->directives.items[line].word_count;
        for (size_t i = 1; ok && i < words && is_named(tree, line, module, "_no_cache"); i++) {
            const char *text = nginx_word(tree, line, i);
            if (nginx_reads_length(tree, text))
                ok = ARRAY_PUSH(&on_size, text, tree->reader->error);
            else
                config_warn(tree->reader, place_of(tree, line), "the model leaves out %s %s",
                            nginx_word(tree, line, 0), text);
        }
    }
    if (on_size.count == 0 && !is_outermost(tree, block))
        config_warn(
            tree->reader, place_of(tree, first),
            "a size rule from cachetune holds here only if you add $mine_skip to this line");
    ok = ok && (on_size.count == 0 ||
                nginx_size_rule(tree, on_size.items, on_size.count, place_of(tree, first),
                                &tree->reader->current->settings));
    free(on_size.items);
    return ok;
}

static bool read_rules(const nginx_tree *tree, const char *module, uint32_t block)
{
    config_reader *reader = tree->reader;
    uint32_t found = inherited(tree, block, module, "_cache_min_uses");
    if (found) {
        const mine_text value = mine_text_of(nginx_word(tree, found, 1));
        uint64_t uses;
        if (!mine_parse_count(value, &uses, reader->error) || uses > UINT32_MAX)
            return config_bad_value(reader, place_of(tree, found), nginx_word(tree, found, 0),
                                    value);
        reader->current->settings.min_uses = MAX((uint32_t)uses, 1);
        if (!is_outermost(tree, tree->directives.items[found].parent))
            config_warn(
                reader, place_of(tree, found),
                "remove this line when you include a file from cachetune, or it will hold instead");
    }
    if ((found = inherited(tree, block, module, "_cache_valid")))
        config_ask_for_ttl(reader, place_of(tree, found), nginx_word(tree, found, 0));
    static const char *const left_out[] = {"_cache_bypass", "_cache_background_update",
                                           "_cache_key"};
    for (size_t i = 0; i < COUNT_OF(left_out); i++)
        if ((found = inherited(tree, block, module, left_out[i])) &&
            strcmp(nginx_word(tree, found, 1), "off") != 0)
            config_leave_out(reader, place_of(tree, found), nginx_word(tree, found, 0));
    found = inherited(tree, block, module, "_no_cache");
    return !found || read_no_cache(tree, found, module);
}

static bool have_same_words(const nginx_tree *tree, uint32_t one, uint32_t other)
{
    const size_t count = tree->directives.items[one].word_count;
    for (size_t i = 0; i <= count; i++)
        if (strcmp(nginx_word(tree, one, i), nginx_word(tree, other, i)) != 0)
            return false;
    return true;
}

/* What matters wherever it stands, since a file from cachetune holds for every block. */
static void read_other_blocks(const nginx_tree *tree, const nginx_zone *zone, uint32_t taken)
{
    static const char *const rules[] = {"_cache_min_uses", "_no_cache"};
    config_reader *reader = tree->reader;
    for (uint32_t i = 1; i < tree->directives.count; i++) {
        if (is_named(tree, i, zone->module, "_cache_lock"))
            reader->current->cache_lock |=
                text_equal_nocase(mine_text_of(nginx_word(tree, i, 1)), TEXT("on"));
        if (is_named(tree, i, "slice", "") && strcmp(nginx_word(tree, i, 1), "0") != 0)
            config_leave_out(reader, place_of(tree, i),
                             "slice, which a size rule from cachetune would keep from caching");
        const uint32_t block = zone->name.length ? user_at(tree, zone, i, "_pass") : MINE_NONE;
        for (size_t rule = 0; block != MINE_NONE && rule < COUNT_OF(rules); rule++)
            if (!have_same_words(tree, inherited(tree, block, zone->module, rules[rule]),
                                 inherited(tree, taken, zone->module, rules[rule])))
                config_warn(reader, place_of(tree, block),
                            "%s%s differs in this block; the model takes the one at %s:%" PRIu32,
                            zone->module, rules[rule], place_of(tree, taken).file,
                            place_of(tree, taken).line);
    }
}

static bool read_tree(const nginx_tree *tree)
{
    config_reader *reader = tree->reader;
    nginx_zone zone;
    if (!choose_zone(tree, &zone))
        return false;
    if (!zone.directive)
        borrow_zone(tree, &zone);
    else if (!zone.max_size)
        config_warn(reader, place_of(tree, zone.directive), "this zone has no max_size");
    if (strcmp(zone.module, "proxy") != 0)
        config_warn(reader, place_of(tree, zone.directive),
                    "cachetune writes proxy_ directives; change each to %s_", zone.module);
    reader->current->cache_bytes = zone.max_size;
    reader->current->settings.inactive = zone.inactive;

    const uint32_t outermost = zone.directive ? tree->directives.items[zone.directive].parent
                                              : inherited(tree, 0, "http", "");
    if (zone.directive && zone.user == MINE_NONE && outermost != 0)
        config_warn(reader, place_of(tree, zone.directive), "no %s_cache uses this zone",
                    zone.module);
    const uint32_t block = zone.user != MINE_NONE ? zone.user : outermost;
    read_other_blocks(tree, &zone, block);
    return read_rules(tree, zone.module, block);
}

bool config_read_nginx(config_reader *reader, config_file file)
{
    nginx_tree tree = {.reader = reader};
    const bool ok = nginx_tree_read(&tree, file) && read_tree(&tree);
    nginx_tree_free(&tree);
    return ok;
}
