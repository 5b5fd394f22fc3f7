/* Writes the hints as Speculation Rules or a list of URLs, and says what any format holds. */
#include "base/text.h"
#include "hints/audience.h"
#include "hints/verdict.h"
#include "hints/write_nginx.h"

static const mine_lists *lists_by_page(const hint_writer *to)
{
    return to->kind == MINE_HINT_PRELOAD ? &to->hints->links : &to->hints->of_page[to->kind];
}

/* With `wanted`, only the pages that have this target. */
static bool collect_pages(hint_writer *to, const mine_text *wanted)
{
    const mine_hints *hints = to->hints;
    ranking pages = {0};
    bool ok = true;
    for (uint32_t page = 0; ok && page < lists_by_page(to)->count; page++) {
        const bool listed = to->kind == MINE_HINT_PRELOAD
                                ? hints->has_links[page]
                                : list_length(lists_by_page(to), page) > 0;
        if (listed && (!wanted || text_equal(hint_address(hints, page).target, *wanted)))
            ok = ARRAY_PUSH(&pages, ((ranked_object){hints->model->request_count[page], page}),
                            to->error);
    }
    ranking_sort(&pages);
    for (size_t i = 0; ok && i < pages.count; i++)
        ok = ARRAY_PUSH(&to->objects, pages.items[i].object, to->error);
    free(pages.items);
    return ok;
}

/* True unless the texts before their first stars keep them apart. */
static bool may_overlap(mine_text a, mine_text b)
{
    const size_t length = MIN(text_find(a, '*'), text_find(b, '*'));
    return text_equal(text_head(a, length), text_head(b, length));
}

/* A group needs no line if its pages would get the same from the lines after it. */
static bool needs_line(const mine_hints *hints, uint32_t place)
{
    const uint32_t groups = mine_strings_count(hints->groups);
    const hint_list own = hint_list_of(&hints->group_links, place);
    const mine_text pattern = mine_strings_get(hints->groups, place % groups);
    for (uint32_t later = place + 1; later % groups; later++)
        if (may_overlap(pattern, mine_strings_get(hints->groups, later % groups)) &&
            !hint_lists_match(own, hint_list_of(&hints->group_links, later)))
            return true;
    return (place + 1) % groups == 0 && own.count > 0;
}

static bool collect_objects(hint_writer *to)
{
    const mine_hints *hints = to->hints;
    bool ok = true;
    if (to->kind == MINE_HINT_WARM) {
        for (size_t i = 0; ok && i < hints->warm.count; i++)
            ok = ARRAY_PUSH(&to->objects, hints->warm.items[i], to->error);
        return ok;
    }
    if (to->layout->page) {
        const mine_url url = mine_url_split(address_of(mine_text_of(to->layout->page)).target);
        return collect_pages(to, &url.target) &&
               (to->objects.count || collect_pages(to, &url.path));
    }
    for (uint32_t place = 0;
         ok && to->kind == MINE_HINT_PRELOAD && place < hints->group_links.count; place++)
        ok = !needs_line(hints, place) || ARRAY_PUSH(&to->groups, place, to->error);
    return ok && collect_pages(to, NULL);
}

static bool require_one_host(const hint_writer *to)
{
    if (!writer_has_several_hosts(to))
        return true;
    const mine_text host = writer_host_at(to, 0);
    return MINE_FAIL(to->error, MINE_BAD_USAGE,
                     "the hints are for several hosts: choose one, as in --host %.*s",
                     MINE_TEXT_ARGS(host.length ? host : TEXT("-")));
}

/* One document cannot tell which page it is on. So for a whole site it lists every likely next
 * page, to be fetched when the pointer rests on a link to it. */
static bool write_site_rules(const hint_writer *to)
{
    const mine_lists *lists = lists_by_page(to);
    bool *listed = NEW(bool, lists->count, to->error);
    id_array all = {0};
    bool ok = listed != NULL;
    for (size_t i = 0; ok && i < to->objects.count; i++) {
        const hint_list next = hint_list_of(lists, to->objects.items[i]);
        for (uint32_t j = 0; ok && j < next.count; j++) {
            ok = listed[next.objects[j]] || ARRAY_PUSH(&all, next.objects[j], to->error);
            listed[next.objects[j]] = true;
        }
    }
    mine_write_string(to->output, "{\"prefetch\":[");
    write_speculation_rule(to->hints, (hint_list){all.items, (uint32_t)all.count}, "moderate",
                           "\n  ", to->output);
    mine_write_string(to->output, "]}");
    free(all.items);
    free(listed);
    return ok;
}

static bool write_speculation(const hint_writer *to)
{
    if (!require_one_host(to))
        return false;
    if (to->layout->page && to->objects.count)
        write_page_rules(to->hints, to->objects.items[0], "\n  ", to->output);
    else if (!write_site_rules(to))
        return false;
    mine_write_char(to->output, '\n');
    return true;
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
    static const char *const reasons[REFUSALS] = {[REFUSED_PRIVATE] = "with a token or an id",
                                                  [REFUSED_FEW_CLIENTS] =
                                                      "fetched by too few clients (--min-clients)",
                                                  [REFUSED_DYNAMIC] = "dynamic",
                                                  [REFUSED_ACTION] = "like an action",
                                                  [REFUSED_NO_PAGE] = "not known to be a page",
                                                  [REFUSED_MISSING] = "gone or replaced",
                                                  [REFUSED_FOREIGN] = "not on the same site",
                                                  [REFUSED_TOO_LONG] = "too long for a header"};
    const uint64_t *counts = to->hints->refused[to->kind];
    prose words = {0};
    for (size_t i = 0; i < REFUSALS; i++)
        if (counts[i])
            prose_add(&words, "%s%s %s", words.text[0] ? ", " : "",
                      mine_format_count(counts[i]).text, reasons[i]);
    if (words.text[0])
        mine_note(to->runtime, MINE_SUMMARY, "left out: %s", words.text);
}

static void summarize_hints(const hint_writer *to)
{
    const size_t pages = to->objects.count;
    const size_t groups = to->groups.count;
    uint64_t count = 0;
    for (size_t i = 0; i < pages; i++)
        count += list_length(lists_by_page(to), to->objects.items[i]);
    for (size_t i = 0; i < groups; i++)
        count += list_length(&to->hints->group_links, to->groups.items[i]);
    prose words = {0};
    prose_add(&words, "%s %s hint%s for %s page%s", mine_format_count(count).text,
              to->kind == MINE_HINT_PRELOAD ? "preload" : "prefetch", plural(count),
              mine_format_count(pages).text, plural(pages));
    if (groups)
        prose_add(&words, " and %zu group%s of pages", groups, plural(groups));
    mine_note(to->runtime, MINE_SUMMARY, "%s", words.text);
}

static void summarize(const hint_writer *to)
{
    const size_t count = to->objects.count + to->groups.count;
    const bool warm = to->kind == MINE_HINT_WARM;
    const bool too_few = to->hints->refused[to->kind][REFUSED_FEW_CLIENTS] > 0;
    if (count == 0 && (warm || to->layout->page))
        mine_note(to->runtime, MINE_WARNING, "there are no hints%s: try %s",
                  warm ? "" : " for this page",
                  too_few ? "a longer log"
                  : warm  ? "a larger --size"
                          : "a lower --min-probability or --min-views");
    else if (count == 0)
        mine_note(to->runtime, MINE_WARNING, "there are no hints; a longer log may give some");
    else if (warm)
        mine_note(to->runtime, MINE_SUMMARY, "%s URL%s, which fill %s of %s",
                  mine_format_count(count).text, plural(count),
                  label_size(to->hints->warm_bytes).text,
                  label_size(to->hints->warm_capacity).text);
    else
        summarize_hints(to);
    summarize_refusals(to);
}

/* A configuration outlives the terminal, so it carries the advice against it too. */
static void advise(const hint_writer *to)
{
    const prose doubt = audience_doubt(to->hints->model, to->hints->min_clients);
    if (doubt.text[0])
        mine_note(to->runtime, MINE_WARNING, "%s", doubt.text);
    if (to->kind == MINE_HINT_WARM || to->layout->page)
        return;
    const mine_hint_score score =
        to->layout->score ? *to->layout->score : verdict_estimate(to->hints);
    const bool pays = mine_hints_pay(&score, to->kind);
    const prose verdict = verdict_words(&score, to->kind);
    mine_note(to->runtime, pays ? MINE_SUMMARY : MINE_WARNING, "%s", verdict.text);
    if (!pays && to->layout->format != MINE_HINTS_SPECULATION)
        mine_writef(to->output, "# Warning: %s.\n#\n", verdict.text);
}

bool mine_hints_write(const mine_hints *hints, const mine_hint_layout *layout, mine_output *output,
                      const mine_runtime *runtime, mine_error *error)
{
    static const struct {
        mine_hint_kind kind;
        bool (*write)(const hint_writer *to);
    } formats[] = {
        [MINE_HINTS_NGINX] = {MINE_HINT_PRELOAD, write_preload_maps},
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
    advise(&to);
    const bool ok = collect_objects(&to) && formats[layout->format].write(&to);
    if (ok)
        summarize(&to);
    free(to.objects.items);
    free(to.groups.items);
    return ok && mine_output_check(output, error);
}
