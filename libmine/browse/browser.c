#include "browse/browser.h"

#include <math.h>

typedef enum {
    AWAY,         /* Between sessions. */
    LOADING_PAGE, /* What it embeds and links to is not known yet. */
    LOADING,
    THINKING,
    FINISHED
} browser_stage;

struct browser {
    browse_run *run;
    downloads downloads;
    index_range views; /* The first is the one in hand; while away, the one to come. */
    browser_stage stage;
    sim_time now;
    sim_time asked, answered; /* For the view in hand. */
    sim_time wakes;           /* When thinking or being away ends. */
};

mine_time browser_reading_time(const mine_workload *workload, const mine_scenario *scenario)
{
    return scenario->think == MINE_OWN_THINK ? workload->own_think : scenario->think;
}

static const workload_view *current_view(const browser *user)
{
    return &user->run->workload->views.items[user->views.first];
}

/* Nobody knows that a session is over, so its last view is thought about like any other. */
static mine_time think_time(const browser *user)
{
    const mine_workload *workload = user->run->workload;
    const mine_scenario *scenario = user->run->scenario;
    const workload_view *view = current_view(user);
    const mine_time reading = browser_reading_time(workload, scenario);
    if (view->think == THINK_NONE)
        return 0;
    if (view->think == THINK_LINKS)
        return scenario->link_think == MINE_OWN_THINK ? reading / 4 : scenario->link_think;
    return reading == MINE_OWN_THINK ? MIN(view->pause, workload->session_gap) : reading;
}

/* Queues the agenda, as far as the cache could hold it. */
static bool queue_links(browser *user)
{
    browse_run *run = user->run;
    if (!agenda_gather(&run->agenda, run->workload, user->views.first, &run->scenario->fetch,
                       run->error))
        return false;
    agenda_sort(&run->agenda);
    uint64_t room = run->scenario->cache_bytes;
    for (size_t i = 0; i < run->agenda.items.count; i++) {
        const uint32_t object = run->agenda.items.items[i].object;
        if (run->workload->size[object] > room)
            continue;
        room -= run->workload->size[object];
        if (!downloads_add(&user->downloads, object, false))
            return false;
    }
    return true;
}

static bool queue_wanted(browser *user, index_range objects)
{
    for (uint32_t i = objects.first; i < objects.end; i++)
        if (!downloads_add(&user->downloads, user->run->workload->view_objects.items[i], true))
            return false;
    return true;
}

static bool send_queue(browser *user)
{
    downloads_yield(&user->downloads, user->now);
    return downloads_send(&user->downloads, user->now);
}

/* All of the view but its page. */
static bool load_rest(browser *user)
{
    index_range objects = workload_view_objects(user->run->workload, user->views.first);
    objects.first += current_view(user)->kind == VIEW_PAGE;
    user->stage = LOADING;
    downloads_restart(&user->downloads);
    return queue_wanted(user, objects) &&
           (user->run->scenario->fetch.kind != MINE_FETCH_LOOKAHEAD || queue_links(user)) &&
           send_queue(user);
}

static bool load_page(browser *user)
{
    const uint32_t page = current_view(user)->first_object;
    user->stage = LOADING_PAGE;
    if (!queue_wanted(user, (index_range){page, page + 1}))
        return false;
    /* A page from the cache names its objects at once, so their transfers need not be given up. */
    return user->downloads.queue.count == 0 ? load_rest(user) : send_queue(user);
}

/* A result's contents will do for its summary. */
static uint32_t form_of_result(const browser *user, uint32_t node)
{
    const bool whole = user->run->scenario->fetch.part == MINE_AS_CONTENTS ||
                       shelf_holds(&user->downloads.cache, node);
    return whole ? node : node + user->run->workload->first_summary;
}

static bool queue_other_screens(browser *user, index_range screen)
{
    const mine_workload *workload = user->run->workload;
    const index_range results =
        workload_menu_links(workload, workload->view_menus.items[current_view(user)->first_menu]);
    for (uint32_t i = results.first; i < results.end; i++) {
        const uint32_t node = workload->links.items[i].page;
        if (screen.first < screen.end && workload->view_objects.items[screen.first] == node)
            screen.first++;
        else if (!downloads_add(&user->downloads, form_of_result(user, node), false))
            return false;
    }
    return true;
}

static bool load_results(browser *user)
{
    const mine_workload *workload = user->run->workload;
    const mine_fetch *fetch = &user->run->scenario->fetch;
    const index_range screen = workload_view_objects(workload, user->views.first);
    user->stage = LOADING;
    for (uint32_t i = screen.first; i < screen.end; i++)
        if (!downloads_add(&user->downloads, form_of_result(user, workload->view_objects.items[i]),
                           true))
            return false;
    if (fetch->results == MINE_RESULTS_SINGLE || user->downloads.queue.count == 0)
        return send_queue(user);
    return (fetch->results == MINE_RESULTS_PAGE || queue_other_screens(user, screen)) &&
           downloads_send_batch(&user->downloads, user->now);
}

static bool ask(browser *user)
{
    user->asked = user->now;
    shelf_clear_screen(&user->downloads.cache);
    downloads_restart(&user->downloads);
    const view_kind kind = current_view(user)->kind;
    return kind == VIEW_PAGE  ? load_page(user)
           : kind == VIEW_SET ? load_rest(user)
                              : load_results(user);
}

static bool start_thinking(browser *user)
{
    const mine_time think = think_time(user);
    user->run->waits[user->views.first] = user->now - user->asked;
    user->stage = THINKING;
    user->answered = user->now;
    user->wakes = user->now + (sim_time)think;
    if (user->run->scenario->fetch.kind != MINE_FETCH_INCREMENTAL || think == 0)
        return true;
    downloads_restart(&user->downloads);
    return queue_links(user) && downloads_send(&user->downloads, user->now);
}

static bool stop_thinking(browser *user)
{
    const workload_view *view = current_view(user);
    user->views.first++;
    if (!view->ends_session)
        return ask(user);
    downloads_restart(&user->downloads);
    downloads_yield(&user->downloads, user->now);
    user->stage = user->views.first == user->views.end ? FINISHED : AWAY;
    user->wakes = MAX(user->now, user->answered + (sim_time)view->pause);
    return true;
}

static bool is_loading(const browser *user)
{
    return user->stage == LOADING_PAGE || user->stage == LOADING;
}

sim_time browser_due(const browser *user)
{
    /* With nothing left to ask or fetch, its memory can go at once. */
    const bool spent = user->stage == THINKING && user->views.first + 1 == user->views.end &&
                       downloads_idle(&user->downloads);
    if (user->stage == FINISHED || spent)
        return INFINITY;
    const sim_time reply = link_due(&user->downloads.link);
    return is_loading(user) ? reply : MIN(reply, user->wakes);
}

bool browser_step(browser *user)
{
    bool ok;
    user->now = browser_due(user);
    if (user->now == link_due(&user->downloads.link)) {
        downloads_receive(&user->downloads);
        const bool click_is_due = user->stage == THINKING && user->now == user->wakes;
        ok = click_is_due || downloads_send(&user->downloads, user->now);
    } else {
        ok = user->stage == AWAY ? ask(user) : stop_thinking(user);
    }
    while (ok && is_loading(user) && downloads_idle(&user->downloads))
        ok = user->stage == LOADING_PAGE ? load_rest(user) : start_thinking(user);
    return ok;
}

/* Only sizes the cache's arrays: no decision depends on it. */
static bool expect_objects(browser *user, uint32_t view)
{
    browse_run *run = user->run;
    const mine_workload *workload = run->workload;
    shelf *cache = &user->downloads.cache;
    const index_range objects = workload_view_objects(workload, view);
    bool ok = true;
    for (uint32_t i = objects.first; ok && i < objects.end; i++)
        ok = shelf_expect(cache, workload->view_objects.items[i], run->error);
    if (workload->views.items[view].kind == VIEW_RESULTS) {
        const index_range results = workload_menu_links(
            workload, workload->view_menus.items[workload->views.items[view].first_menu]);
        for (uint32_t i = results.first; ok && i < results.end; i++)
            ok = shelf_expect(cache, workload->links.items[i].page, run->error) &&
                 shelf_expect(cache, workload->links.items[i].page + workload->first_summary,
                              run->error);
    }
    if (run->scenario->fetch.kind == MINE_FETCH_DEMAND)
        return ok;
    ok = ok && agenda_gather(&run->agenda, workload, view, &run->scenario->fetch, run->error);
    for (size_t i = 0; ok && i < run->agenda.items.count; i++)
        ok = shelf_expect(cache, run->agenda.items.items[i].object, run->error);
    return ok;
}

browser *browser_new(browse_run *run, uint32_t client)
{
    browser *user = NEW(browser, 1, run->error);
    if (!user)
        return NULL;
    *user = (browser){.run = run,
                      .downloads = {.run = run, .cache = {.workload = run->workload}},
                      .views = workload_client_views(run->workload, client),
                      .stage = AWAY,
                      .wakes = (sim_time)run->workload->clients.items[client].start};
    bool ok = true;
    for (uint32_t view = user->views.first; ok && view < user->views.end; view++)
        ok = expect_objects(user, view);
    if (ok && shelf_open(&user->downloads.cache, &run->replacement, run->scenario->cache_bytes,
                         run->error))
        return user;
    browser_free(user);
    return NULL;
}

void browser_free(browser *user)
{
    if (user)
        downloads_clear(&user->downloads);
    free(user);
}
