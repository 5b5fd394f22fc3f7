/* Numbers, sizes, durations and times as people type and read them.
 * A parser takes the whole text or fails with MINE_BAD_USAGE, saying what it expected. */
#ifndef MINE_UNITS_H
#define MINE_UNITS_H

#include <mine/base.h>

MINE_BEGIN_DECLS

MINE_API bool mine_parse_count(mine_text text, uint64_t *count, mine_error *error);
/* A finite decimal number. */
MINE_API bool mine_parse_real(mine_text text, double *value, mine_error *error);
/* "4096", "500M", "1.5G": powers of 1024, rounded down. */
MINE_API bool mine_parse_size(mine_text text, uint64_t *bytes, mine_error *error);
/* Gives bytes a second, from bits ("240kbit", "10Mbps": powers of 1000), or a size ("30K"). */
MINE_API bool mine_parse_bandwidth(mine_text text, double *bandwidth, mine_error *error);
/* "250ms", "30s", "30m", "1.5h", "7d", "2w"; a bare number is seconds. Never negative. */
MINE_API bool mine_parse_duration(mine_text text, mine_time *duration, mine_error *error);
/* "1995-08-30", "1995-08-30 12:00[:00[.5]]" or with a T, in UTC unless an offset follows; or
 * Unix seconds after an "@". */
MINE_API bool mine_parse_time(mine_text text, mine_time *time, mine_error *error);

/* A share in billionths, so that "0.25%" of a count is exact. */
typedef uint64_t mine_share;
#define MINE_WHOLE UINT64_C(1000000000)

/* "50%", "0.25%". It may exceed 100 %. */
MINE_API bool mine_parse_share(mine_text text, mine_share *share, mine_error *error);
/* Rounded down, and at most UINT64_MAX. */
MINE_API uint64_t mine_share_of(mine_share share, uint64_t total);

/* A place in a log: after a share of its replayed requests, or at a time. */
typedef struct {
    enum {
        MINE_CUT_NONE,
        MINE_CUT_SHARE,
        MINE_CUT_TIME
    } kind;
    mine_share share;
    mine_time time;
} mine_cut;

/* A share from 0 to 100 %, or a time. */
MINE_API bool mine_parse_cut(mine_text text, mine_cut *cut, mine_error *error);

/* A short string returned by value, as in printf("%s", mine_format_size(bytes).text). */
typedef struct {
    char text[40];
} mine_label;

MINE_API mine_label mine_format_count(uint64_t count);        /* 47,748 */
MINE_API mine_label mine_format_size(uint64_t bytes);         /* 229K, 1.79M */
MINE_API mine_label mine_format_duration(mine_time duration); /* 250ms, 30m, 1.5h */
MINE_API mine_label mine_format_time(mine_time time);         /* 1995-08-30T03:53:25Z */

MINE_END_DECLS

#endif
