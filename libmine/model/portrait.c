/* What sets a topic apart is what adds most to its divergence from the whole site (Kullback and
 * Leibler): share * ln(lift). A page that everyone reads has no lift, and a rare one no share. */
#include "model/portrait.h"

#include <math.h>

#include <mine/url.h>

#include "base/text.h"
#include "model/topic_index.h"
#include "session/lists.h"

#define LEAST_LIFT 1.25
#define LEAST_SHARE 0.005
#define FOLDER_DEPTH 4

/* Pages and their folders alike. The pages come first, in the topics' order. */
typedef struct {
    mine_text name;
    uint32_t page;
    double on_site, in_topic;
} site_part;

typedef struct {
    const mine_model *model;
    const mine_topics *topics;
    uint32_t top;
    ARRAY(site_part) parts;
    mine_lists folders; /* By page: the parts that it lies in. */
    audience_portraits *portraits;
} painter;

static bool add_folders(painter *paint, uint32_t page, mine_strings *names, list_builder *folders,
                        mine_error *error)
{
    const mine_text name = mine_strings_get(paint->model->objects, page);
    const mine_text path = mine_url_split(mine_name_split(name).url).path;
    for (size_t end = 1, depth = 0; end < path.length && depth < FOLDER_DEPTH; end++) {
        if (path.data[end] != '/')
            continue;
        depth++;
        const mine_text folder = text_head(name, (size_t)(path.data - name.data) + end + 1);
        const uint32_t id = mine_strings_add(names, folder, error);
        const uint32_t part = paint->topics->page_count + id;
        if (id == MINE_NONE || !list_add(folders, part, 0, error) ||
            (part == paint->parts.count &&
             !ARRAY_PUSH(&paint->parts, ((site_part){.name = folder, .page = page}), error)))
            return false;
        uint32_t *best = &paint->parts.items[part].page;
        if (mine_model_clients_of(paint->model, page) > mine_model_clients_of(paint->model, *best))
            *best = page;
    }
    return list_close(folders, LIST_AS_ADDED, error);
}

static bool list_parts(painter *paint, mine_error *error)
{
    const mine_topics *topics = paint->topics;
    mine_strings *names = mine_strings_new(error);
    list_builder folders = {.unweighted = true};
    bool ok = names && ARRAY_RESERVE(&paint->parts, 1, error);
    for (uint32_t row = 0; ok && row < topics->page_count; row++) {
        const site_part part = {.name = mine_strings_get(paint->model->objects, topics->page[row]),
                                .page = topics->page[row]};
        ok = ARRAY_PUSH(&paint->parts, part, error);
    }
    for (uint32_t row = 0; ok && row < topics->page_count; row++)
        ok = add_folders(paint, topics->page[row], names, &folders, error);
    mine_strings_free(names);
    return lists_finish(&folders, ok, &paint->folders, error);
}

static void measure_topic(const painter *paint, uint32_t topic)
{
    const mine_topics *topics = paint->topics;
    site_part *parts = paint->parts.items;
    for (size_t part = 0; part < paint->parts.count; part++)
        parts[part].in_topic =
            part < topics->page_count ? topics->probability[part * topics->topic_count + topic] : 0;
    for (uint32_t row = 0; row < topics->page_count; row++)
        for (uint32_t i = paint->folders.start[row]; i < paint->folders.start[row + 1]; i++)
            parts[paint->folders.item[i]].in_topic += parts[row].in_topic;
}

static bool nests_with(const audience_portraits *portraits, size_t first, mine_text folder)
{
    for (size_t i = first; i < portraits->traits.count; i++) {
        const mine_text other = portraits->traits.items[i].name;
        if (text_equal(text_head(folder, other.length), text_head(other, folder.length)))
            return true;
    }
    return false;
}

/* Of two folders that lie one in the other, only the more telling is shown. */
static bool add_telling(const painter *paint, trait_kind kind, mine_error *error)
{
    const site_part *parts = paint->parts.items;
    const size_t end = kind == TRAIT_PAGE ? paint->topics->page_count : paint->parts.count;
    list_builder telling = {0};
    mine_lists ranked = {0};
    bool ok = true;
    for (uint32_t i = kind == TRAIT_PAGE ? 0 : paint->topics->page_count; ok && i < end; i++)
        if (parts[i].in_topic >= LEAST_SHARE && parts[i].on_site > 0 &&
            parts[i].in_topic >= LEAST_LIFT * parts[i].on_site)
            ok = list_add(&telling, i,
                          (float)(parts[i].in_topic * log(parts[i].in_topic / parts[i].on_site)),
                          error);
    ok = lists_finish(&telling, ok && list_close(&telling, LIST_BY_WEIGHT, error), &ranked, error);
    audience_portraits *portraits = paint->portraits;
    const size_t first = portraits->traits.count;
    for (uint32_t i = 0; ok && i < ranked.start[1] && portraits->traits.count - first < paint->top;
         i++) {
        const site_part *part = &parts[ranked.item[i]];
        const topic_trait trait = {kind, part->name, part->page, part->in_topic,
                                   part->in_topic / part->on_site};
        ok = (kind == TRAIT_FOLDER && nests_with(portraits, first, part->name)) ||
             ARRAY_PUSH(&portraits->traits, trait, error);
    }
    mine_lists_clear(&ranked);
    return ok;
}

static bool add_starts(const painter *paint, uint32_t topic, mine_error *error)
{
    const mine_topics *topics = paint->topics;
    if (!topics->sessions)
        return true;
    const uint32_t first = topics->starts.start[topic];
    for (uint32_t i = first; i < topics->starts.start[topic + 1] && i - first < paint->top; i++) {
        const uint32_t page = topics->starts.item[i];
        const topic_trait trait = {TRAIT_START, mine_strings_get(paint->model->objects, page), page,
                                   (double)topics->starts.weight[i] / topics->sessions[topic], NAN};
        if (!ARRAY_PUSH(&paint->portraits->traits, trait, error))
            return false;
    }
    return true;
}

static int compare_sizes(const void *left, const void *right)
{
    const topic_portrait *a = left;
    const topic_portrait *b = right;
    if (!isnan(a->visit_share) && a->visit_share != b->visit_share)
        return a->visit_share > b->visit_share ? -1 : 1;
    if (a->view_share != b->view_share)
        return a->view_share > b->view_share ? -1 : 1;
    return compare_ids(&a->topic, &b->topic);
}

/* Also gives each part its share on the whole site. */
static bool size_topics(const painter *paint, mine_error *error)
{
    const mine_topics *topics = paint->topics;
    double views = 0, sessions = 0;
    for (uint32_t topic = 0; topic < topics->topic_count; topic++) {
        views += topics->mass[topic];
        sessions += topics->sessions ? topics->sessions[topic] : 0;
    }
    for (uint32_t topic = 0; topic < topics->topic_count; topic++) {
        const topic_portrait portrait = {.topic = topic,
                                         .view_share = views > 0 ? topics->mass[topic] / views : 0,
                                         .visit_share = topics->sessions && sessions > 0
                                                            ? topics->sessions[topic] / sessions
                                                            : NAN};
        if (!ARRAY_PUSH(&paint->portraits->topics, portrait, error))
            return false;
        measure_topic(paint, topic);
        for (size_t i = 0; i < paint->parts.count; i++)
            paint->parts.items[i].on_site += portrait.view_share * paint->parts.items[i].in_topic;
    }
    if (topics->topic_count > 1)
        qsort(paint->portraits->topics.items, topics->topic_count, sizeof(topic_portrait),
              compare_sizes);
    return true;
}

bool portraits_init(audience_portraits *portraits, const mine_model *model, uint32_t top,
                    mine_error *error)
{
    *portraits = (audience_portraits){.variant = clearest_variant(model)};
    painter paint = {.model = model,
                     .topics = &model->topics[portraits->variant],
                     .top = top,
                     .portraits = portraits};
    bool ok = list_parts(&paint, error) && size_topics(&paint, error);
    for (size_t i = 0; ok && i < portraits->topics.count; i++) {
        topic_portrait *portrait = &portraits->topics.items[i];
        measure_topic(&paint, portrait->topic);
        portrait->first_trait = portraits->traits.count;
        ok = add_telling(&paint, TRAIT_FOLDER, error) && add_telling(&paint, TRAIT_PAGE, error) &&
             add_starts(&paint, portrait->topic, error);
        portrait->end_trait = portraits->traits.count;
    }
    free(paint.parts.items);
    mine_lists_clear(&paint.folders);
    return ok;
}

void portraits_clear(audience_portraits *portraits)
{
    free(portraits->topics.items);
    free(portraits->traits.items);
}
