#include "hints/write_nginx.h"

#include <inttypes.h>

#include "base/text.h"
#include "hints/nginx_map.h"

#define RULES_LOCATION "/speculation-rules/"

/* A header's value is looked up by the whole URL, then by its path, and then in `fallback`. */
typedef struct {
    const char *variable, *path, *by_path, *fallback;
    void (*write_value)(const hint_writer *to, uint32_t page, mine_output *output);
} header_lookup;

static void write_instructions(mine_output *output, const char *what, const char *line)
{
    mine_writef(
        output,
        "# %s, written by cachehints.\n"
        "# Include this file in the http block. Then this line sends them:\n"
        "#\n"
        "#     add_header %s;\n"
        "#\n"
        "# Where it goes matters. A block that has any add_header inherits none, so in the\n"
        "# wrong block it drops the headers set above, such as HSTS.\n"
        "# - Put it in every block (http, server, location or if) that already has an\n"
        "#   add_header and serves this site's pages.\n"
        "# - Only if neither the http block nor the server block has one, also put it in\n"
        "#   the server block. Never put it in any other block that has none.\n"
        "# - If the http block has some and serves other sites too, leave that block alone:\n"
        "#   unless the server block has its own, copy them there and put the line beside them.\n",
        what, line);
}

static void write_host(const nginx_map *map, mine_text host)
{
    for (size_t i = 0; map->by_host && i < host.length; i++)
        mine_write_char(map->text, to_lower(host.data[i]));
}

static bool add_page(const hint_writer *to, const header_lookup *lookup, nginx_map *map,
                     uint32_t page)
{
    const site_address address = hint_address(to->hints, page);
    write_host(map, address.host);
    for (mine_text rest = address.target; rest.length;)
        mine_write_char(map->text, address_take_byte(&rest));
    if (!nginx_map_mark(map, to->error))
        return false;
    lookup->write_value(to, page, map->text);
    return nginx_map_mark(map, to->error);
}

/* `last` is a map of another kind, which is written after them. It may be NULL. */
static bool write_maps(const hint_writer *to, const header_lookup *lookup, const nginx_map *last)
{
    const bool by_host = writer_has_several_hosts(to);
    nginx_map maps[3] = {{lookup->variable, "request_uri", lookup->by_path,
                          mine_output_open_memory(to->error), .by_host = by_host},
                         {lookup->by_path, lookup->path, lookup->fallback,
                          mine_output_open_memory(to->error), .by_host = by_host}};
    bool ok = maps[0].text && maps[1].text;
    for (size_t i = 0; ok && i < to->objects.count; i++) {
        const uint32_t page = to->objects.items[i];
        const bool has_query = mine_url_split(hint_address(to->hints, page).target).has_query;
        ok = add_page(to, lookup, &maps[!has_query], page);
    }
    const bool by_query = maps[0].ends.count > 0;
    if (!by_query)
        maps[1].variable = lookup->variable;
    if (last)
        maps[2] = *last;
    ok = ok && nginx_maps_write(maps + !by_query, 1U + by_query + (last != NULL),
                                to->layout->nginx_hash, to->output, to->runtime, to->error);
    mine_writef(to->output,
                "\n# The path as it was sent, without a query such as ?utm_source=x.\n"
                "map $request_uri $%s {\n    \"~^([^?]*)\" $1;\n}\n",
                lookup->path);
    nginx_map_clear(&maps[0]);
    nginx_map_clear(&maps[1]);
    return ok;
}

static void write_links(const mine_hints *hints, hint_list links, mine_output *output)
{
    for (uint32_t i = 0; i < links.count; i++) {
        const mine_text target = hint_address(hints, links.objects[i]).target;
        mine_write_string(output, i ? ", <" : "<");
        address_write_target(output, target);
        mine_writef(output, ">; %s", preload_parameters(target));
    }
}

static void write_page_links(const hint_writer *to, uint32_t page, mine_output *output)
{
    write_links(to->hints, hint_list_of(&to->hints->links, page), output);
}

static bool add_group(const hint_writer *to, nginx_map *map, uint32_t place)
{
    const mine_hints *hints = to->hints;
    const uint32_t groups = mine_strings_count(hints->groups);
    const mine_text pattern = mine_strings_get(hints->groups, place % groups);
    write_host(map, mine_strings_get(hints->hosts, place / groups));
    if (!text_starts(pattern, "/"))
        mine_write_char(map->text, '/');
    mine_write(map->text, pattern);
    if (!nginx_map_mark(map, to->error))
        return false;
    write_links(hints, hint_list_of(&hints->group_links, place), map->text);
    return nginx_map_mark(map, to->error);
}

bool write_preload_maps(const hint_writer *to)
{
    const bool grouped = to->groups.count > 0;
    const header_lookup lookup = {"mine_preload", "mine_preload_path", "mine_preload_page",
                                  grouped ? "mine_preload_other" : NULL, write_page_links};
    nginx_map groups = {"mine_preload_group",
                        lookup.path,
                        NULL,
                        mine_output_open_memory(to->error),
                        .by_host = writer_has_several_hosts(to),
                        .has_patterns = true};
    bool ok = groups.text != NULL;
    for (size_t i = 0; ok && i < to->groups.count; i++)
        ok = add_group(to, &groups, to->groups.items[i]);
    write_instructions(to->output, "Preload hints", "Link $mine_preload");
    ok = ok && write_maps(to, &lookup, grouped ? &groups : NULL);
    if (grouped)
        mine_write_string(
            to->output, "\n# Only pages get their group's hints. Plain text is the type that nginx "
                        "gives by default.\n"
                        "map \"$sent_http_content_type $mine_preload_path\" $mine_preload_other {\n"
                        "    default \"\";\n"
                        "    \"~*^(text/html|application/xhtml)\" $mine_preload_group;\n"
                        "    \"~*^text/plain.*/[^./]*$\" $mine_preload_group;\n}\n");
    nginx_map_clear(&groups);
    return ok;
}

/* Browsers and caches keep a document, so its number comes from its page's name and never changes.
 */
static void write_rules_path(const hint_writer *to, uint32_t page, mine_output *output)
{
    mine_writef(output, RULES_LOCATION "%" PRIu64 ".json",
                text_hash(mine_strings_get(to->hints->model->objects, page)));
}

static void write_rules_header(const hint_writer *to, uint32_t page, mine_output *output)
{
    mine_write_char(output, '"');
    write_rules_path(to, page, output);
    mine_write_char(output, '"');
}

bool write_speculation_maps(const hint_writer *to)
{
    const header_lookup lookup = {"mine_speculation", "mine_speculation_path",
                                  "mine_speculation_page", NULL, write_rules_header};
    nginx_map documents = {"mine_speculation_json", lookup.path, NULL,
                           mine_output_open_memory(to->error), .by_host = false};
    bool ok = documents.text != NULL;
    for (size_t i = 0; ok && i < to->objects.count; i++) {
        write_rules_path(to, to->objects.items[i], documents.text);
        ok = nginx_map_mark(&documents, to->error);
        write_page_rules(to->hints, to->objects.items[i], "", documents.text);
        ok = ok && nginx_map_mark(&documents, to->error);
    }
    write_instructions(to->output, "Speculation Rules for each page",
                       "Speculation-Rules $mine_speculation");
    mine_write_string(to->output, "#\n# The server block also needs this:\n#\n"
                                  "#     location ^~ " RULES_LOCATION " {\n"
                                  "#         types {}\n"
                                  "#         default_type application/speculationrules+json;\n"
                                  "#         if ($mine_speculation_json = \"\") { return 404; }\n"
                                  "#         return 200 $mine_speculation_json;\n"
                                  "#     }\n");
    ok = ok && write_maps(to, &lookup, &documents);
    nginx_map_clear(&documents);
    return ok;
}
