/* The lines that a finding gives for a server. Text from the log enters them only through
 * lines_literal and lines_groups, as part of a quoted regular expression. */
#ifndef ADVICE_LINES_H
#define ADVICE_LINES_H

#include "advice/study.h"

/* Where nginx's lines go. */
#define IN_HTTP "# In http {}:\n"
#define IN_SERVER "# In server {}:\n"
#define IN_LOCATION "# In the location that caches:\n"

#define VCL_READS "(req.method == \"GET\" || req.method == \"HEAD\")"

/* For a key, $uri will not do. It is decoded, normalised and rewritten, while the origin may get
 * the path as it was sent, so two replies would share a key. nginx lets a map be given twice. */
#define RAW_PATH_MAP IN_HTTP "map $request_uri $mine_path { \"~^([^?]*)\" $1; }\n"
#define KEY_FOLLOWS_ARGS "# If proxy_cache_key has $request_uri, put $mine_path?$args there.\n"

bool lines_for(const advice_study *study, mine_server server);

/* A failure shows in finding_add. */
void lines_add(advice_study *study, const char *format, ...) MINE_PRINTF(2, 3);
/* Writes what follows as comments, after saying what to check before they are switched on. */
void lines_switch_off(advice_study *study, const char *check);

/* A regular expression for exactly this text. */
void lines_literal(advice_study *study, mine_text text);
/* One for the start of the URLs, with or without their query, that are in the groups. */
void lines_groups(advice_study *study, const group_set *groups);
/* Says that nginx's next lines need a location of their own, for these groups. */
void lines_own_location(advice_study *study, const group_set *groups);
/* A VCL subroutine, "recv" or "backend_response", that does one thing for the groups. A `condition`
 * is empty, or ends in "&&" and a space. */
void lines_vcl(advice_study *study, const char *subroutine, const char *condition,
               const group_set *groups, const char *statement);
/* A proxy_cache_path with a long idle limit. For UINT64_MAX bytes, it holds all of the log. */
void lines_cache_path(advice_study *study, uint64_t bytes);
/* An idle limit that loses next to nothing. */
mine_time long_inactive(const advice_study *study);

/* As both servers read it: "90s", "10m", "1h", "7d". */
mine_label lines_duration(mine_time duration);
/* The next longer duration that a person would set; MINE_FOREVER beyond the longest. */
mine_time duration_after(mine_time duration);

static inline group_set group_alone(uint32_t group)
{
    group_set groups = {0};
    groups.has[group] = true;
    return groups;
}

#endif
