/* Writes the hints as nginx configuration, Speculation Rules or a list of URLs. */
#include "base/text.h"
#include "base/wording.h"
#include "hints/hints.h"
#include "hints/nginx_map.h"

#define RULES_LOCATION "/speculation-rules/"

typedef struct {
    const mine_hints *hints;
    const mine_hint_layout *layout;
    mine_hint_kind kind;
    id_array objects; /* The pages that have hints, busiest first; or the warming list. */
    mine_output *output;
    const mine_runtime *runtime;
    mine_error *error;
} hint_writer;

static bool collect_objects(hint_writer *to)
{
    const mine_hints *hints = to->hints;
    bool ok = true;
    if (to->kind == MINE_HINT_WARM) {
        for (size_t i = 0; ok && i < hints->warm.count; i++)
            ok = ARRAY_PUSH(&to->objects, hints->warm.items[i], to->error);
        return ok;
    }
    const mine_lists *lists = &hints->of_page[to->kind];
    const mine_text wanted = address_of(mine_text_of(to->layout->page)).target;
    ranked_object *pages = NEW(ranked_object, lists->count, to->error);
    if (!pages)
        return false;
    size_t count = 0;
    for (uint32_t page = 0; page < lists->count; page++)
        if (list_length(lists, page) &&
            (!to->layout->page || text_equal(hint_address(hints, page).target, wanted)))
            pages[count++] = (ranked_object){hints->model->request_count[page], page};
    qsort(pages, count, sizeof *pages, compare_ranked_objects);
    for (size_t i = 0; ok && i < count; i++)
        ok = ARRAY_PUSH(&to->objects, pages[i].object, to->error);
    free(pages);
    return ok;
}

static bool has_several_hosts(const hint_writer *to)
{
    for (size_t i = 1; i < to->objects.count; i++)
        if (!text_equal_nocase(hint_address(to->hints, to->objects.items[i]).host,
                               hint_address(to->hints, to->objects.items[0]).host))
            return true;
    return false;
}

static bool require_one_host(const hint_writer *to)
{
    if (!has_several_hosts(to))
        return true;
    const mine_text host = hint_address(to->hints, to->objects.items[0]).host;
    return MINE_FAIL(to->error, MINE_BAD_USAGE,
                     "the hints are for several hosts: choose one, as in --host %.*s",
                     MINE_TEXT_ARGS(host.length ? host : TEXT("-")));
}

static void write_links(const mine_hints *hints, uint32_t page, mine_output *output)
{
    const mine_lists *lists = &hints->of_page[MINE_HINT_PRELOAD];
    for (uint32_t i = 0; i < list_length(lists, page); i++) {
        const mine_text target = hint_address(hints, list_items(lists, page)[i]).target;
        mine_write_string(output, i ? ", <" : "<");
        address_write_target(output, target);
        mine_writef(output, ">; rel=preload; as=%s", preload_destination(target));
    }
}

/* An encoded target needs no escaping in JSON, nor inside a <script>. */
static void write_rule_set(const mine_hints *hints, const uint32_t *objects, size_t count,
                           const char *eagerness, const char *indent, mine_output *output)
{
    mine_write_string(output, "{\"prefetch\":[");
    if (count)
        mine_writef(output, "{\"source\":\"list\",\"eagerness\":\"%s\",\"urls\":[", eagerness);
    for (size_t i = 0; i < count; i++) {
        mine_writef(output, "%s%s\"", i ? "," : "", indent);
        address_write_target(output, hint_address(hints, objects[i]).target);
        mine_write_char(output, '"');
    }
    mine_writef(output, "%.1s%s]}", count ? indent : "", count ? "]}" : "");
}

/* One document cannot tell which page it is on. So for a whole site it lists every likely next
 * page, to be fetched when the pointer rests on a link to it. */
static bool write_speculation(const hint_writer *to)
{
    const mine_lists *lists = &to->hints->of_page[MINE_HINT_PREFETCH];
    bool *listed = NEW(bool, lists->count, to->error);
    id_array next = {0};
    bool ok = listed && require_one_host(to);
    for (size_t i = 0; ok && i < to->objects.count; i++) {
        const uint32_t page = to->objects.items[i];
        for (uint32_t j = 0; ok && j < list_length(lists, page); j++) {
            const uint32_t object = list_items(lists, page)[j];
            ok = listed[object] || ARRAY_PUSH(&next, object, to->error);
            listed[object] = true;
        }
    }
    if (ok) {
        write_rule_set(to->hints, next.items, next.count,
                       to->layout->page ? "immediate" : "moderate", "\n  ", to->output);
        mine_write_char(to->output, '\n');
    }
    free(next.items);
    free(listed);
    return ok;
}

static bool add_page_key(const hint_writer *to, nginx_map *map, uint32_t page)
{
    const site_address address = hint_address(to->hints, page);
    for (size_t i = 0; map->by_host && i < address.host.length; i++)
        mine_write_char(map->text, to_lower(address.host.data[i]));
    for (mine_text rest = address.target; rest.length;)
        mine_write_char(map->text, address_take_byte(&rest));
    return nginx_map_mark(map, to->error);
}

static bool write_preload_map(const hint_writer *to)
{
    nginx_map map = {"mine_preload", mine_output_open_memory(to->error),
                     .by_host = has_several_hosts(to)};
    bool ok = map.text != NULL;
    for (size_t i = 0; ok && i < to->objects.count; i++) {
        ok = add_page_key(to, &map, to->objects.items[i]);
        write_links(to->hints, to->objects.items[i], map.text);
        ok = ok && nginx_map_mark(&map, to->error);
    }
    mine_write_string(to->output,
                      "# Preload hints, written by cachehints.\n"
                      "# Include this file in the http block, and put this in the server block:\n"
                      "#\n"
                      "#     add_header Link $mine_preload;\n");
    ok =
        ok && nginx_maps_write(&map, 1, to->layout->nginx_hash, to->output, to->runtime, to->error);
    nginx_map_clear(&map);
    return ok;
}

static bool add_speculation(const hint_writer *to, nginx_map *headers, nginx_map *documents,
                            uint32_t page)
{
    const mine_lists *lists = &to->hints->of_page[MINE_HINT_PREFETCH];
    if (!add_page_key(to, headers, page))
        return false;
    mine_writef(headers->text, "\"" RULES_LOCATION "%u.json\"", page);
    mine_writef(documents->text, RULES_LOCATION "%u.json", page);
    if (!nginx_map_mark(headers, to->error) || !nginx_map_mark(documents, to->error))
        return false;
    write_rule_set(to->hints, list_items(lists, page), list_length(lists, page), "immediate", "",
                   documents->text);
    return nginx_map_mark(documents, to->error);
}

static bool write_speculation_maps(const hint_writer *to)
{
    nginx_map maps[] = {
        {"mine_speculation", mine_output_open_memory(to->error), .by_host = has_several_hosts(to)},
        {"mine_speculation_json", mine_output_open_memory(to->error), .by_host = false}};
    bool ok = maps[0].text && maps[1].text;
    for (size_t i = 0; ok && i < to->objects.count; i++)
        ok = add_speculation(to, &maps[0], &maps[1], to->objects.items[i]);
    mine_write_string(to->output,
                      "# Speculation Rules for each page, written by cachehints.\n"
                      "# Include this file in the http block, and put this in the server block:\n"
                      "#\n"
                      "#     add_header Speculation-Rules $mine_speculation;\n"
                      "#     location ^~ " RULES_LOCATION " {\n"
                      "#         types {}\n"
                      "#         default_type application/speculationrules+json;\n"
                      "#         if ($mine_speculation_json = \"\") { return 404; }\n"
                      "#         return 200 $mine_speculation_json;\n"
                      "#     }\n");
    ok = ok && nginx_maps_write(maps, COUNT_OF(maps), to->layout->nginx_hash, to->output,
                                to->runtime, to->error);
    for (size_t i = 0; i < COUNT_OF(maps); i++)
        nginx_map_clear(&maps[i]);
    return ok;
}

static bool write_warm(const hint_writer *to)
{
    mine_text base = mine_text_of(to->layout->base_url);
    while (text_ends_nocase(base, "/"))
        base.length--;
    if (to->layout->base_url && !require_one_host(to))
        return false;
    bool relative = false;
    for (size_t i = 0; i < to->objects.count; i++) {
        const site_address address = hint_address(to->hints, to->objects.items[i]);
        const bool port_80 = text_ends_nocase(address.authority, ":80");
        const mine_text usual = mine_text_of(port_80 ? "http" : "https");
        if (base.length)
            mine_write_printable(to->output, base);
        else if (address.authority.length)
            mine_writef(to->output, "%.*s://%.*s",
                        MINE_TEXT_ARGS(address.scheme.length ? address.scheme : usual),
                        MINE_TEXT_ARGS(address.authority));
        else
            relative = true;
        address_write_target(to->output, address.target);
        mine_write_char(to->output, '\n');
    }
    if (relative)
        mine_note(to->runtime, MINE_WARNING,
                  "the log names no host, so these are paths: for URLs that curl or wget can "
                  "fetch, add --base-url https://example.org");
    return true;
}

static void summarize_refusals(const hint_writer *to)
{
    const hint_refusals *refused = &to->hints->refused[to->kind];
    const uint64_t counts[] = {refused->dynamic, refused->action, refused->foreign,
                               refused->too_long};
    const char *const reasons[] = {"dynamic", "like an action", "not on the same site",
                                   "too long for a header"};
    prose words = {0};
    for (size_t i = 0; i < COUNT_OF(counts); i++)
        if (counts[i])
            prose_add(&words, "%s%s %s", words.text[0] ? ", " : "",
                      mine_format_count(counts[i]).text, reasons[i]);
    if (words.text[0])
        mine_note(to->runtime, MINE_SUMMARY, "left out: %s", words.text);
}

static void summarize(const hint_writer *to)
{
    const size_t count = to->objects.count;
    const bool warm = to->kind == MINE_HINT_WARM;
    uint64_t hint_count = 0;
    for (size_t i = 0; !warm && i < count; i++)
        hint_count += list_length(&to->hints->of_page[to->kind], to->objects.items[i]);
    if (count == 0)
        mine_note(to->runtime, MINE_WARNING, "there are no hints%s: %s",
                  to->layout->page ? " for this page" : "",
                  warm ? "try a larger --size"
                       : "try a lower --min-probability or --min-views, or a longer log");
    else if (warm)
        mine_note(to->runtime, MINE_SUMMARY, "%s URL%s, which fill %s of %s",
                  mine_format_count(count).text, plural(count),
                  label_size(to->hints->warm_bytes).text,
                  label_size(to->hints->warm_capacity).text);
    else
        mine_note(to->runtime, MINE_SUMMARY, "%s %s hint%s for %s page%s",
                  mine_format_count(hint_count).text,
                  to->kind == MINE_HINT_PRELOAD ? "preload" : "prefetch", plural(hint_count),
                  mine_format_count(count).text, plural(count));
    summarize_refusals(to);
}

bool mine_hints_write(const mine_hints *hints, const mine_hint_layout *layout, mine_output *output,
                      const mine_runtime *runtime, mine_error *error)
{
    static const struct {
        mine_hint_kind kind;
        bool (*write)(const hint_writer *to);
    } formats[] = {
        [MINE_HINTS_NGINX] = {MINE_HINT_PRELOAD, write_preload_map},
        [MINE_HINTS_SPECULATION] = {MINE_HINT_PREFETCH, write_speculation},
        [MINE_HINTS_SPECULATION_NGINX] = {MINE_HINT_PREFETCH, write_speculation_maps},
        [MINE_HINTS_WARM] = {MINE_HINT_WARM, write_warm},
    };
    hint_writer to = {.hints = hints,
                      .layout = layout,
                      .kind = formats[layout->format].kind,
                      .output = output,
                      .runtime = runtime,
                      .error = error};
    const bool ok = collect_objects(&to) && formats[layout->format].write(&to);
    if (ok)
        summarize(&to);
    free(to.objects.items);
    return ok && mine_output_check(output, error);
}
