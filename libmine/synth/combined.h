/* Writing a synthetic log, line by line, in the Combined format. */
#ifndef SYNTH_COMBINED_H
#define SYNTH_COMBINED_H

#include <mine/output.h>

#define COMBINED_DEFAULT_START (INT64_C(1704067200) * MINE_SECOND) /* 1 January 2024. */
#define COMBINED_USER_LIMIT (UINT32_C(1) << 24)

/* One GET. Its texts are written as they are, so they hold no quote, space or control byte. */
typedef struct {
    mine_time time;
    uint32_t user; /* Below the limit. Gives the address, in 10.0.0.0/8, and the browser. */
    mine_text url;
    uint32_t status;
    uint64_t bytes;
    mine_text referrer; /* Empty for none; a path is taken to be on the synthetic host. */
} combined_request;

/* Set the first three, and zero the rest. */
typedef struct {
    mine_output *output;
    const mine_runtime *runtime;
    uint64_t wanted; /* The lines that the log is to have. */
    uint64_t written;
    int64_t day; /* The one that `date` spells, counting 1 January 1970 as 1. */
    char date[16];
} combined_log;

static inline bool combined_is_full(const combined_log *log)
{
    return log->written >= log->wanted;
}

/* False unless the time is in the years 1970 to 9999. */
bool combined_check_time(mine_time time, mine_error *error);
/* Writes the line unless the log is full, and reports progress. False once the output has failed,
 * or if the time is out of range. */
bool combined_write(combined_log *log, const combined_request *request, mine_error *error);

#endif
