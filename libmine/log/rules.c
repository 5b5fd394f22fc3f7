#include "log/rules.h"

#include "log/scan.h"

mine_reader_options mine_reader_defaults(void)
{
    return (mine_reader_options){
        .date_order = MINE_ORDER_UNKNOWN, .from = INT64_MIN, .to = INT64_MAX};
}

static bool load_epa_month(log_rules *rules, mine_error *error)
{
    const char *given = rules->options.epa_month ? rules->options.epa_month : "1995-08";
    mine_text rest = mine_text_of(given);
    uint64_t year;
    uint64_t month;
    if (count_digits(rest) != 4 || !take_number(&rest, &year) || !take_char(&rest, '-') ||
        !read_number(rest, &month) || year < 1 || month < 1 || month > 12)
        return MINE_FAIL(error, MINE_BAD_USAGE, "--epa-month: '%s' is not like 1995-08", given);
    rules->epa_year = (int32_t)year;
    rules->epa_month = (int32_t)month;
    return true;
}

static bool load_zone(log_rules *rules, mine_error *error)
{
    if (!rules->options.zone)
        return true;
    rules->zone = zone_load(rules->options.zone, error);
    if (!rules->zone)
        mine_error_prefix(error, "--zone: ");
    return rules->zone != NULL;
}

/* What people who are used to other tools type. These formats are detected anyway. */
static bool names_usual_format(mine_text format)
{
    mine_text names = TEXT("auto common clf combined vhost_combined vcommon vcombined apache nginx "
                           "w3c iis cloudfront squid alb elb awsalb awselb caddy json csv tsv epa "
                           "haproxy envoy istio heroku s3 bunny akamai fastly cloudflare traefik");
    while (names.length)
        if (text_equal_nocase(take_word(&names), format))
            return true;
    return false;
}

static bool load_format(log_rules *rules, mine_error *error)
{
    const mine_text given = mine_text_of(rules->options.log_format);
    const mine_text format = names_usual_format(given) ? TEXT("") : given;
    const bool is_template = format.length && !names_is_list(format);
    const bool ok = names_load(&rules->names, is_template ? TEXT("") : format, error) &&
                    (!is_template || (rules->template = template_compile(format, error)));
    if (!ok && error->status == MINE_BAD_USAGE)
        mine_error_prefix(error, "--log-format: ");
    return ok;
}

bool rules_load(log_rules *rules, const mine_reader_options *options, mine_error *error)
{
    rules->options = *options;
    if (options->shards && (options->shard < 1 || options->shard > options->shards))
        return MINE_FAIL(error, MINE_BAD_USAGE, "--shard: I/N needs an I from 1 to N");
    if (options->from >= options->to)
        return MINE_FAIL(error, MINE_BAD_USAGE, "--from must be earlier than --to");
    return load_epa_month(rules, error) && load_zone(rules, error) && load_format(rules, error);
}

void rules_free(log_rules *rules)
{
    names_free(&rules->names);
    template_free(rules->template);
    zone_free(rules->zone);
}
