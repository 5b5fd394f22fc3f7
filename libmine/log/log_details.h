/* The parts of a log in memory that only the library sees. */
#ifndef LOG_LOG_DETAILS_H
#define LOG_LOG_DETAILS_H

#include <mine/log.h>

#include "base/array.h"
#include "log/replies.h"
#include "log/signs.h"
#include "log/span.h"
#include "log/url.h"

#define STATUS_LIMIT 1000

/* More bits of mine_log.flags. */
enum {
    LOG_ASKS_ROBOTS = 32,  /* Set only if crawlers are dropped. */
    LOG_NOT_MODIFIED = 64, /* Its bytes say nothing about the object. Without LOG_WANTED: nor is its
                              method wanted. */
    LOG_WANTED = 128       /* Passes every cacheable rule, but perhaps for its size. */
};

/* A column of strings. `id` is NULL if no request has a value, and holds 0 for one that has none.
 */
typedef struct {
    uint32_t *id; /* In `strings`, plus one. */
    mine_strings *strings;
} text_column;

struct mine_log_details {
    ARRAY(url_traits) traits; /* By object. */
    text_column referrer;     /* Where a session stream's marks are kept, an object's container. */
    text_column agent;        /* With MINE_COLUMN_AGENT. */
    text_column action;       /* With MINE_KEEP_ALL: the status as a uint32_t, then the method. */
    uint32_t *given_session;  /* A session stream's own, renumbered; NULL unless all have one. */
    uint32_t given_session_count;
    /* Once sessions are cut, by view: the object of the earlier one that its referrer names. */
    uint32_t *referring_page;
    reply_columns replies;
    log_signs signs; /* Empty with MINE_KEEP_REPLAY, unless crawlers are dropped. */
    outer_places outer;
    bool wanted_status[STATUS_LIMIT];
    bool keeps_all;
    bool replays_unsized; /* Some replayed request lacks MINE_IS_SIZED. */
};

mine_text text_column_get(const text_column *column, uint32_t request);
void text_column_clear(text_column *column);

/* Orders every column by time, and by input order within one time. */
bool log_sort(mine_log *log, mine_error *error);

/* Request `index` of a log that was read with MINE_KEEP_ALL, unmarked. */
mine_request log_request(const mine_log *log, uint32_t index);

/* Warns if counting each replayed request at its object's size, which `sizes` gives, adds much. */
void log_check_counted_bytes(const mine_log *log, const uint64_t *sizes,
                             const mine_runtime *runtime);
/* Warns if one address made nearly all requests. */
void log_check_clients(const mine_log *log, const mine_runtime *runtime);

#endif
