#include "tune/settings.h"

#include <assert.h>
#include <inttypes.h>
#include <stdio.h>

#include "base/array.h"
#include "base/text.h"
#include "base/wording.h"
#include "cache/server/server.h"

static_assert(MINE_LADDER_RUNGS == NGINX_LADDER_RUNGS, "the model climbs the ladder as written");

static const struct {
    const mine_policy *model;
    server_charge charge;
} servers[] = {
    [MINE_NGINX] = {&policy_nginx, {NGINX_OVERHEAD, DISK_BLOCK}},
    [MINE_VARNISH] = {&policy_varnish, {VARNISH_OVERHEAD, 1}},
    [MINE_SQUID] = {&policy_squid, {SQUID_OVERHEAD, DISK_BLOCK}},
};

const char *mine_server_name(mine_server server)
{
    return servers[server].model->name;
}

server_charge server_charge_of(mine_server server)
{
    return servers[server].charge;
}

static double seconds_of(mine_time duration)
{
    return (double)duration / (double)MINE_SECOND;
}

mine_policy_choice settings_to_choice(const mine_server_settings *settings)
{
    mine_policy_choice choice = {.policy = servers[settings->server].model};
    double *values = choice.values;
    if (settings->server == MINE_NGINX) {
        values[NGINX_INACTIVE] = seconds_of(settings->inactive);
        values[NGINX_MIN_USES] = settings->min_uses;
        values[NGINX_MAX_OBJECT] = (double)settings->max_object;
        values[NGINX_LADDER] = (double)settings->ladder;
    } else if (settings->server == MINE_VARNISH) {
        values[VARNISH_NUKE_LIMIT] = settings->nuke_limit;
        values[VARNISH_LRU_INTERVAL] = seconds_of(settings->lru_interval);
        values[VARNISH_DEFAULT_GRACE] = seconds_of(settings->default_grace);
        values[VARNISH_MAX_OBJECT] = (double)settings->max_object;
        values[VARNISH_ADMIT] = (double)settings->admit;
    } else {
        values[SQUID_POLICY] = settings->policy;
        values[SQUID_MAX_OBJECT] = (double)settings->max_object;
    }
    return choice;
}

mine_server_settings settings_of_choice(const mine_policy_choice *choice)
{
    const double *values = choice->values;
    if (choice->policy == &policy_nginx)
        return (mine_server_settings){.server = MINE_NGINX,
                                      .inactive = duration_of(values[NGINX_INACTIVE]),
                                      .min_uses = (uint32_t)values[NGINX_MIN_USES],
                                      .max_object = (uint64_t)values[NGINX_MAX_OBJECT],
                                      .ladder = (uint64_t)values[NGINX_LADDER]};
    if (choice->policy == &policy_varnish)
        return (mine_server_settings){.server = MINE_VARNISH,
                                      .nuke_limit = (uint32_t)values[VARNISH_NUKE_LIMIT],
                                      .lru_interval = duration_of(values[VARNISH_LRU_INTERVAL]),
                                      .default_grace = duration_of(values[VARNISH_DEFAULT_GRACE]),
                                      .max_object = (uint64_t)values[VARNISH_MAX_OBJECT],
                                      .admit = (uint64_t)values[VARNISH_ADMIT]};
    return (mine_server_settings){.server = MINE_SQUID,
                                  .policy = (mine_squid_policy)values[SQUID_POLICY],
                                  .max_object = (uint64_t)values[SQUID_MAX_OBJECT]};
}

uint32_t settings_distance(const mine_server_settings *one, const mine_server_settings *other)
{
    const mine_policy_choice left = settings_to_choice(one), right = settings_to_choice(other);
    uint32_t distance = 0;
    for (uint32_t i = 0; i < left.policy->parameter_count; i++)
        distance += left.values[i] != right.values[i];
    return distance;
}

mine_server_settings mine_server_defaults(mine_server server)
{
    mine_policy_choice choice = {.policy = servers[server].model};
    for (uint32_t i = 0; i < choice.policy->parameter_count; i++)
        choice.values[i] = choice.policy->parameters[i].initial;
    return settings_of_choice(&choice);
}

bool mine_server_parse(mine_text text, mine_server_settings *settings, mine_error *error)
{
    const mine_text name = text_head(text, text_find(text, ':'));
    bool is_known = false;
    for (size_t i = 0; i < COUNT_OF(servers); i++)
        is_known |= text_is(name, servers[i].model->name);
    if (!is_known)
        return MINE_FAIL(error, MINE_BAD_USAGE, "'%.*s' is not nginx, varnish or squid",
                         MINE_TEXT_ARGS(name));
    mine_policy_choice choice;
    if (!mine_policy_parse(text, (mine_policy_list){0}, &choice, error))
        return false;
    *settings = settings_of_choice(&choice);
    return true;
}

static mine_label exact_duration(mine_time duration)
{
    const mine_label label = mine_format_duration(duration);
    mine_time read = 0;
    mine_error error;
    if (mine_parse_duration(mine_text_of(label.text), &read, &error) && read == duration)
        return label;
    return duration % MINE_SECOND ? label_printf("%.6fs", seconds_of(duration))
                                  : label_printf("%" PRId64 "s", duration / MINE_SECOND);
}

mine_label settings_value(const mine_policy_choice *choice, uint32_t parameter)
{
    const mine_parameter *form = &choice->policy->parameters[parameter];
    const double value = choice->values[parameter];
    if (form->unit == MINE_UNIT_SECONDS)
        return exact_duration(duration_of(value));
    if (form->unit == MINE_UNIT_BYTES && value > 0 && (uint64_t)value % MEBIBYTE == 0)
        return label_printf("%" PRIu64 "M", (uint64_t)value / MEBIBYTE);
    if (!form->choices)
        return label_printf("%.0f", value);
    mine_text rest = mine_text_of(form->choices), word = text_take(&rest, '|');
    for (uint32_t place = 0; place < (uint32_t)value; place++)
        word = text_take(&rest, '|');
    return label_printf("%.*s", MINE_TEXT_ARGS(word));
}

mine_server_label mine_server_format(const mine_server_settings *settings)
{
    const mine_policy_choice choice = settings_to_choice(settings);
    const mine_parameter *parameters = choice.policy->parameters;
    prose words = {""};
    for (uint32_t i = 0; i < choice.policy->parameter_count; i++)
        if (choice.values[i] != parameters[i].initial)
            prose_add(&words, ":%s=%s", parameters[i].key, settings_value(&choice, i).text);
    mine_server_label label;
    snprintf(label.text, sizeof label.text, "%s%.180s", choice.policy->name, words.text);
    return label;
}
