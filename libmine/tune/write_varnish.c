/* VCL to follow the user's own, with varnishd's options in a comment. It never returns "deliver",
 * so the built-in code still turns private replies away. */
#include "tune/write.h"

#include <inttypes.h>

#include "base/array.h"

/* A reply that outgrows the storage is cut short. No page outgrows this much. */
#define ROOM_FOR_ANY_PAGE (64 * MEBIBYTE)

static void write_seconds(mine_output *output, const char *name, mine_time value, mine_time stock)
{
    if (value == stock)
        return;
    mine_writef(output, " -p %s=", name);
    mine_write_time(output, value);
}

static void write_command(const mine_config *config, mine_output *output)
{
    const mine_server_settings *settings = &config->settings;
    const mine_server_settings stock = mine_server_defaults(MINE_VARNISH);
    mine_writef(output,
                "# Start Varnish with these options, in place of its -s:\n" VARNISHD_COMMENT
                " -s malloc,%s",
                size_with_suffix(MAX(config->facts.cache_bytes, MEBIBYTE)).text);
    if (settings->nuke_limit != stock.nuke_limit)
        mine_writef(output, " -p nuke_limit=%" PRIu32, settings->nuke_limit);
    write_seconds(output, "lru_interval", settings->lru_interval, stock.lru_interval);
    write_seconds(output, "default_grace", settings->default_grace, stock.default_grace);
    mine_write_char(output, '\n');
}

static void write_unsized_rule(const mine_config *config, mine_output *output)
{
    if (config->facts.cache_bytes < ROOM_FOR_ANY_PAGE)
        mine_write_string(
            output,
            "        # A reply that states no length could outgrow the storage, and be cut short.\n"
            "        if (!beresp.http.Content-Length) {\n");
    else
        mine_write_string(
            output,
            "        # Of the replies that state no length, only pages and what they load are "
            "stored.\n"
            "        if (!beresp.http.Content-Length && beresp.http.Content-Type !~\n"
            "            \"(?i)" PAGE_TYPES "\") {\n");
    mine_write_string(output, "            call mine_skip;\n"
                              "        }\n");
}

static void write_limit(uint64_t largest, mine_output *output)
{
    mine_writef(output,
                "        # Large replies are not stored. Passing lets ranges reach the origin.\n"
                "        if (std.integer(beresp.http.Content-Length, 0) > %" PRIu64 ") {\n"
                "            return (pass(120s));\n"
                "        }\n",
                largest);
}

static void write_draw(const mine_server_settings *settings, mine_output *output)
{
    mine_writef(output,
                "        # A reply is stored with the chance (%" PRIu64 " / its size)^2.\n"
                "        if (std.random(0, 1) * std.real(beresp.http.Content-Length, 0) *\n"
                "            std.real(beresp.http.Content-Length, 0) > %" PRIu64 ".0 * %" PRIu64
                ".0) {\n",
                settings->admit, settings->admit, settings->admit);
    if (!settings->max_object || settings->max_object > VARNISH_PASS_ABOVE)
        mine_writef(output,
                    "            # Passing lets ranges reach the origin.\n"
                    "            if (std.integer(beresp.http.Content-Length, 0) > %d) {\n"
                    "                return (pass(120s));\n"
                    "            }\n",
                    VARNISH_PASS_ABOVE);
    mine_write_string(output, "            call mine_skip;\n"
                              "        }\n");
}

bool write_varnish(const mine_config *config, mine_output *output, mine_error *error)
{
    (void)error;
    const mine_server_settings *settings = &config->settings;
    write_opening(config, output);
    write_command(config, output);
    if (!settings->max_object && !settings->admit) {
        mine_write_string(output, "# Your VCL needs no change.\n");
        return true;
    }
    mine_write_string(
        output,
        "# Include this file at the end of your VCL, so that your own code runs first. Where your\n"
        "# vcl_backend_response has \"return (deliver);\", put \"call mine_admit;\" before it.\n"
        "# Do not cap the Transient storage: it holds a passed reply while a client reads it.\n"
        "import std;\n\n"
        "# Only a marker is kept, and the next request is judged afresh.\n"
        "sub mine_skip {\n"
        "    set beresp.uncacheable = true;\n"
        "    set beresp.ttl = 10s;\n"
        "    set beresp.grace = 0s;\n"
        "    set beresp.keep = 0s;\n"
        "}\n\n"
        "sub mine_admit {\n"
        "    # A copy that the origin has just confirmed keeps its place.\n"
        "    if (!beresp.uncacheable && !beresp.was_304) {\n");
    write_unsized_rule(config, output);
    if (settings->max_object)
        write_limit(settings->max_object, output);
    if (settings->admit)
        write_draw(settings, output);
    mine_write_string(output, "    }\n"
                              "}\n\n"
                              "sub vcl_backend_response {\n"
                              "    call mine_admit;\n"
                              "}\n");
    return true;
}
