/* A file for nginx's http block. There its proxy_no_cache adds to the user's own, or gives way to
 * it; in an inner block it would replace theirs. */
#include "tune/write.h"

#include <inttypes.h>

#include "base/array.h"
#include "base/text.h"
#include "base/wording.h"

/* A megabyte holds about 8,000 keys, and nginx fills a zone to seven eighths. */
#define KEYS_A_MEBIBYTE 7000

static uint64_t zone_mebibytes(const mine_site_facts *facts)
{
    /* The log may show only a part of the site, and less of it than a large cache holds. */
    const uint64_t for_log = facts->keys * 4 / KEYS_A_MEBIBYTE;
    const uint64_t for_cache = MIN(facts->cache_bytes / 65536 / KEYS_A_MEBIBYTE, 255);
    return MAX(for_log, for_cache) + 1;
}

static mine_label duration_with_suffix(mine_time duration)
{
    static const struct {
        int64_t seconds;
        char suffix;
    } units[] = {{86400, 'd'}, {3600, 'h'}, {60, 'm'}, {1, 's'}};
    const int64_t seconds = duration / MINE_SECOND;
    size_t unit = 0;
    while (seconds % units[unit].seconds != 0)
        unit++;
    return label_printf("%" PRId64 "%c", seconds / units[unit].seconds, units[unit].suffix);
}

static void write_path(mine_output *output, const char *path)
{
    const bool quoted = strpbrk(path, " \"'\\;{}#$") != NULL;
    mine_write_string(output, quoted ? "\"" : "");
    for (; *path; path++) {
        if (*path == '"' || *path == '\\')
            mine_write_char(output, '\\');
        mine_write_char(output, *path);
    }
    mine_write_string(output, quoted ? "\"" : "");
}

/* A pattern for the numbers up to `largest`, since a map cannot compare. A number is below the next
 * one if it is shorter, or has a lower digit at the first place where the two differ. */
static void write_at_most(mine_output *output, uint64_t largest)
{
    const mine_label next = label_printf("%" PRIu64, largest + 1);
    const int digits = (int)strlen(next.text);
    const char *separator = "(?:";
    if (digits > 1) {
        mine_writef(output, "%s\\d{1,%d}", separator, digits - 1);
        separator = "|";
    }
    for (int place = 0; place < digits; place++) {
        const char lowest = place == 0 && digits > 1 ? '1' : '0';
        const int highest = next.text[place] - 1, left = digits - place - 1;
        if (highest < lowest)
            continue;
        mine_writef(output, "%s%.*s", separator, place, next.text);
        mine_writef(output, highest == lowest ? "%c" : "[%c-%c]", lowest, highest);
        if (left > 0)
            mine_writef(output, left == 1 ? "\\d" : "\\d{%d}", left);
        separator = "|";
    }
    mine_write_char(output, ')');
}

/* Stores a body of up to `largest` bytes if the request's id starts with 2 * rung zero bits. */
static void write_rung(mine_output *output, unsigned rung, uint64_t largest)
{
    mine_write_string(output, "    \"~^");
    if (largest == UINT64_MAX)
        mine_write_string(output, "\\d+");
    else
        write_at_most(output, largest);
    mine_writef(output, ":%.*s%s\" 0;  # ", (int)(rung / 2), "0000", rung % 2 ? "[0-3]" : "");
    if (largest == UINT64_MAX)
        mine_write_string(output, "larger");
    else
        mine_writef(output, "up to %s bytes", mine_format_count(largest).text);
    if (rung > 0)
        mine_writef(output, ": 1 in %s", mine_format_count(UINT64_C(1) << 2 * rung).text);
    mine_write_char(output, '\n');
}

static void write_size_rule(const mine_server_settings *settings, mine_output *output)
{
    mine_write_string(output, settings->ladder
                                  ? "\n# The larger a reply, the smaller its chance to be stored.\n"
                                  : "\n# Large replies are not stored.\n");
    mine_write_string(output, "map $upstream_http_content_length:$request_id $mine_skip {\n");
    const uint64_t limit = settings->max_object ? settings->max_object : UINT64_MAX;
    uint64_t largest = settings->ladder ? settings->ladder : limit;
    for (unsigned rung = 0;; rung++) {
        write_rung(output, rung, MIN(largest, limit));
        if (largest >= limit)
            break;
        largest = rung + 1 == MINE_LADDER_RUNGS || largest > limit / 2 ? limit : largest * 2;
    }
    mine_write_string(
        output,
        "    \"~^:\" $mine_skip_unsized;\n"
        "    default 1;\n"
        "}\n"
        "# Of the replies that state no length, only pages and what they load are stored.\n"
        "map $upstream_http_content_type $mine_skip_unsized {\n"
        "    \"~*" PAGE_TYPES "\" 0;\n"
        "    default 1;\n"
        "}\n"
        "# Leave this line here: in an inner block it would switch off your proxy_no_cache.\n"
        "# Where an inner block has one of your own, add $mine_skip to it.\n"
        "# With \"proxy_cache_lock on\", leave it out: requests for large replies would queue.\n"
        "proxy_no_cache $mine_skip;\n"
        "# A range that misses goes to the origin as it is, not as a request for everything.\n"
        "proxy_cache_max_range_offset 0;\n");
}

bool write_nginx(const mine_config *config, mine_output *output, mine_error *error)
{
    (void)error;
    const mine_server_settings *settings = &config->settings;
    write_opening(config, output);
    mine_write_string(
        output,
        "# Include this file in http {}, and put \"proxy_cache mine;\" beside your proxy_pass.\n"
        "# If \"nginx -t\" then finds a duplicate directive, keep only one of the two.\n"
        "proxy_cache_path ");
    write_path(output, config->cache_dir ? config->cache_dir : "/var/cache/nginx-mine");
    mine_writef(output,
                " levels=1:2 use_temp_path=off\n"
                "    keys_zone=mine:%" PRIu64 "m max_size=%s inactive=%s;\n",
                zone_mebibytes(&config->facts), size_with_suffix(config->facts.cache_bytes).text,
                duration_with_suffix(settings->inactive).text);
    if (settings->min_uses > 1 || settings->max_object || settings->ladder)
        mine_write_string(output, "\n# What follows also holds for any other zone of yours.\n");
    if (settings->min_uses > 1)
        mine_writef(output,
                    "\n# A reply is stored once it has been asked for %" PRIu32 " times.\n"
                    "proxy_cache_min_uses %" PRIu32 ";\n",
                    settings->min_uses, settings->min_uses);
    if (settings->max_object || settings->ladder)
        write_size_rule(settings, output);
    return true;
}
