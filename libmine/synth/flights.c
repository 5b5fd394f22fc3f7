/* Lee and Chu give the schema, the two distributions (their table III) and a space of 32,400
 * queries, 12,672 of which have six attributes (table II). 36 routes, with 2, 3, 4, 4 and 2
 * conditions on the optional attributes, give both figures. They do not give the schedule, so it
 * is made up. */
#include <mine/flights.h>

#include <stdio.h>

#include "base/array.h"
#include "base/random.h"
#include "base/runtime.h"
#include "base/text.h"
#include "synth/combined.h"

#define AIRPORTS 6
#define ROUTES (AIRPORTS * AIRPORTS)
#define FLIGHTS 120 /* On each route. */
#define USERS 100
#define HEADER "org,dst,airline,stp,aircraft,flt,meal\n"

enum {
    AIRLINE,
    STOPS,
    AIRCRAFT,
    NUMBER,
    MEAL,
    OPTIONAL_ATTRIBUTES
};

enum {
    MAINLINE,
    EXPRESS
};

enum {
    NO_MEAL,
    SNACK,
    SUPPER
};

static const char *const origins[AIRPORTS] = {"LAX", "SFO", "SEA", "DEN", "PHX", "ORD"};
static const char *const destinations[AIRPORTS] = {"DCA", "BOS", "JFK", "PHL", "PIT", "CLT"};
static const char *const airlines[] = {"Mainline", "Express"};
/* From the smallest to the largest. */
static const char *const aircraft[] = {"Dash 8", "Fokker 100", "Boeing 737-300", "Boeing 757-200"};
static const char *const meals[] = {"None", "Snack", "Supper"};

typedef struct {
    uint32_t value[OPTIONAL_ATTRIBUTES];
    uint32_t bytes; /* Of its row. */
} flight;

typedef struct {
    const char *parameters;
    uint32_t lowest, highest;
} form_choice;

static const struct {
    uint32_t count;
    form_choice choices[4];
} form[OPTIONAL_ATTRIBUTES] = {
    [AIRLINE] = {2, {{"airline=Mainline", 0, 0}, {"airline=Express", 1, 1}}},
    [STOPS] = {3, {{"stp=0", 0, 0}, {"stp_max=1", 0, 1}, {"stp_min=1&stp_max=2", 1, 2}}},
    [AIRCRAFT] = {4,
                  {{"aircraft=Dash+8", 0, 0},
                   {"aircraft=Fokker+100", 1, 1},
                   {"aircraft=Boeing+737-300", 2, 2},
                   {"aircraft=Boeing+757-200", 3, 3}}},
    [NUMBER] = {4,
                {{"flt_below=31", 1, 30},
                 {"flt_max=60", 1, 60},
                 {"flt_min=46", 46, FLIGHTS},
                 {"flt_above=90", 91, FLIGHTS}}},
    [MEAL] = {2, {{"meal=Snack", SNACK, SNACK}, {"meal=Supper", SUPPER, SUPPER}}},
};

/* Uniform, then semantic: the weights of naming 0 to 5 optional attributes, and of each one. */
static const double number_weights[2][OPTIONAL_ATTRIBUTES + 1] = {{1, 1, 1, 1, 1, 1},
                                                                  {40, 25, 15, 10, 5, 5}};
static const double name_weights[2][OPTIONAL_ATTRIBUTES] = {{20, 20, 20, 20, 20},
                                                            {40, 25, 10, 5, 20}};

mine_flights_options mine_flights_defaults(void)
{
    return (mine_flights_options){
        .requests = 1000, .seed = 1, .table_seed = 1, .start = 1704067200 * MINE_SECOND};
}

static mine_text format_row(uint32_t route, const flight *row, char buffer[static 80])
{
    const uint32_t *value = row->value;
    snprintf(buffer, 80, "%s,%s,%s,%u,%s,%u,%s\n", origins[route / AIRPORTS],
             destinations[route % AIRPORTS], airlines[value[AIRLINE]], value[STOPS],
             aircraft[value[AIRCRAFT]], value[NUMBER], meals[value[MEAL]]);
    return mine_text_of(buffer);
}

/* The regularities here are what rule induction has to find: the regional airline has the high
 * numbers and the small aircraft, which must stop on the way and serve no supper. */
static flight draw_flight(const gsl_rng *random, uint32_t number, uint32_t last_mainline)
{
    const bool express = number > last_mainline;
    flight row = {.value = {[AIRLINE] = express ? EXPRESS : MAINLINE, [NUMBER] = number}};
    row.value[AIRCRAFT] = express ? random_below(random, 2) : 1 + random_below(random, 3);
    const bool small = row.value[AIRCRAFT] < 2;
    row.value[STOPS] = small + random_below(random, 3);
    row.value[MEAL] = random_below(random, small ? SUPPER : SUPPER + 1);
    return row;
}

/* FLIGHTS rows for each route in turn. */
static flight *draw_schedule(uint64_t seed, mine_error *error)
{
    gsl_rng *random = random_new(seed, 0, error);
    flight *schedule = random ? NEW(flight, ROUTES * FLIGHTS, error) : NULL;
    for (uint32_t route = 0; schedule && route < ROUTES; route++) {
        const uint32_t last_mainline = FLIGHTS / 3 + random_below(random, FLIGHTS / 2);
        for (uint32_t i = 0; i < FLIGHTS; i++) {
            char buffer[80];
            flight *row = &schedule[route * FLIGHTS + i];
            *row = draw_flight(random, i + 1, last_mainline);
            row->bytes = (uint32_t)format_row(route, row, buffer).length;
        }
    }
    free(random);
    return schedule;
}

bool mine_flights_table(const mine_flights_options *options, mine_output *output, mine_error *error)
{
    flight *schedule = draw_schedule(options->table_seed, error);
    if (!schedule)
        return false;
    mine_write_string(output, HEADER);
    for (uint32_t i = 0; i < ROUTES * FLIGHTS; i++) {
        char buffer[80];
        mine_write(output, format_row(i / FLIGHTS, &schedule[i], buffer));
    }
    free(schedule);
    return mine_output_check(output, error);
}

void mine_flights_source(mine_output *output)
{
    mine_write_string(output,
                      "; A synthetic flight schedule. See mine-source(5).\n"
                      "[/flights]\n"
                      "filter = org, dst, airline, stp, aircraft, meal\n"
                      "range = stp >= stp_min, stp <= stp_max\n"
                      "range = flt >= flt_min, flt <= flt_max, flt > flt_above, flt < flt_below\n"
                      "mandatory = org, dst\n"
                      "ignore = utm_*\n"
                      "stp.type = integer\n"
                      "stp.domain = 0..3\n"
                      "flt.type = integer\n");
    mine_writef(output, "flt.domain = 1..%d\n", FLIGHTS);
}

static uint32_t draw_weighted(const gsl_rng *random, const double *weights, uint32_t count)
{
    double left = 0;
    for (uint32_t i = 0; i < count; i++)
        left += weights[i];
    left *= gsl_rng_uniform(random);
    uint32_t pick = 0;
    while (pick + 1 < count && left >= weights[pick])
        left -= weights[pick++];
    return pick;
}

typedef struct {
    uint32_t route;
    const form_choice *choice[OPTIONAL_ATTRIBUTES]; /* NULL where the attribute is not named. */
} flight_query;

static flight_query draw_query(const gsl_rng *random, mine_flights_workload workload)
{
    const bool short_queries = workload == MINE_SEM_UNI || workload == MINE_SEM_SEM;
    const bool skewed_names = workload == MINE_UNI_SEM || workload == MINE_SEM_SEM;
    double weights[OPTIONAL_ATTRIBUTES];
    memcpy(weights, name_weights[skewed_names], sizeof weights);

    flight_query query = {.route = random_below(random, ROUTES)};
    uint32_t wanted = draw_weighted(random, number_weights[short_queries], OPTIONAL_ATTRIBUTES + 1);
    for (; wanted > 0; wanted--) {
        const uint32_t name = draw_weighted(random, weights, OPTIONAL_ATTRIBUTES);
        weights[name] = 0;
        query.choice[name] = &form[name].choices[random_below(random, form[name].count)];
    }
    return query;
}

static bool is_selected(const flight_query *query, const flight *row)
{
    for (uint32_t name = 0; name < OPTIONAL_ATTRIBUTES; name++) {
        const form_choice *choice = query->choice[name];
        if (choice && (row->value[name] < choice->lowest || row->value[name] > choice->highest))
            return false;
    }
    return true;
}

static uint64_t reply_size(const flight_query *query, const flight *schedule)
{
    const flight *rows = &schedule[query->route * FLIGHTS];
    uint64_t bytes = strlen(HEADER);
    for (uint32_t i = 0; i < FLIGHTS; i++)
        bytes += is_selected(query, &rows[i]) ? rows[i].bytes : 0;
    return bytes;
}

static mine_text format_url(const flight_query *query, char buffer[static 160])
{
    int length = snprintf(buffer, 160, "/flights?org=%s&dst=%s", origins[query->route / AIRPORTS],
                          destinations[query->route % AIRPORTS]);
    for (uint32_t name = 0; name < OPTIONAL_ATTRIBUTES; name++)
        if (query->choice[name])
            length += snprintf(buffer + length, (size_t)(160 - length), "&%s",
                               query->choice[name]->parameters);
    return mine_text_of(buffer);
}

bool mine_flights_log(const mine_flights_options *options, mine_output *output,
                      const mine_runtime *runtime, mine_error *error)
{
    if (!combined_check_time(options->start, error))
        return false;
    flight *schedule = draw_schedule(options->table_seed, error);
    gsl_rng *random = schedule ? random_new(options->seed, 1, error) : NULL;
    combined_log log = {.output = output, .runtime = runtime, .wanted = options->requests};
    bool ok = random != NULL;
    for (mine_time time = options->start; ok && !combined_is_full(&log); time += MINE_SECOND) {
        char buffer[160];
        const flight_query query = draw_query(random, options->workload);
        const combined_request request = {.time = time,
                                          .user = random_below(random, USERS),
                                          .url = format_url(&query, buffer),
                                          .status = 200,
                                          .bytes = reply_size(&query, schedule)};
        ok = combined_write(&log, &request, error);
    }
    runtime_progress_end(runtime);
    free(random);
    free(schedule);
    return ok;
}
