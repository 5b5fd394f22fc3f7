/* A server's settings, and their text. */
#include <mine/tune.h>

#include <inttypes.h>
#include <stdio.h>

#include "base/array.h"
#include "base/text.h"
#include "base/wording.h"

static const char *const server_names[] = {"nginx", "varnish", "squid"};
static const char *const squid_policies[] = {"lru", "gdsf", "lfuda"};

const char *mine_server_name(mine_server server)
{
    return server_names[server];
}

mine_server_settings mine_server_defaults(mine_server server)
{
    const mine_server_settings stock[] = {
        {.server = MINE_NGINX, .inactive = 600 * MINE_SECOND, .min_uses = 1},
        {.server = MINE_VARNISH,
         .nuke_limit = 50,
         .lru_interval = 2 * MINE_SECOND,
         .default_grace = 10 * MINE_SECOND},
        {.server = MINE_SQUID, .max_object = 4 << 20},
    };
    return stock[server];
}

static bool parse_word(mine_text text, const char *const words[3], uint32_t *place,
                       mine_error *error)
{
    for (*place = 0; *place < 3; ++*place)
        if (text_is(text, words[*place]))
            return true;
    return MINE_FAIL(error, MINE_BAD_USAGE, "'%.*s' is not %s, %s or %s", MINE_TEXT_ARGS(text),
                     words[0], words[1], words[2]);
}

static bool parse_small(mine_text text, uint32_t *value, mine_error *error)
{
    uint64_t count = 0;
    const bool ok = mine_parse_count(text, &count, error);
    *value = (uint32_t)MIN(count, UINT32_MAX);
    return ok;
}

static bool parse_setting(mine_text value, mine_server_settings *settings, mine_error *error)
{
    const mine_text key = text_take(&value, '=');
    const bool nginx = settings->server == MINE_NGINX, varnish = settings->server == MINE_VARNISH;
    if (text_is(key, "max_object"))
        return mine_parse_size(value, &settings->max_object, error);
    if (nginx && text_is(key, "inactive"))
        return mine_parse_duration(value, &settings->inactive, error);
    if (nginx && text_is(key, "min_uses"))
        return parse_small(value, &settings->min_uses, error);
    if (nginx && text_is(key, "ladder"))
        return mine_parse_size(value, &settings->ladder, error);
    if (varnish && text_is(key, "nuke_limit"))
        return parse_small(value, &settings->nuke_limit, error);
    if (varnish && text_is(key, "lru_interval"))
        return mine_parse_duration(value, &settings->lru_interval, error);
    if (varnish && text_is(key, "default_grace"))
        return mine_parse_duration(value, &settings->default_grace, error);
    if (varnish && text_is(key, "admit"))
        return mine_parse_size(value, &settings->admit, error);
    if (settings->server != MINE_SQUID || !text_is(key, "policy"))
        return MINE_FAIL(error, MINE_BAD_USAGE, "%s has no parameter '%.*s'",
                         server_names[settings->server], MINE_TEXT_ARGS(key));
    uint32_t place;
    const bool ok = parse_word(value, squid_policies, &place, error);
    settings->policy = (mine_squid_policy)place;
    return ok;
}

bool mine_server_parse(mine_text text, mine_server_settings *settings, mine_error *error)
{
    uint32_t server;
    if (!parse_word(text_take(&text, ':'), server_names, &server, error))
        return false;
    *settings = mine_server_defaults((mine_server)server);
    while (text.length)
        if (!parse_setting(text_take(&text, ':'), settings, error))
            return false;
    return true;
}

static void add_count(prose *words, const char *key, uint64_t count, uint64_t stock)
{
    if (count != stock)
        prose_add(words, ":%s=%" PRIu64, key, count);
}

static void add_duration(prose *words, const char *key, mine_time duration, mine_time stock)
{
    const mine_label label = mine_format_duration(duration);
    mine_time read = 0;
    mine_error error;
    if (duration == stock)
        return;
    if (mine_parse_duration(mine_text_of(label.text), &read, &error) && read == duration)
        prose_add(words, ":%s=%s", key, label.text);
    else
        prose_add(words, ":%s=%.6fs", key, (double)duration / (double)MINE_SECOND);
}

mine_server_label mine_server_format(const mine_server_settings *settings)
{
    const mine_server_settings stock = mine_server_defaults(settings->server);
    prose words = {""};
    prose_add(&words, "%s", server_names[settings->server]);
    add_duration(&words, "inactive", settings->inactive, stock.inactive);
    add_count(&words, "min_uses", settings->min_uses, stock.min_uses);
    add_count(&words, "nuke_limit", settings->nuke_limit, stock.nuke_limit);
    add_duration(&words, "lru_interval", settings->lru_interval, stock.lru_interval);
    add_duration(&words, "default_grace", settings->default_grace, stock.default_grace);
    if (settings->policy != stock.policy)
        prose_add(&words, ":policy=%s", squid_policies[settings->policy]);
    add_count(&words, "max_object", settings->max_object, stock.max_object);
    add_count(&words, "ladder", settings->ladder, stock.ladder);
    add_count(&words, "admit", settings->admit, stock.admit);
    mine_server_label label;
    snprintf(label.text, sizeof label.text, "%.199s", words.text);
    return label;
}
