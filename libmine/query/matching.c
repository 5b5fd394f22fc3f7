#include "query/matching.h"

#include <math.h>

/* How many matches are weighed against each other. The type of a match never depends on these, nor
 * does its being minimal or maximal in the lattice. */
#define LATTICE_CANDIDATES 8
#define OVERLAP_CANDIDATES 32
#define OVERLAP_EFFORT 256

/* The shares that a condition is taken to select from a range of unknown extent. */
#define POINT_SHARE 0.1
#define HALF_LINE_SHARE 0.5

static const box_index *index_for(const view_store *store, uint32_t query)
{
    return &store->indexes[store->queries->natives.items[query].scope];
}

static uint64_t answer_size(const view_store *store, uint32_t view)
{
    return queries_source(store->queries, view)->relation
               ? store->views[view].row_count
               : store->queries->natives.items[view].logged_bytes;
}

static bool is_nearer(box_relation relation, query_box one, query_box other)
{
    return relation == BOX_CONTAINING ? box_contains(other, one) : box_contains(one, other);
}

/* Among views that the lattice does not order: the least to filter, or the most to reuse. */
static bool is_handier(const view_store *store, box_relation relation, indexed_box one,
                       indexed_box other)
{
    const uint64_t size = answer_size(store, one.id);
    const uint64_t other_size = answer_size(store, other.id);
    if (size != other_size)
        return (size < other_size) == (relation == BOX_CONTAINING);
    if (one.box.count != other.box.count)
        return (one.box.count > other.box.count) == (relation == BOX_CONTAINING);
    return one.id < other.id;
}

/* A minimally containing or maximally contained view, or MINE_NONE. */
static uint32_t best_in_lattice(const view_store *store, const box_index *index,
                                box_relation relation, query_box query)
{
    indexed_box found[LATTICE_CANDIDATES];
    const size_t count = box_index_find(index, relation, query, found, COUNT_OF(found));
    const indexed_box *best = NULL;
    for (size_t i = 0; i < count; i++) {
        bool beaten = best && !is_handier(store, relation, found[i], *best);
        for (size_t j = 0; j < count && !beaten; j++)
            beaten = j != i && is_nearer(relation, found[j].box, found[i].box);
        if (!beaten)
            best = &found[i];
    }
    if (!best)
        return MINE_NONE;
    return count < COUNT_OF(found) ? best->id : box_index_nearest(index, relation, query, *best).id;
}

/* The share of `whole` that `part` covers, with values taken to be spread evenly. */
static double range_share(const query_attribute *attribute, condition whole, condition part)
{
    if (condition_contains(part, whole))
        return 1;
    const double unit = attribute->type != VALUE_NUMBER;
    const double width = fmin(whole.high, part.high) - fmax(whole.low, part.low);
    if (isfinite(whole.high - whole.low))
        return (width + unit) / (whole.high - whole.low + unit);
    return HALF_LINE_SHARE - (HALF_LINE_SHARE - POINT_SHARE) / (1 + log1p(width));
}

static double estimate_overlap(const query_source *source, query_box query, query_box view)
{
    double share = 1;
    for (uint32_t i = 0; i < view.count; i++) {
        const query_attribute *attribute = &source->attributes.items[view.items[i].attribute];
        const condition *asked = box_find(query, attribute->id);
        share *=
            range_share(attribute, asked ? *asked : attribute_domain(attribute), view.items[i]);
    }
    return share;
}

typedef struct {
    indexed_box views[OVERLAP_CANDIDATES];
    double overlap[OVERLAP_CANDIDATES];
    size_t count;
    bool complete;
} overlap_list;

/* An overlap is the number of cached tuples in it; its estimated share, below 1, breaks ties. */
static void list_overlaps(const view_store *store, uint32_t query, query_box box,
                          overlap_list *list)
{
    const query_source *source = queries_source(store->queries, query);
    list->count = box_index_some_overlapping(index_for(store, query), box, OVERLAP_EFFORT,
                                             list->views, OVERLAP_CANDIDATES, &list->complete);
    for (size_t i = 0; i < list->count; i++) {
        const stored_view *stored = &store->views[list->views[i].id];
        uint32_t tuples = 0;
        for (uint32_t j = 0; j < stored->row_count; j++)
            tuples += relation_admits(source->relation, box, stored->rows[j]);
        list->overlap[i] = tuples + estimate_overlap(source, box, list->views[i].box);
    }
}

/* The list must not be empty. */
static indexed_box take_most_overlapping(const view_store *store, overlap_list *list)
{
    size_t best = 0;
    for (size_t i = 1; i < list->count; i++)
        if (list->overlap[i] > list->overlap[best] ||
            (list->overlap[i] == list->overlap[best] &&
             is_handier(store, BOX_OVERLAPPING, list->views[i], list->views[best])))
            best = i;
    const indexed_box view = list->views[best];
    list->count--;
    list->views[best] = list->views[list->count];
    list->overlap[best] = list->overlap[list->count];
    return view;
}

static view_match match_extended(const view_store *store, uint32_t query)
{
    const query_box box = queries_box(store->queries, query);
    const box_index *index = index_for(store, query);
    uint32_t view = best_in_lattice(store, index, BOX_CONTAINING, box);
    if (view != MINE_NONE)
        return (view_match){.type = MINE_MATCH_CONTAINING, .view = view};
    view = best_in_lattice(store, index, BOX_CONTAINED, box);
    if (view != MINE_NONE)
        return (view_match){.type = MINE_MATCH_CONTAINED, .view = view};
    overlap_list list;
    list_overlaps(store, query, box, &list);
    if (list.count == 0)
        return (view_match){.type = MINE_MATCH_DISJOINT, .view = MINE_NONE};
    return (view_match){.type = MINE_MATCH_OVERLAPPING,
                        .view = take_most_overlapping(store, &list).id};
}

/* Gives the match the type `closer` if, under the rules, its view lies within the query. */
static bool promote_if_within(const view_store *store, uint32_t query, match_workspace *workspace,
                              mine_match closer, view_match *match, mine_error *error)
{
    const mine_queries *queries = store->queries;
    if (!rule_set_close(&queries_source(queries, query)->rules, queries_box(queries, match->view),
                        &workspace->view, error))
        return false;
    const query_box view = box_of(&workspace->view.box);
    if (box_is_empty(view) || box_contains(queries_box(queries, query), view))
        match->type = closer;
    return true;
}

/* Passes over the views that the rules show to have no row in common with the query. */
static bool rematch_overlap(const view_store *store, uint32_t query, match_workspace *workspace,
                            view_match *match, mine_error *error)
{
    const rule_set *rules = &queries_source(store->queries, query)->rules;
    const query_box closed = box_of(&workspace->query.box);
    overlap_list list;
    list_overlaps(store, query, closed, &list);
    while (list.count) {
        const indexed_box view = take_most_overlapping(store, &list);
        if (!box_assign(&workspace->common, closed, error) ||
            !box_intersect(&workspace->common, view.box, error) ||
            !rule_set_close(rules, box_of(&workspace->common), &workspace->view, error))
            return false;
        if (!box_is_empty(box_of(&workspace->view.box))) {
            match->view = view.id;
            return promote_if_within(store, query, workspace, MINE_MATCH_CONTAINED, match, error);
        }
    }
    if (list.complete)
        *match = (view_match){.type = MINE_MATCH_DISJOINT, .view = MINE_NONE};
    return true;
}

/* Looks again at a partial match, in the light of the rules (section 4.3.1). */
static bool match_by_rules(const view_store *store, uint32_t query, match_workspace *workspace,
                           view_match *match, mine_error *error)
{
    const mine_queries *queries = store->queries;
    if (!rule_set_close(&queries_source(queries, query)->rules, queries_box(queries, query),
                        &workspace->query, error))
        return false;
    /* A query that can have no rows lies within any view. */
    const query_box closed = box_of(&workspace->query.box);
    const uint32_t view = box_is_empty(closed) ? match->view
                                               : best_in_lattice(store, index_for(store, query),
                                                                 BOX_CONTAINING, closed);
    if (view == MINE_NONE)
        return match->type == MINE_MATCH_CONTAINED ||
               rematch_overlap(store, query, workspace, match, error);
    *match = (view_match){MINE_MATCH_CONTAINING, view, true};
    return promote_if_within(store, query, workspace, MINE_MATCH_EXACT, match, error);
}

bool match_query(const view_store *store, uint32_t query, match_workspace *workspace,
                 view_match *match, mine_error *error)
{
    if (store_has(store, query)) {
        *match = (view_match){.type = MINE_MATCH_EXACT, .view = query};
        return true;
    }
    *match = match_extended(store, query);
    const bool is_partial = !match_is_complete(match->type) && match->view != MINE_NONE;
    const bool has_rules = store->cache.kind == MINE_QUERY_KNOWLEDGE &&
                           queries_source(store->queries, query)->rules.list.count;
    return !is_partial || !has_rules || match_by_rules(store, query, workspace, match, error);
}

void match_workspace_clear(match_workspace *workspace)
{
    rule_closure_clear(&workspace->query);
    rule_closure_clear(&workspace->view);
    free(workspace->common.items);
}
