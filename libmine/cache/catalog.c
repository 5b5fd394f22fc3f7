#include "cache/catalog.h"

#include <math.h>
#include <stdio.h>

#include "base/array.h"
#include "base/text.h"
#include "cache/policies.h"
#include "cache/server/server.h"

static const mine_policy *const built_in[] = {
    &policy_lru,      &policy_fifo,        &policy_clock,    &policy_lfu,        &policy_lfuda,
    &policy_size,     &policy_gds,         &policy_gdsf,     &policy_ngram_gdsf, &policy_pn_gram,
    &policy_ipn_gram, &policy_sieve,       &policy_s3fifo,   &policy_arc,        &policy_two_q,
    &policy_lirs,     &policy_lecar,       &policy_wtinylfu, &policy_lhd,        &policy_lru_k,
    &policy_lru_k_s,  &policy_lru_k_t,     &policy_lru_k_p,  &policy_lru_k_c,    &policy_forecast,
    &policy_belady,   &policy_belady_size, &policy_pfoo_l,   &policy_infinite,   &policy_nginx,
    &policy_varnish,  &policy_squid,
};

static const mine_parameter prefetch_parameter = {
    .key = "prefetch",
    .help = "fetch ahead what a model finds at least this likely; 0 is off",
    .highest = 1,
};

const mine_policy *catalog_policy(mine_policy_list own, size_t index)
{
    if (index < own.count)
        return own.items[index];
    return index - own.count < COUNT_OF(built_in) ? built_in[index - own.count] : NULL;
}

uint32_t catalog_parts_read(const mine_policy_choice *choice)
{
    return choice->policy->needs | choice->policy->uses |
           (choice->prefetch > 0 ? MINE_PART_EMBEDDED | MINE_PART_RULES : 0U);
}

const mine_parameter *catalog_parameter(const mine_policy *policy, uint32_t index)
{
    if (index < policy->parameter_count)
        return &policy->parameters[index];
    return index == policy->parameter_count && policy->prefetches ? &prefetch_parameter : NULL;
}

typedef struct {
    char text[512];
} word_list;

static void add_word(word_list *list, const char *word)
{
    const size_t length = strlen(list->text);
    snprintf(list->text + length, sizeof list->text - length, "%s%s", length ? ", " : "", word);
}

static bool parse_amount(mine_unit unit, mine_text text, double *value, mine_error *error)
{
    uint64_t bytes = 0;
    mine_time duration = 0;
    if (unit == MINE_UNIT_NUMBER)
        return mine_parse_real(text, value, error);
    const bool ok = unit == MINE_UNIT_BYTES ? mine_parse_size(text, &bytes, error)
                                            : mine_parse_duration(text, &duration, error);
    *value = unit == MINE_UNIT_BYTES ? (double)bytes : (double)duration / MINE_SECOND;
    return ok;
}

mine_label catalog_amount(const mine_parameter *parameter, double value)
{
    if (parameter->unit == MINE_UNIT_BYTES && value < 0x1p64)
        return mine_format_size((uint64_t)value);
    if (parameter->unit == MINE_UNIT_SECONDS && value * MINE_SECOND < 0x1p63)
        return mine_format_duration((mine_time)(value * MINE_SECOND));
    mine_label label;
    snprintf(label.text, sizeof label.text, "%.10g", value);
    return label;
}

static bool parse_value(const mine_parameter *parameter, mine_text text, double *value,
                        mine_error *error)
{
    if (parameter->choices) {
        mine_text rest = mine_text_of(parameter->choices);
        for (uint32_t place = 0; rest.length; place++)
            if (text_equal(text_take(&rest, '|'), text)) {
                *value = place;
                return true;
            }
        return MINE_FAIL(error, MINE_BAD_USAGE, "%s is one of %s, not '%.*s'", parameter->key,
                         parameter->choices, MINE_TEXT_ARGS(text));
    }
    if (parse_amount(parameter->unit, text, value, error) && *value >= parameter->lowest &&
        *value <= parameter->highest && (!parameter->whole || *value == floor(*value)))
        return true;
    const char *kind = parameter->unit == MINE_UNIT_BYTES     ? "size"
                       : parameter->unit == MINE_UNIT_SECONDS ? "duration"
                       : parameter->whole                     ? "whole number"
                                                              : "number";
    return MINE_FAIL(error, MINE_BAD_USAGE, "%s is a %s from %s to %s, not '%.*s'", parameter->key,
                     kind, catalog_amount(parameter, parameter->lowest).text,
                     catalog_amount(parameter, parameter->highest).text, MINE_TEXT_ARGS(text));
}

static bool parse_setting(mine_text setting, mine_policy_choice *choice, mine_error *error)
{
    const mine_text key = text_take(&setting, '=');
    word_list keys = {""};
    const mine_parameter *parameter;
    for (uint32_t i = 0; (parameter = catalog_parameter(choice->policy, i)); i++) {
        if (text_is(key, parameter->key))
            return parse_value(
                parameter, setting,
                parameter == &prefetch_parameter ? &choice->prefetch : &choice->values[i], error);
        add_word(&keys, parameter->key);
    }
    return MINE_FAIL(error, MINE_BAD_USAGE, "no parameter '%.*s'; it takes %s", MINE_TEXT_ARGS(key),
                     keys.text[0] ? keys.text : "none");
}

static const mine_policy *find_policy(mine_text name, mine_policy_list own, mine_error *error)
{
    word_list names = {""};
    const mine_policy *policy;
    for (size_t i = 0; (policy = catalog_policy(own, i)); i++) {
        if (text_is(name, policy->name))
            return policy;
        add_word(&names, policy->name);
    }
    mine_error_set(error, MINE_BAD_USAGE, "unknown policy '%.*s'; there are %s",
                   MINE_TEXT_ARGS(name), names.text);
    return NULL;
}

bool mine_policy_parse(mine_text text, mine_policy_list own, mine_policy_choice *choice,
                       mine_error *error)
{
    const mine_policy *policy = find_policy(text_take(&text, ':'), own, error);
    if (!policy)
        return false;
    if (policy->parameter_count > MINE_PARAMETER_LIMIT)
        return MINE_FAIL(error, MINE_BAD_USAGE, "policy %s has over %d parameters", policy->name,
                         MINE_PARAMETER_LIMIT);
    *choice = (mine_policy_choice){.policy = policy};
    for (uint32_t i = 0; i < policy->parameter_count; i++)
        choice->values[i] = policy->parameters[i].initial;
    while (text.length)
        if (!parse_setting(text_take(&text, ':'), choice, error)) {
            mine_error_prefix(error, "policy %s: ", policy->name);
            return false;
        }
    return true;
}
