/* The page views of a log, client by client, with the model's predictions as links. */
#include <mine/next.h>
#include <mine/predict.h>

#include "browse/workload.h"
#include "session/visits.h"

/* A menu keeps its likeliest links, so that a hub page cannot make a run quadratic. */
#define MENU_LIMIT 64
/* Each view has a menu of the predictor's guesses, so the faint ones would fill the memory. */
#define LEAST_GUESS 0.02

typedef struct {
    const mine_log *log;
    const mine_model *model;
    mine_predictions *predictions;
    mine_variant variant; /* Whose topics are used. */
    mine_workload *workload;

    uint32_t start; /* The first request to replay. */
    uint32_t view_count;
    uint32_t *first_view, *views_of; /* By client: where its views start, and their number. */
    uint32_t *request;               /* By view. */
    uint32_t *move;                  /* By view: its place in the predictions. */
    uint32_t unmined, strays;        /* Left out after `start`; strays are objects with no view. */
    mine_error *error;
} log_reading;

static bool has_view_in(const mine_log *log, uint32_t request, uint64_t end)
{
    while (request < end && !log_is_view(log, request))
        request++;
    return request < end;
}

static bool choose_start(log_reading *reading, mine_cut cut, const mine_runtime *runtime)
{
    const mine_log *log = reading->log;
    const mine_facts *facts = &reading->model->facts;
    if (!has_view_in(log, 0, log->count))
        return MINE_FAIL(reading->error, MINE_BAD_INPUT,
                         "the log has no page view to replay: --methods, --statuses and --dynamic "
                         "widen what counts as one");
    if (cut.kind != MINE_CUT_NONE) {
        reading->start = mine_log_before(log, cut);
        if (!has_view_in(log, reading->start, log->count))
            return MINE_FAIL(reading->error, MINE_BAD_USAGE, "no page view follows the warm-up");
    } else if (facts->has_span) {
        const mine_cut after = {.kind = MINE_CUT_TIME, .time = facts->last_time + 1};
        const uint32_t start = mine_log_before(log, after);
        reading->start = has_view_in(log, start, mine_log_span(log).end) ? start : 0;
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

/* Menu i is what follows object i of the model, for a second hop. */
static bool add_page_menus(log_reading *reading)
{
    const mine_model *model = reading->model;
    mine_predictor *predictor = mine_predictor_new(model, reading->error);
    const float *views = model->next.pairs[MINE_NEARBY_PAGES].views;
    bool ok = predictor != NULL;
    for (uint32_t page = 0; ok && page < mine_strings_count(model->objects); page++) {
        const mine_next_pages next =
            views[page] > 0 ? mine_predictor_after_page(predictor, page) : (mine_next_pages){0};
        ok = workload_add_menu(reading->workload, reading->error);
        for (uint32_t i = 0; ok && i < next.count; i++) {
            const mine_guess guess = next.guesses[i];
            const site_link link = {reading->predictions->log_object[guess.page], guess.page,
                                    next.goes_on * guess.probability};
            ok = link.probability < LEAST_GUESS ||
                 ARRAY_PUSH(&reading->workload->links, link, reading->error);
        }
    }
    mine_predictor_free(predictor);
    return ok;
}

/* Without a predictor, menu i is rule context i, and the topics follow. */
static bool add_site(log_reading *reading)
{
    mine_predictions *predictions = reading->predictions;
    set_sizes(reading);
    const mine_lists embedded = reading->workload->embedded = predictions->embedded;
    predictions->embedded = (mine_lists){0};
    for (uint32_t i = 0; embedded.count && i < embedded.start[embedded.count]; i++)
        reading->workload->is_part[embedded.item[i]] = true;
    if (predictions->guesses.start)
        return add_page_menus(reading);
    return add_menus(reading, &predictions->next_pages, true) &&
           add_menus(reading, &predictions->topic_pages[reading->variant], false);
}

static bool count_views(log_reading *reading)
{
    const mine_log *log = reading->log;
    reading->first_view = new_ids(mine_strings_count(log->clients), reading->error);
    reading->views_of = NEW(uint32_t, mine_strings_count(log->clients), reading->error);
    if (!reading->first_view || !reading->views_of)
        return false;
    for (uint32_t request = reading->start; request < log->count; request++) {
        reading->views_of[log->client[request]] += log_is_view(log, request);
        reading->view_count += log_is_view(log, request);
    }
    reading->request = NEW(uint32_t, reading->view_count, reading->error);
    reading->move = NEW(uint32_t, reading->view_count, reading->error);
    return reading->request && reading->move;
}

/* Numbers the views client by client, and clients in order of arrival. */
static bool number_views(log_reading *reading)
{
    const mine_log *log = reading->log;
    const mine_move *move = reading->predictions->moves;
    for (uint32_t request = 0, numbered = 0; request < log->count; request++) {
        if (!log_is_view(log, request))
            continue;
        while (move->page == MINE_NONE)
            move++;
        const uint32_t place = (uint32_t)(move++ - reading->predictions->moves);
        if (request < reading->start)
            continue;
        const uint32_t client = log->client[request];
        if (reading->first_view[client] == MINE_NONE) {
            const workload_client arrival = {log->time[request] - log->time[reading->start],
                                             numbered};
            if (!ARRAY_PUSH(&reading->workload->clients, arrival, reading->error))
                return false;
            reading->first_view[client] = numbered;
            numbered += reading->views_of[client];
            reading->views_of[client] = 0;
        }
        const uint32_t view = reading->first_view[client] + reading->views_of[client]++;
        reading->request[view] = request;
        reading->move[view] = place;
    }
    return true;
}

static bool offer_menu(log_reading *reading, uint32_t menu)
{
    return menu == MINE_NONE || ARRAY_PUSH(&reading->workload->view_menus, menu, reading->error);
}

static bool offer_guesses(log_reading *reading, uint32_t view)
{
    const mine_predictions *predictions = reading->predictions;
    const mine_lists *guesses = &predictions->guesses;
    const uint32_t move = reading->move[view];
    if (guesses->start[move] == guesses->start[move + 1])
        return true;
    bool ok = offer_menu(reading, (uint32_t)reading->workload->menus.count) &&
              workload_add_menu(reading->workload, reading->error);
    for (uint32_t i = guesses->start[move]; ok && i < guesses->start[move + 1]; i++) {
        const site_link link = {guesses->item[i], predictions->model_object[guesses->item[i]],
                                guesses->weight[i]};
        ok = ARRAY_PUSH(&reading->workload->links, link, reading->error);
    }
    return ok;
}

/* A long context is seen too seldom to list every likely page, so the page's own rules join it. */
static bool offer_menus(log_reading *reading, uint32_t view)
{
    const mine_predictions *predictions = reading->predictions;
    const mine_outlook outlook = predictions->moves[reading->move[view]].after;
    const uint32_t page = reading->log->object[reading->request[view]];
    const uint32_t own =
        outlook.context == MINE_NONE ? MINE_NONE : context_after(reading, MINE_NONE, page);
    const uint16_t topic = outlook.topic[reading->variant];
    return offer_menu(reading, outlook.context) &&
           (own == outlook.context || offer_menu(reading, own)) &&
           (topic == MINE_NO_TOPIC || offer_menu(reading, predictions->next_pages.count + topic));
}

/* The request of the same client's next view, or MINE_NONE. */
static uint32_t request_after(const log_reading *reading, uint32_t view)
{
    const uint32_t client = reading->log->client[reading->request[view]];
    const bool is_last = view + 1 == reading->first_view[client] + reading->views_of[client];
    return is_last ? MINE_NONE : reading->request[view + 1];
}

/* They have no objects yet. It uses up the moves. */
static bool add_views(log_reading *reading)
{
    const uint32_t *session = reading->log->session;
    for (uint32_t view = 0; view < reading->view_count; view++) {
        if (!workload_add_view(reading->workload, VIEW_PAGE, reading->error) ||
            !(reading->predictions->guesses.start ? offer_guesses(reading, view)
                                                  : offer_menus(reading, view)))
            return false;
        const uint32_t next = request_after(reading, view);
        workload_view *added = workload_last_view(reading->workload);
        added->think = THINK_READING;
        added->ends_session = next == MINE_NONE || session[next] != session[reading->request[view]];
    }
    free(reading->predictions->moves);
    reading->predictions->moves = NULL;
    mine_lists_clear(&reading->predictions->guesses);
    return true;
}

/* The replayed view that a request is, or is embedded in; or MINE_NONE. */
static uint32_t view_of(const log_reading *reading, uint32_t request)
{
    const mine_log *log = reading->log;
    const uint32_t page = log_is_view(log, request) ? request : log->container[request];
    const uint32_t client = log->client[request];
    if (!(log->flags[request] & MINE_IS_MINED) || reading->views_of[client] == 0)
        return MINE_NONE;
    const uint32_t *found = bsearch(&page, reading->request + reading->first_view[client],
                                    reading->views_of[client], sizeof page, compare_ids);
    return found ? (uint32_t)(found - reading->request) : MINE_NONE;
}

/* Sets each view's pause, from its last request, and counts its requests in `first_object`. */
static void measure_views(log_reading *reading)
{
    const mine_log *log = reading->log;
    for (uint32_t request = reading->start; request < log->count; request++) {
        const uint32_t view = view_of(reading, request);
        if (view == MINE_NONE) {
            ++*(log->flags[request] & MINE_IS_MINED ? &reading->strays : &reading->unmined);
            continue;
        }
        const uint32_t next = request_after(reading, view);
        workload_view *measured = &reading->workload->views.items[view];
        measured->first_object++;
        measured->pause =
            next == MINE_NONE ? log->session_gap : MAX(log->time[next] - log->time[request], 0);
    }
}

/* A counting sort of the requests by view. */
static bool add_objects(log_reading *reading)
{
    workload_view *views = reading->workload->views.items;
    id_array *objects = &reading->workload->view_objects;
    measure_views(reading);
    uint32_t total = 0;
    for (uint32_t view = 0; view < reading->view_count; view++) {
        total += views[view].first_object;
        views[view].first_object = total;
    }
    if (!ARRAY_RESERVE(objects, total, reading->error))
        return false;
    objects->count = total;
    for (uint32_t request = reading->log->count; request-- > reading->start;) {
        const uint32_t view = view_of(reading, request);
        if (view != MINE_NONE)
            objects->items[--views[view].first_object] = reading->log->object[request];
    }
    return true;
}

static bool drop_repeated_objects(mine_workload *workload, mine_error *error)
{
    uint32_t *shown_in = new_ids(workload->object_count, error); /* The last view to have it. */
    if (!shown_in)
        return false;
    uint32_t *objects = workload->view_objects.items;
    uint32_t kept = 0;
    for (uint32_t view = 0; view < workload->views.count; view++) {
        const index_range range = workload_view_objects(workload, view);
        workload->views.items[view].first_object = kept;
        for (uint32_t i = range.first; i < range.end; i++) {
            const uint32_t object = objects[i];
            if (shown_in[object] != view)
                objects[kept++] = object;
            shown_in[object] = view;
        }
    }
    workload->view_objects.count = kept;
    free(shown_in);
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
        mine_note(runtime, MINE_WARNING,
                  "the model has no guess for any of these views, so nothing is prefetched");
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
        options.topics[variant] = variant == reading.variant && !mine_model_predicts(model);
    options.least_guess = LEAST_GUESS;
    options.every_view = true;
    reading.predictions = mine_predictions_new(model, log, &options, runtime, error);
    if (reading.predictions)
        reading.workload = workload_new(reading.predictions->object_count, error);

    if (reading.workload && choose_start(&reading, start, runtime) && add_site(&reading) &&
        count_views(&reading) && number_views(&reading) && add_views(&reading) &&
        add_objects(&reading) && drop_repeated_objects(reading.workload, error)) {
        reading.workload->session_gap = log->session_gap;
        reading.workload->synthetic = log->synthetic || model->facts.synthetic;
        describe(&reading, runtime);
    } else {
        mine_workload_free(reading.workload);
        reading.workload = NULL;
    }
    mine_predictions_free(reading.predictions);
    free(reading.first_view);
    free(reading.views_of);
    free(reading.request);
    free(reading.move);
    return reading.workload;
}
