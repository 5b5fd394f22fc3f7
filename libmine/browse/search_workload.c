/* The browsing session of Schatz's sections 6.6 and 7.2. */
#include "browse/graph.h"

#define SCREENFUL 20
#define BREADTH 3
#define DEPTH 3
#define TYPICAL_THINK MINE_SECOND
#define SESSION_SPACING (60 * MINE_SECOND)
#define RESULT_LIMIT 100000000 /* Over all sessions; it keeps every index within 32 bits. */
#define SESSION_LIMIT 1000000

typedef struct {
    mine_workload *workload;
    gsl_rng *random;
    uint32_t query_size;
    uint32_t *findable; /* The nodes that a search can return. The first few are its results. */
    uint32_t findable_count;
    mine_error *error;
} session_writer;

mine_search_options mine_search_defaults(void)
{
    return (mine_search_options){.graph = MINE_GRAPH_WORM,
                                 .sessions = 1000,
                                 .query_size = SCREENFUL,
                                 .summary_bytes = 125,
                                 .contents_bytes = 2500,
                                 .clustering = 0.1,
                                 .seed = 1};
}

/* Puts a node and its links on the screen of the latest view, unless it is there. */
static bool show_node(session_writer *writer, uint32_t node)
{
    mine_workload *workload = writer->workload;
    for (size_t i = workload_last_view(workload)->first_object; i < workload->view_objects.count;
         i++)
        if (workload->view_objects.items[i] == node)
            return true;
    return ARRAY_PUSH(&workload->view_objects, node, writer->error) &&
           ARRAY_PUSH(&workload->view_menus, node, writer->error);
}

/* The results are the latest menu. */
static bool show_screenful(session_writer *writer, uint32_t screen)
{
    mine_workload *workload = writer->workload;
    if (!workload_add_view(workload, VIEW_RESULTS, writer->error) ||
        !ARRAY_PUSH(&workload->view_menus, (uint32_t)workload->menus.count - 1, writer->error))
        return false;
    for (uint32_t i = screen * SCREENFUL; i < MIN((screen + 1) * SCREENFUL, writer->query_size);
         i++)
        if (!ARRAY_PUSH(&workload->view_objects, writer->findable[i], writer->error))
            return false;
    return true;
}

static bool search(session_writer *writer)
{
    if (!workload_add_menu(writer->workload, writer->error))
        return false;
    for (uint32_t i = 0; i < writer->query_size; i++) {
        const uint32_t place = i + random_below(writer->random, writer->findable_count - i);
        const uint32_t node = writer->findable[place];
        writer->findable[place] = writer->findable[i];
        writer->findable[i] = node;
        if (!graph_add_link(writer->workload, node, writer->error))
            return false;
    }
    if (!show_screenful(writer, 0))
        return false;
    workload_last_view(writer->workload)->think = THINK_READING;
    workload_last_view(writer->workload)->pause = TYPICAL_THINK;
    return true;
}

/* Picks results at random, scrolls down to each, and zooms into it. */
static bool zoom_into_results(session_writer *writer, uint32_t *picked, uint32_t count)
{
    uint32_t screen = 0;
    for (uint32_t place = 0, done = 0; done < count; place++) {
        /* Selection sampling (Knuth's algorithm S): the picks come out in order. */
        if (random_below(writer->random, writer->query_size - place) >= count - done)
            continue;
        if (place / SCREENFUL != screen && !show_screenful(writer, place / SCREENFUL))
            return false;
        screen = place / SCREENFUL;
        picked[done++] = writer->findable[place];
        if (!workload_add_view(writer->workload, VIEW_SET, writer->error) ||
            !show_node(writer, writer->findable[place]))
            return false;
    }
    return true;
}

/* Shows all that the nodes link to, and picks one to go on from: MINE_NONE at a dead end. */
static bool follow_links(session_writer *writer, const uint32_t *nodes, uint32_t count,
                         uint32_t *next)
{
    mine_workload *workload = writer->workload;
    const size_t first = workload->view_objects.count;
    for (uint32_t i = 0; i < count; i++) {
        const index_range links = workload_menu_links(workload, nodes[i]);
        for (uint32_t link = links.first; link < links.end; link++) {
            const bool has_view = workload->view_objects.count > first;
            if ((!has_view && !workload_add_view(workload, VIEW_SET, writer->error)) ||
                !show_node(writer, workload->links.items[link].page))
                return false;
        }
    }
    const uint32_t shown = (uint32_t)(workload->view_objects.count - first);
    *next = shown ? workload->view_objects.items[first + random_below(writer->random, shown)]
                  : MINE_NONE;
    return true;
}

static bool add_session(session_writer *writer, mine_time start)
{
    uint32_t picked[BREADTH];
    const uint32_t count = MIN(BREADTH, writer->query_size);
    uint32_t next;
    if (!workload_add_client(writer->workload, start, writer->error) || !search(writer) ||
        !zoom_into_results(writer, picked, count) || !follow_links(writer, picked, count, &next))
        return false;
    workload_last_view(writer->workload)->think = THINK_LINKS;
    for (uint32_t step = 0; step < DEPTH && next != MINE_NONE; step++) {
        const uint32_t node = next;
        if (!follow_links(writer, &node, 1, &next))
            return false;
    }
    workload_last_view(writer->workload)->ends_session = true;
    return true;
}

static bool add_graph(session_writer *writer, const mine_search_options *options)
{
    writer->findable_count = WORM_NODES;
    if (options->graph == MINE_GRAPH_WORM
            ? !graph_add_worm(writer->workload, writer->random, writer->error)
            : !graph_add_tree(writer->workload, writer->random, &writer->findable_count,
                              writer->error))
        return false;
    if (options->query_size > writer->findable_count)
        return MINE_FAIL(writer->error, MINE_BAD_USAGE,
                         "a search of this graph cannot find more than %s items",
                         mine_format_count(writer->findable_count).text);
    writer->findable = NEW(uint32_t, writer->findable_count, writer->error);
    for (uint32_t node = 0; writer->findable && node < writer->findable_count; node++)
        writer->findable[node] = node;
    return writer->findable != NULL;
}

static bool check_options(const mine_search_options *options, mine_error *error)
{
    if (options->sessions == 0 || options->query_size == 0)
        return MINE_FAIL(error, MINE_BAD_USAGE, "there must be a session, and a result to find");
    if (options->sessions > SESSION_LIMIT ||
        (uint64_t)options->sessions * options->query_size > RESULT_LIMIT)
        return MINE_FAIL(error, MINE_BAD_USAGE, "the limit is %s sessions, with %s results in all",
                         mine_format_count(SESSION_LIMIT).text,
                         mine_format_count(RESULT_LIMIT).text);
    return (options->clustering >= 0 && options->clustering <= 1) ||
           MINE_FAIL(error, MINE_BAD_USAGE, "clustering is a share, from 0 to 1");
}

mine_workload *mine_workload_of_searches(const mine_search_options *options, mine_error *error)
{
    const uint32_t nodes = options->graph == MINE_GRAPH_WORM ? WORM_NODES : TREE_NODES;
    mine_workload *workload = check_options(options, error) ? workload_new(2 * nodes, error) : NULL;
    if (!workload)
        return NULL;
    for (uint32_t node = 0; node < nodes; node++) {
        workload->size[node] = options->contents_bytes;
        workload->size[nodes + node] = options->summary_bytes;
        workload->is_part[nodes + node] = true;
    }
    workload->first_summary = nodes;
    workload->clustering = options->clustering;
    workload->own_think = workload->session_gap = TYPICAL_THINK;
    workload->synthetic = true;

    session_writer writer = {.workload = workload,
                             .random = random_new(options->seed, 0, error),
                             .query_size = options->query_size,
                             .error = error};
    bool ok = writer.random && add_graph(&writer, options);
    for (uint32_t session = 0; ok && session < options->sessions; session++)
        ok = add_session(&writer, session * SESSION_SPACING);
    free(writer.random);
    free(writer.findable);
    if (ok)
        return workload;
    mine_workload_free(workload);
    return NULL;
}
