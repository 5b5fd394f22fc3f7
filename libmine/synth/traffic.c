/* Users arriving at the synthetic site and browsing it, as a simulation of discrete events. */
#include <mine/synth.h>
#include <mine/units.h>

#include <math.h>

#include "base/array.h"
#include "base/heap.h"
#include "base/random.h"
#include "synth/combined.h"
#include "synth/site.h"

/* Times here are seconds since the start. */
#define DAY 86400.0
#define DAILY_SWING 0.6   /* Of the arrival rate about its mean. */
#define BUSIEST_HOUR 15.0 /* UTC. */
#define LEAST_ABSENCE 3600.0
#define LEAST_THINK_TIME 3.0
#define MEDIAN_THINK_TIME 18.0
#define MOST_THINK_TIME 600.0
#define MEAN_OBJECT_GAP 0.06

#define FIRST_INTEREST_SHARE 0.85
#define HOME_ENTRY_SHARE 0.2
#define SEARCH_ENTRY_SHARE 0.5
#define LEAVING_SHARE 0.09
#define LINK_SHARE 0.8
#define TOPIC_CHANGE_SHARE 0.15 /* Of the moves that follow no link. */
#define FIRST_LINK_SHARE 0.6    /* And so for each link, of those who passed the earlier ones. */

#define BROWSER_CACHE_LIMIT 160

typedef struct {
    uint32_t user, topic;
    bool returning;     /* The browser has stale copies of the site's assets. */
    bool has_location;  /* False until the first page that is not a download. */
    site_page location; /* The page whose links the user sees. */
    site_url referrer;  /* For the next request. */
    site_object objects[SITE_OBJECT_LIMIT];
    uint32_t object_count, next_object;
    uint32_t cached[BROWSER_CACHE_LIMIT];
    uint32_t cached_count;
} site_visit;

typedef struct {
    const mine_synth_options *site;
    gsl_rng *random;
    combined_log log;
    double *away_until; /* By user: 0 before a first visit, and infinite during one. */
    site_visit *visits;
    uint32_t visit_limit, visits_used;
    id_array unused; /* Of the visits below `visits_used`. */
    id_heap due;     /* Visits, by the time of their next step. */
    uint64_t visit_count;
    double now;
} site_traffic;

mine_synth_options mine_synth_defaults(void)
{
    return (mine_synth_options){.requests = 100000,
                                .seed = 1,
                                .site_seed = 1,
                                .start = COMBINED_DEFAULT_START,
                                .pages = 2000,
                                .topics = 8,
                                .users = 2000};
}

static bool happens(const site_traffic *traffic, double chance)
{
    return gsl_rng_uniform(traffic->random) < chance;
}

static mine_time clock_time(const site_traffic *traffic)
{
    return traffic->site->start + (mine_time)(traffic->now * MINE_SECOND);
}

/* A Poisson process that follows the time of day, by thinning (Lewis and Shedler). */
static double next_arrival(const site_traffic *traffic, double time)
{
    const double shortest_gap = DAY / traffic->site->users / (1 + DAILY_SWING);
    const double phase = (double)traffic->site->start / MINE_SECOND - BUSIEST_HOUR * 3600;
    do
        time += gsl_ran_exponential(traffic->random, shortest_gap);
    while (!happens(traffic,
                    (1 + DAILY_SWING * cos(2 * M_PI * (time + phase) / DAY)) / (1 + DAILY_SWING)));
    return time;
}

static uint32_t draw_interest(const site_traffic *traffic, uint32_t user)
{
    return site_interest(traffic->site, user, !happens(traffic, FIRST_INTEREST_SHARE));
}

static uint32_t draw_slot(const site_traffic *traffic, site_visit *visit)
{
    if (visit->has_location && visit->location.slot == SITE_HOME)
        return visit->topic;
    if (visit->has_location && happens(traffic, LINK_SHARE)) {
        uint32_t link = 0;
        while (link + 1 < SITE_LINKS && !happens(traffic, FIRST_LINK_SHARE))
            link++;
        return site_link(traffic->site, visit->location, link);
    }
    if (visit->has_location && happens(traffic, TOPIC_CHANGE_SHARE))
        visit->topic = draw_interest(traffic, visit->user);
    return site_popular_slot(traffic->site, visit->topic, gsl_rng_uniform(traffic->random));
}

static site_page draw_page(const site_traffic *traffic, site_visit *visit)
{
    const mine_time time = clock_time(traffic);
    site_page page;
    do
        page = site_page_at(traffic->site, draw_slot(traffic, visit), time);
    while (!happens(traffic, site_appeal(traffic->site, page, time)));
    return page;
}

static bool browser_has(const site_visit *visit, uint32_t key)
{
    for (uint32_t i = 0; i < visit->cached_count; i++)
        if (visit->cached[i] == key)
            return true;
    return false;
}

/* Queues what the browser lacks of the page. */
static void open_page(const site_traffic *traffic, site_visit *visit, site_page page)
{
    site_object objects[SITE_OBJECT_LIMIT];
    const uint32_t count = site_objects(traffic->site, page, objects);
    if (visit->has_location)
        site_object_url(traffic->site, (site_object){SITE_PAGE, visit->location, 0},
                        &visit->referrer);
    visit->object_count = visit->next_object = 0;
    if (!browser_has(visit, site_object_key(objects[0])))
        for (uint32_t i = 0; i < count; i++)
            if (!browser_has(visit, site_object_key(objects[i]))) {
                visit->cached[visit->cached_count++] = site_object_key(objects[i]);
                visit->objects[visit->object_count++] = objects[i];
            }
    if (!site_is_download(traffic->site, page)) {
        visit->location = page;
        visit->has_location = true;
    }
}

static void arrive(site_traffic *traffic)
{
    /* Users with low numbers come more often. */
    const double draw = gsl_rng_uniform(traffic->random);
    const uint32_t user = (uint32_t)(traffic->site->users * draw * sqrt(draw));
    if (traffic->away_until[user] > traffic->now || traffic->due.count == traffic->visit_limit)
        return;
    const uint32_t id = traffic->unused.count ? traffic->unused.items[--traffic->unused.count]
                                              : traffic->visits_used++;
    site_visit *visit = &traffic->visits[id];
    *visit = (site_visit){.user = user,
                          .topic = draw_interest(traffic, user),
                          .returning = traffic->away_until[user] > 0};
    traffic->away_until[user] = INFINITY;
    traffic->visit_count++;
    if (happens(traffic, SEARCH_ENTRY_SHARE))
        visit->referrer = (site_url){"https://find.example/", sizeof "https://find.example/" - 1};
    open_page(traffic, visit,
              happens(traffic, HOME_ENTRY_SHARE) ? (site_page){SITE_HOME, 0}
                                                 : draw_page(traffic, visit));
    heap_set(&traffic->due, id, traffic->now, id);
}

static void leave(site_traffic *traffic, uint32_t id)
{
    traffic->away_until[traffic->visits[id].user] = traffic->now + LEAST_ABSENCE;
    traffic->unused.items[traffic->unused.count++] = id;
    heap_remove(&traffic->due, id);
}

static bool request_object(site_traffic *traffic, site_visit *visit, mine_error *error)
{
    const site_object object = visit->objects[visit->next_object++];
    const bool revalidated = object.kind == SITE_ASSET && visit->returning;
    site_url url;
    site_object_url(traffic->site, object, &url);
    const combined_request request = {.time = clock_time(traffic),
                                      .user = visit->user,
                                      .url = {url.text, url.length},
                                      .status = revalidated ? 304 : 200,
                                      .bytes =
                                          revalidated ? 0 : site_object_size(traffic->site, object),
                                      .referrer = {visit->referrer.text, visit->referrer.length}};
    const bool ok = combined_write(&traffic->log, &request, error);
    if (object.kind == SITE_PAGE && !site_is_download(traffic->site, object.page))
        visit->referrer = url;
    return ok;
}

static double draw_pause(const site_traffic *traffic, const site_visit *visit)
{
    if (visit->next_object < visit->object_count)
        return gsl_ran_exponential(traffic->random, MEAN_OBJECT_GAP);
    const double think_time =
        MEDIAN_THINK_TIME * exp(gsl_ran_gaussian_ziggurat(traffic->random, 1));
    return LEAST_THINK_TIME + MIN(think_time, MOST_THINK_TIME);
}

static bool step(site_traffic *traffic, uint32_t id, mine_error *error)
{
    site_visit *visit = &traffic->visits[id];
    if (visit->next_object == visit->object_count) {
        if (happens(traffic, LEAVING_SHARE) ||
            visit->cached_count + SITE_OBJECT_LIMIT > BROWSER_CACHE_LIMIT) {
            leave(traffic, id);
            return true;
        }
        open_page(traffic, visit, draw_page(traffic, visit));
    }
    if (visit->object_count && !request_object(traffic, visit, error))
        return false;
    heap_set(&traffic->due, id, traffic->now + draw_pause(traffic, visit), id);
    return true;
}

static bool simulate(site_traffic *traffic, mine_error *error)
{
    double arrival = next_arrival(traffic, 0);
    while (!combined_is_full(&traffic->log)) {
        if (traffic->due.count == 0 || arrival < traffic->due.entries[0].key) {
            traffic->now = arrival;
            arrive(traffic);
            arrival = next_arrival(traffic, arrival);
        } else {
            traffic->now = traffic->due.entries[0].key;
            if (!step(traffic, traffic->due.entries[0].id, error))
                return false;
        }
    }
    return true;
}

static bool check_options(const mine_synth_options *options, mine_error *error)
{
    if (options->topics < 1 || options->topics > MINE_SYNTH_TOPIC_LIMIT || options->users < 1 ||
        options->users > MINE_SYNTH_USER_LIMIT || options->pages > MINE_SYNTH_PAGE_LIMIT)
        return MINE_FAIL(error, MINE_BAD_USAGE, "the pages, topics or users are out of range");
    if (options->pages < options->topics)
        return MINE_FAIL(error, MINE_BAD_USAGE, "%u topics need at least as many pages, not %u",
                         options->topics, options->pages);
    return combined_check_time(options->start, error);
}

bool mine_synth_site(const mine_synth_options *options, mine_output *output,
                     const mine_runtime *runtime, mine_error *error)
{
    if (!check_options(options, error))
        return false;
    /* At the busiest hour, about one user in 200 is on the site. */
    site_traffic traffic = {
        .site = options,
        .log = {.output = output, .runtime = runtime, .wanted = options->requests},
        .visit_limit = options->users / 64 + 64};
    traffic.random = random_new(options->seed, 0, error);
    traffic.away_until = NEW(double, options->users, error);
    traffic.visits = NEW(site_visit, traffic.visit_limit, error);
    const bool ok = traffic.random && traffic.away_until && traffic.visits &&
                    ARRAY_RESERVE(&traffic.unused, traffic.visit_limit, error) &&
                    heap_init(&traffic.due, traffic.visit_limit, error) &&
                    simulate(&traffic, error);
    if (ok)
        mine_note(runtime, MINE_SUMMARY, "%s synthetic requests in %s visits, from %s to %s",
                  mine_format_count(options->requests).text,
                  mine_format_count(traffic.visit_count).text,
                  mine_format_time(options->start).text,
                  mine_format_time(clock_time(&traffic) / MINE_SECOND * MINE_SECOND).text);
    free(traffic.random);
    free(traffic.away_until);
    free(traffic.visits);
    free(traffic.unused.items);
    heap_clear(&traffic.due);
    return ok;
}
