/* Chooses the hints. */
#include "hints/hints.h"

#include "base/text.h"
#include "hints/nginx_map.h"
#include "log/filter.h"

/* More than the longest frame around a URL, in a Link header or in JSON. */
#define HINT_FRAME 80

typedef struct {
    mine_hints *hints;
    const mine_hint_options *options;
    mine_error *error;
} chooser;

mine_hint_options mine_hint_defaults(void)
{
    return (mine_hint_options){.preload = {.probability = 0.5, .count = 8, .bytes = 1 << 20},
                               .prefetch = {.probability = 0.3, .count = 2, .bytes = 1 << 20},
                               .min_views = 3,
                               .object_bytes = UINT64_MAX,
                               .warm_size = "10%"};
}

const char *preload_destination(mine_text target)
{
    switch (mine_url_type(target)) {
    case MINE_TYPE_STYLE:
        return "style";
    case MINE_TYPE_SCRIPT:
        return "script";
    case MINE_TYPE_FONT:
        return "font; crossorigin"; /* Fonts are fetched in CORS mode, even from their own site. */
    case MINE_TYPE_IMAGE:
        return "image";
    default:
        return NULL;
    }
}

int compare_ranked_objects(const void *left, const void *right)
{
    const ranked_object *a = left;
    const ranked_object *b = right;
    if (a->value != b->value)
        return a->value > b->value ? -1 : 1;
    return compare_ids(&a->object, &b->object);
}

static bool is_on_host(const mine_hint_options *options, site_address address)
{
    mine_reader_options choice = mine_reader_defaults();
    choice.hosts = options->hosts;
    const mine_request request = {.host = address.authority.length ? address.authority : TEXT("-")};
    return filter_keeps(&choice, &request);
}

/* `host` is that of the page that would give the hint. */
static bool may_hint(const chooser *from, mine_hint_kind kind, uint32_t object, mine_text host)
{
    const site_address address = hint_address(from->hints, object);
    hint_refusals *refused = &from->hints->refused[kind];
    uint64_t *reason = NULL;
    if (!address_is_local(address) || !text_equal_nocase(address.host, host))
        reason = &refused->foreign;
    else if (mine_url_is_dynamic(address.target))
        reason = &refused->dynamic;
    else if (address_is_action(address))
        reason = &refused->action;
    if (reason) {
        ++*reason;
        return false;
    }
    for (size_t i = 0; i < from->options->exclude_count; i++)
        if (text_holds_nocase(address.target, from->options->exclude[i]))
            return false;
    return from->hints->model->size[object] <= from->options->object_bytes;
}

typedef struct {
    const uint32_t *objects; /* Likeliest first. */
    const float *counts;
    uint32_t length;
    double views;
} candidates;

static candidates candidates_of(const mine_model *model, mine_hint_kind kind, uint32_t page)
{
    const bool preload = kind == MINE_HINT_PRELOAD;
    const mine_lists *lists = preload ? &model->embedded.objects : &model->rules.next;
    const uint32_t list = preload ? page : mine_rules_match(&model->rules, &page, 1);
    if (list >= lists->count)
        return (candidates){0};
    return (candidates){list_items(lists, list), lists->weight + lists->start[list],
                        list_length(lists, list),
                        preload ? model->embedded.views[page] : model->rules.occurrences[list]};
}

/* What blocks the page from showing gets the budget first: round 0 of 2. */
static int round_of(mine_hint_kind kind, mine_text target)
{
    const mine_type type = mine_url_type(target);
    if (kind == MINE_HINT_PREFETCH)
        return type == MINE_TYPE_DOCUMENT || type == MINE_TYPE_UNKNOWN ? 0 : -1;
    return preload_destination(target) ? type == MINE_TYPE_IMAGE : -1;
}

static bool choose_for_page(const chooser *from, mine_hint_kind kind, uint32_t page,
                            list_builder *builder)
{
    const mine_model *model = from->hints->model;
    const candidates offered = candidates_of(model, kind, page);
    const site_address home = hint_address(from->hints, page);
    if (offered.length == 0 || offered.views < from->options->min_views ||
        !is_on_host(from->options, home) || !address_is_local(home))
        return true;
    mine_hint_limits left =
        kind == MINE_HINT_PRELOAD ? from->options->preload : from->options->prefetch;
    size_t room = nginx_key_fits(home.host, home.target) ? NGINX_VALUE_LIMIT : 0;
    for (int round = 0; round < 2; round++) {
        for (uint32_t i = 0; i < offered.length && left.count; i++) {
            const uint32_t object = offered.objects[i];
            const double probability = offered.counts[i] / offered.views;
            const mine_text target = hint_address(from->hints, object).target;
            if (probability < left.probability || object == page ||
                round_of(kind, target) != round || !may_hint(from, kind, object, home.host) ||
                model->size[object] > left.bytes)
                continue;
            const size_t length =
                HINT_FRAME + address_target_length(target) + nginx_value_overhead(target);
            from->hints->refused[kind].too_long += length > room;
            if (length > room)
                continue;
            if (!list_add(builder, object, (float)probability, from->error))
                return false;
            room -= length;
            left.bytes -= model->size[object];
            left.count--;
        }
    }
    return true;
}

static bool choose_by_page(const chooser *from, mine_hint_kind kind)
{
    list_builder builder = {0};
    bool ok = true;
    for (uint32_t page = 0; ok && page < mine_strings_count(from->hints->model->objects); page++)
        ok = choose_for_page(from, kind, page, &builder) &&
             list_close(&builder, LIST_AS_ADDED, from->error);
    return lists_finish(&builder, ok, &from->hints->of_page[kind], from->error);
}

static bool check_hosts(const chooser *from)
{
    for (uint32_t object = 0; object < mine_strings_count(from->hints->model->objects); object++)
        if (is_on_host(from->options, hint_address(from->hints, object)))
            return true;
    return !from->options->hosts ||
           MINE_FAIL(from->error, MINE_BAD_USAGE,
                     "--host: the model has nothing on '%s'; `modeldump --section objects` lists "
                     "what it has",
                     from->options->hosts);
}

static bool parse_capacity(const chooser *from)
{
    const mine_model *model = from->hints->model;
    const mine_text text = mine_text_of(from->options->warm_size);
    if (!text_ends_nocase(text, "%"))
        return mine_parse_size(text, &from->hints->warm_capacity, from->error);
    mine_share share;
    if (!mine_parse_share(text, &share, from->error))
        return false;
    uint64_t total = 0;
    for (uint32_t object = 0; object < mine_strings_count(model->objects); object++)
        if (is_on_host(from->options, hint_address(from->hints, object)))
            total += MIN(model->size[object], UINT64_MAX - total);
    from->hints->warm_capacity = mine_share_of(share, total);
    return true;
}

/* The greedy answer to the knapsack: by requests for each byte, or for bytes, by requests. */
static bool choose_warm(const chooser *from)
{
    mine_hints *hints = from->hints;
    const mine_model *model = hints->model;
    ranked_object *ranked = NEW(ranked_object, mine_strings_count(model->objects), from->error);
    if (!ranked)
        return false;
    size_t count = 0;
    for (uint32_t object = 0; object < mine_strings_count(model->objects); object++) {
        const site_address address = hint_address(hints, object);
        if (model->size[object] == 0 || !is_on_host(from->options, address) ||
            !may_hint(from, MINE_HINT_WARM, object, address.host))
            continue;
        const bool for_hits = from->options->warm_goal == MINE_WARM_FOR_HITS;
        ranked[count++] = (ranked_object){
            model->request_count[object] / (for_hits ? (double)model->size[object] : 1), object};
    }
    qsort(ranked, count, sizeof *ranked, compare_ranked_objects);
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        const uint64_t size = model->size[ranked[i].object];
        if (size > hints->warm_capacity - hints->warm_bytes)
            continue;
        hints->warm_bytes += size;
        ok = ARRAY_PUSH(&hints->warm, ranked[i].object, from->error);
    }
    free(ranked);
    return ok;
}

mine_hints *mine_hints_new(const mine_model *model, const mine_hint_options *options,
                           mine_error *error)
{
    const chooser from = {NEW(mine_hints, 1, error), options, error};
    if (!from.hints)
        return NULL;
    from.hints->model = model;
    if (!parse_capacity(&from))
        mine_error_prefix(error, "--size: ");
    else if (check_hosts(&from) && choose_by_page(&from, MINE_HINT_PRELOAD) &&
             choose_by_page(&from, MINE_HINT_PREFETCH) && choose_warm(&from))
        return from.hints;
    mine_hints_free(from.hints);
    return NULL;
}

void mine_hints_free(mine_hints *hints)
{
    if (!hints)
        return;
    for (size_t kind = 0; kind < COUNT_OF(hints->of_page); kind++)
        mine_lists_clear(&hints->of_page[kind]);
    free(hints->warm.items);
    free(hints);
}
