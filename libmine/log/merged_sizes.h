/* Notices when --strip-query gives one URL to replies of different sizes, in constant memory. */
#ifndef LOG_MERGED_SIZES_H
#define LOG_MERGED_SIZES_H

#include <mine/reader.h>

#include "base/array.h"

/* True if two replies differ by no more than a date or a nonce in one page would make them. */
static inline bool sizes_are_close(uint64_t a, uint64_t b)
{
    const uint64_t larger = MAX(a, b);
    return larger - MIN(a, b) <= MIN(larger / 32, 64) + larger / 400;
}

#define MERGED_SLOTS 8192

typedef struct {
    uint64_t key, spelling; /* Hashes of the name with its query stripped, and as it was logged. */
    uint64_t bytes;
} merged_reply;

typedef struct {
    merged_reply reply;
    mine_text url; /* Stripped. */
} stripped_reply;

typedef ARRAY(stripped_reply) stripped_replies;

/* Each reply is compared with the one before it under its key. Zeroed, it is empty. */
typedef struct {
    merged_reply latest[MERGED_SLOTS];
    uint64_t merged, merged_apart; /* After another spelling; and those of another size. */
    uint64_t same, same_apart;     /* After the same spelling. */
    char example[128];
    uint64_t example_bytes[2];
} merged_sizes;

/* Notes a request whose URL was `logged` before it was stripped, if it shows its object's size. */
bool stripped_replies_add(stripped_replies *replies, const mine_request *request, mine_text logged,
                          mine_error *error);
void merged_sizes_add(merged_sizes *sizes, const stripped_replies *replies);
void merged_sizes_report(const merged_sizes *sizes, const mine_runtime *runtime);

#endif
