/* Which requests are replayed, and which are mined. */
#ifndef LOG_CACHEABLE_H
#define LOG_CACHEABLE_H

#include "log/log_details.h"

typedef struct {
    mine_cacheable options;
    bool any_method;
    bool status[STATUS_LIMIT];
} cacheable_rules;

bool cacheable_init(cacheable_rules *rules, const mine_cacheable *options, mine_error *error);

/* The request's flags. One that is not replayed is counted in `left_out`. */
uint8_t cacheable_judge(const cacheable_rules *rules, const mine_request *request,
                        url_traits traits, mine_left_out *left_out);

/* Applies the rules that need an object's size, once all requests are in the log, and leaves in it
 * what mine_log_rule needs. */
bool cacheable_settle_sizes(const cacheable_rules *rules, mine_log *log, mine_error *error);

/* Takes a client out of mining from its first request for robots.txt on. The log is sorted. */
bool cacheable_follow_robots(mine_log *log, mine_error *error);

#endif
