/* Signs that a log was misread although its lines were accepted. */
#ifndef LOG_DOUBTS_H
#define LOG_DOUBTS_H

#include <mine/reader.h>

#include "log/keys.h"

#define HOST_SAMPLE 64

/* Of a block, or of a file. Zeroed, it has seen nothing. */
typedef struct {
    uint64_t requests, clientless, statusless;
    uint64_t successes, sizeless; /* Requests with status 200, and those of them with 0 bytes. */
    uint64_t hosts, new_hosts;    /* Among a block's first HOST_SAMPLE that name one. */
    uint64_t host_hashes[HOST_SAMPLE];
    bool guesses_host; /* A field was taken for the host by its looks alone. */
    char a_host[GUESS_SIZE];
    seen_keys keys; /* Of the first request, or of its header. */
} log_doubts;

void doubts_note_host(log_doubts *doubts, mine_text host);

static inline void doubts_note(log_doubts *doubts, const mine_request *request)
{
    doubts->requests++;
    doubts->clientless += request->client.length == 0;
    doubts->statusless += request->status - 100 >= 500;
    doubts->successes += request->status == 200;
    doubts->sizeless += request->status == 200 && request->bytes == 0;
    /* A proxy's absolute URLs may well name a new host each. */
    if (request->host.length && doubts->hosts < HOST_SAMPLE && request->url.data[0] == '/')
        doubts_note_host(doubts, request->host);
}

void doubts_add(log_doubts *file, const log_doubts *block);
/* Warns of each sign that is not yet among the `told` bits, and adds it to them. */
void doubts_report(const log_doubts *file, const char *name, uint32_t *told,
                   const mine_runtime *runtime);

#endif
