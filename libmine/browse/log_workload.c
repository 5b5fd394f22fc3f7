/* The page views of a log, client by client, with the model's predictions as links. */
#include <mine/predict.h>

#include "browse/workload.h"

/* A menu keeps its likeliest links, so that a hub page cannot make a run quadratic. */
#define MENU_LIMIT 64

typedef struct {
    const mine_log *log;
    const mine_model *model;
    mine_predictions *predictions;
    mine_variant variant; /* Whose topics are used. */
    mine_workload *workload;

    uint32_t start; /* The first request to replay. */
    uint32_t *move; /* By request: a page view's move. */
    /* By request: a view's next embedded request, and the client's next view. */
    uint32_t *next_embedded, *next_view;
    uint32_t *first_view;     /* By client. */
    uint32_t *shown_in;       /* By object: the last view that was given it. */
    uint32_t unmined, strays; /* Left out after `start`; strays are objects with no view. */
    mine_error *error;
} log_reading;

static bool is_view(const mine_log *log, uint32_t request)
{
    return (log->flags[request] & (MINE_IS_MINED | MINE_IS_EMBEDDED)) == MINE_IS_MINED;
}

static bool has_view_from(const mine_log *log, uint32_t request)
{
    while (request < log->count && !is_view(log, request))
        request++;
    return request < log->count;
}

static bool choose_start(log_reading *reading, mine_cut cut, const mine_runtime *runtime)
{
    const mine_log *log = reading->log;
    const mine_facts *facts = &reading->model->facts;
    if (!has_view_from(log, 0))
        return MINE_FAIL(reading->error, MINE_BAD_INPUT,
                         "the log has no page view to replay: --methods, --statuses and --dynamic "
                         "widen what counts as one");
    if (cut.kind != MINE_CUT_NONE) {
        reading->start = mine_log_before(log, cut);
        if (!has_view_from(log, reading->start))
            return MINE_FAIL(reading->error, MINE_BAD_USAGE, "no page view follows the warm-up");
    } else if (facts->has_span) {
        const mine_cut after = {.kind = MINE_CUT_TIME, .time = facts->last_time + 1};
        const uint32_t start = mine_log_before(log, after);
        reading->start = has_view_from(log, start) ? start : 0;
    }
    reading->workload->in_sample = facts->has_span && log->time[reading->start] <= facts->last_time;
    if (reading->workload->in_sample)
        mine_note(runtime, MINE_WARNING,
                  "the model learned up to %s, later than the first view replayed, so prefetching "
                  "may look better than it is: train with --until 50%%, or replay a later log",
                  mine_format_time(facts->last_time).text);
    return true;
}

/* An object that was never sent whole has the model's size, and none is smaller than a reply. */
static void set_sizes(const log_reading *reading)
{
    const mine_log *log = reading->log;
    uint64_t *size = reading->workload->size;
    mine_log_object_sizes(log, log->count, size);
    for (uint32_t object = 0; object < reading->workload->object_count; object++)
        if (size[object] == 0)
            size[object] = reading->predictions->size[object];
    for (uint32_t request = 0; request < log->count; request++)
        if (log->flags[request] & MINE_IS_MINED)
            size[log->object[request]] = MAX(size[log->object[request]], log->bytes[request]);
}

/* The rule context of a session that is in `context`, which may be MINE_NONE, and views `page`. */
static uint32_t context_after(const log_reading *reading, uint32_t context, uint32_t page)
{
    const mine_rules *rules = &reading->model->rules;
    uint32_t pages[MINE_ORDER_LIMIT + 1];
    uint32_t count = 0;
    if (context != MINE_NONE)
        for (uint32_t i = rules->contexts.start[context]; i < rules->contexts.start[context + 1];
             i++)
            pages[count++] = rules->contexts.item[i];
    pages[count++] = reading->predictions->model_object[page];
    return mine_rules_match(rules, pages, count);
}

static bool add_menus(log_reading *reading, const mine_lists *lists, bool of_contexts)
{
    for (uint32_t list = 0; list < lists->count; list++) {
        if (!workload_add_menu(reading->workload, reading->error))
            return false;
        const uint32_t end = MIN(lists->start[list + 1], lists->start[list] + MENU_LIMIT);
        for (uint32_t i = lists->start[list]; i < end; i++) {
            const uint32_t page = lists->item[i];
            const site_link link = {page,
                                    context_after(reading, of_contexts ? list : MINE_NONE, page),
                                    lists->weight[i]};
            if (!ARRAY_PUSH(&reading->workload->links, link, reading->error))
                return false;
        }
    }
    return true;
}

/* Menu i is rule context i; the topics follow. */
static bool add_site(log_reading *reading)
{
    mine_predictions *predictions = reading->predictions;
    set_sizes(reading);
    const mine_lists embedded = reading->workload->embedded = predictions->embedded;
    predictions->embedded = (mine_lists){0};
    for (uint32_t i = 0; embedded.count && i < embedded.start[embedded.count]; i++)
        reading->workload->is_part[embedded.item[i]] = true;
    return add_menus(reading, &predictions->next_pages, true) &&
           add_menus(reading, &predictions->topic_pages[reading->variant], false);
}

static void pair_views_with_moves(log_reading *reading)
{
    const mine_move *moves = reading->predictions->moves;
    for (uint32_t request = 0, move = 0; request < reading->log->count; request++) {
        if (!is_view(reading->log, request))
            continue;
        while (moves[move].page == MINE_NONE)
            move++;
        reading->move[request] = move++;
    }
}

static bool chain_requests(log_reading *reading)
{
    const mine_log *log = reading->log;
    reading->move = NEW(uint32_t, log->count, reading->error);
    reading->next_embedded = new_ids(log->count, reading->error);
    reading->next_view = NEW(uint32_t, log->count, reading->error);
    reading->first_view = new_ids(mine_strings_count(log->clients), reading->error);
    reading->shown_in = new_ids(mine_strings_count(log->objects), reading->error);
    if (!reading->move || !reading->next_embedded || !reading->next_view || !reading->first_view ||
        !reading->shown_in)
        return false;
    pair_views_with_moves(reading);
    for (uint32_t request = log->count; request-- > reading->start;) {
        const uint32_t page = log->container[request];
        if (is_view(log, request)) {
            reading->next_view[request] = reading->first_view[log->client[request]];
            reading->first_view[log->client[request]] = request;
        } else if (!(log->flags[request] & MINE_IS_MINED)) {
            reading->unmined++;
        } else if (page != MINE_NONE && page >= reading->start && is_view(log, page)) {
            reading->next_embedded[request] = reading->next_embedded[page];
            reading->next_embedded[page] = request;
        } else {
            reading->strays++;
        }
    }
    return true;
}

static bool offer_menu(log_reading *reading, uint32_t menu)
{
    return menu == MINE_NONE || ARRAY_PUSH(&reading->workload->view_menus, menu, reading->error);
}

/* A long context is seen too seldom to list every likely page, so the page's own rules join it. */
static bool offer_menus(log_reading *reading, uint32_t view)
{
    const mine_predictions *predictions = reading->predictions;
    const mine_outlook outlook = predictions->moves[reading->move[view]].after;
    const uint32_t own = outlook.context == MINE_NONE
                             ? MINE_NONE
                             : context_after(reading, MINE_NONE, reading->log->object[view]);
    const uint16_t topic = outlook.topic[reading->variant];
    return offer_menu(reading, outlook.context) &&
           (own == outlook.context || offer_menu(reading, own)) &&
           (topic == MINE_NO_TOPIC || offer_menu(reading, predictions->next_pages.count + topic));
}

static bool add_view(log_reading *reading, uint32_t view)
{
    const mine_log *log = reading->log;
    mine_workload *workload = reading->workload;
    if (!workload_add_view(workload, VIEW_PAGE, reading->error) || !offer_menus(reading, view))
        return false;
    mine_time loaded = log->time[view];
    for (uint32_t request = view; request != MINE_NONE; request = reading->next_embedded[request]) {
        const uint32_t object = log->object[request];
        loaded = log->time[request];
        if (reading->shown_in[object] != view &&
            !ARRAY_PUSH(&workload->view_objects, object, reading->error))
            return false;
        reading->shown_in[object] = view;
    }
    const uint32_t next = reading->next_view[view];
    workload_view *added = workload_last_view(workload);
    added->think = THINK_READING;
    added->pause = next == MINE_NONE ? log->session_gap : MAX(log->time[next] - loaded, 0);
    added->ends_session = next == MINE_NONE || log->session[next] != log->session[view];
    return true;
}

static bool add_clients(log_reading *reading)
{
    const mine_log *log = reading->log;
    for (uint32_t first = reading->start; first < log->count; first++) {
        if (reading->first_view[log->client[first]] != first)
            continue;
        if (!workload_add_client(reading->workload, log->time[first] - log->time[reading->start],
                                 reading->error))
            return false;
        for (uint32_t view = first; view != MINE_NONE; view = reading->next_view[view])
            if (!add_view(reading, view))
                return false;
    }
    return true;
}

static void describe(const log_reading *reading, const mine_runtime *runtime)
{
    const mine_log *log = reading->log;
    mine_note(runtime, MINE_SUMMARY, "replaying %s page views by %s clients, from %s on",
              mine_format_count(reading->workload->views.count).text,
              mine_format_count(reading->workload->clients.count).text,
              mine_format_time(log->time[reading->start]).text);
    if (reading->unmined || reading->strays)
        mine_note(runtime, MINE_SUMMARY,
                  "left out %s of %s requests: %s that mining skips (errors, redirects, dynamic "
                  "URLs), %s embedded in no replayed page",
                  mine_format_count(reading->unmined + reading->strays).text,
                  mine_format_count(log->count - reading->start).text,
                  mine_format_count(reading->unmined).text,
                  mine_format_count(reading->strays).text);
    if (reading->workload->view_menus.count == 0)
        mine_note(
            runtime, MINE_WARNING,
            "the model has no rule or topic for any of these views, so nothing is prefetched");
    if (!log->has_sizes)
        mine_note(runtime, MINE_WARNING, "the log has no sizes, so the bandwidth hardly counts");
}

mine_workload *mine_workload_of_log(const mine_log *log, const mine_model *model, mine_cut start,
                                    const mine_runtime *runtime, mine_error *error)
{
    log_reading reading = {.log = log, .model = model, .error = error};
    reading.variant = model->topics[MINE_SIMILAR].topic_count ? MINE_SIMILAR : MINE_PLAIN;
    mine_predict_options options = mine_predict_defaults();
    for (uint32_t variant = 0; variant < MINE_VARIANTS; variant++)
        options.topics[variant] = variant == reading.variant;
    options.every_view = true;
    reading.predictions = mine_predictions_new(model, log, &options, runtime, error);
    if (reading.predictions)
        reading.workload = workload_new(reading.predictions->object_count, error);

    if (reading.workload && choose_start(&reading, start, runtime) && add_site(&reading) &&
        chain_requests(&reading) && add_clients(&reading)) {
        reading.workload->session_gap = log->session_gap;
        reading.workload->synthetic = log->synthetic || model->facts.synthetic;
        describe(&reading, runtime);
    } else {
        mine_workload_free(reading.workload);
        reading.workload = NULL;
    }
    mine_predictions_free(reading.predictions);
    free(reading.move);
    free(reading.next_embedded);
    free(reading.next_view);
    free(reading.first_view);
    free(reading.shown_in);
    return reading.workload;
}
