/* The requests for a key that was asked for before: their verdicts, and all that might explain
 * them. Each is measured from the logged verdicts before it, so one error does not breed more. */
#ifndef ADVICE_REPEATS_H
#define ADVICE_REPEATS_H

#include "advice/scenario.h"

typedef enum {
    MEASURE_AGE,  /* Seconds since the fetch. */
    MEASURE_IDLE, /* Seconds since the last request. */
    MEASURE_DEPTH /* The size of a cache that would just hold it; one for each eviction_order. */
} repeat_measure;

#define MEASURE_COUNT (MEASURE_DEPTH + EVICTION_ORDERS)

typedef struct {
    uint32_t request;
    uint32_t first_after; /* The first repeat that is later than the key's last request. */
    uint8_t group, verdict;
    bool age_is_known; /* Otherwise the fetch came before the log, and the age is a lower bound. */
} repeat;

typedef struct {
    float value;
    uint32_t repeat;
} ranked_repeat;

typedef struct {
    repeat *items; /* In the log's order. Of a long log, an even sample. */
    uint32_t count;
    uint32_t stride;                      /* Each stands for so many requests. */
    ranked_repeat *ranked[MEASURE_COUNT]; /* By falling value. */
    bool tells_expiry;                    /* The log has its own word for a copy that is too old. */
} repeat_table;

/* The request at which the cache stores a reply: 1, unless early repeats never hit. */
bool repeats_min_uses(const scenario *scene, const log_survey *survey, uint32_t *min_uses,
                      mine_error *error);

/* Heeds the scene's `min_uses`, its `bytes` as the largest body that can be stored, and its `ttl`
 * where it has a `grace`. Call repeats_clear even if it fails. */
bool repeats_init(repeat_table *table, const scenario *scene, const log_survey *survey,
                  mine_error *error);
void repeats_clear(repeat_table *table);

#endif
