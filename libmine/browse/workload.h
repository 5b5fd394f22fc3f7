/* What the simulation plays: a site, and each client's views of it. A log and the dissertation's
 * sessions both come down to this. */
#ifndef BROWSE_WORKLOAD_H
#define BROWSE_WORKLOAD_H

#include <mine/browse.h>

#include "base/array.h"

/* A menu is a list of links, likeliest first: those of a node, a rule context or a topic, or the
 * results of a search. */
typedef struct {
    uint32_t page;
    uint32_t menu; /* What it leads on to, or MINE_NONE. */
    float probability;
} site_link;

typedef enum {
    VIEW_PAGE,   /* Its first object must arrive before the others are known. */
    VIEW_SET,    /* Its objects are asked for together. */
    VIEW_RESULTS /* A screenful of search results. Its one menu is the whole result set. */
} view_kind;

typedef enum {
    THINK_NONE,
    THINK_READING, /* A scenario's `think` replaces it. */
    THINK_LINKS    /* A scenario's `link_think` gives it. */
} think_kind;

typedef struct {
    mine_time pause;       /* From its completion to the client's next view. */
    uint32_t first_object; /* In `view_objects`. No object is in a view twice. */
    uint32_t first_menu;   /* In `view_menus`: all that a policy knows of what may come next. */
    uint8_t kind;          /* A view_kind. */
    uint8_t think;         /* A think_kind. */
    bool ends_session;
} workload_view;

typedef struct {
    mine_time start; /* Of its first view, from the start of the workload. */
    uint32_t first_view;
} workload_client;

/* Each record owns the items from its `first_` index up to the next record's. */
struct mine_workload {
    uint32_t object_count;
    uint64_t *size;
    bool *is_part; /* By object: it is a summary, or the model has it embedded in a page. */
    uint32_t first_summary; /* The summary of object i, where there are any, is i plus this. */
    double clustering;
    mine_lists embedded; /* By object, weighted by probability. May have fewer lists. */
    ARRAY(site_link) links;
    id_array menus; /* The first link of each. */

    ARRAY(workload_client) clients;
    ARRAY(workload_view) views;
    id_array view_objects, view_menus;
    mine_time session_gap; /* Nobody thinks for longer. */
    mine_time own_think;   /* The pause after every reading, or MINE_OWN_THINK if they differ. */
    bool synthetic, in_sample;
};

typedef struct {
    uint32_t first, end;
} index_range;

index_range workload_menu_links(const mine_workload *workload, uint32_t menu);
index_range workload_client_views(const mine_workload *workload, uint32_t client);
index_range workload_view_objects(const mine_workload *workload, uint32_t view);
index_range workload_view_menus(const mine_workload *workload, uint32_t view);

/* A site of objects of size 0, with no summaries, links or clients. */
mine_workload *workload_new(uint32_t object_count, mine_error *error);
/* Each of these starts a record, which owns what is pushed until the next of its kind. */
bool workload_add_menu(mine_workload *workload, mine_error *error);
bool workload_add_client(mine_workload *workload, mine_time start, mine_error *error);
bool workload_add_view(mine_workload *workload, view_kind kind, mine_error *error);

static inline workload_view *workload_last_view(mine_workload *workload)
{
    return &workload->views.items[workload->views.count - 1];
}

#endif
