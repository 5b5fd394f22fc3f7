/* The synthetic test sets of Lee and Chu, "Towards Intelligent Semantic Caching for Web Sources":
 * queries to a flight schedule, with the table that answers them and a description to match. */
#ifndef MINE_FLIGHTS_H
#define MINE_FLIGHTS_H

#include <mine/output.h>

MINE_BEGIN_DECLS

/* The first word is about how many attributes a query names, the second about which. Each is
 * uniform, or skewed ("semantic") towards short queries and towards airline and stops. */
typedef enum {
    MINE_UNI_UNI,
    MINE_UNI_SEM,
    MINE_SEM_UNI,
    MINE_SEM_SEM
} mine_flights_workload;

typedef struct {
    mine_flights_workload workload;
    uint64_t requests;   /* Default 1,000. */
    uint64_t seed;       /* Decides the queries. */
    uint64_t table_seed; /* Decides the schedule. */
    mine_time start;     /* Of the first query; one follows each second. Not before 1970. */
} mine_flights_options;

MINE_API mine_flights_options mine_flights_defaults(void);

/* Writes the queries as a Combined log. A reply's size is that of its rows in the table, with the
 * header. */
MINE_API bool mine_flights_log(const mine_flights_options *options, mine_output *output,
                               const mine_runtime *runtime, mine_error *error);
/* Writes the schedule as CSV. */
MINE_API bool mine_flights_table(const mine_flights_options *options, mine_output *output,
                                 mine_error *error);
/* Writes the description, as mine-source(5) specifies it. */
MINE_API void mine_flights_source(mine_output *output);

MINE_END_DECLS

#endif
