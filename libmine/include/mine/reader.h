/* Reads access logs of any known format, one request at a time, in constant memory. */
#ifndef MINE_READER_H
#define MINE_READER_H

#include <mine/input.h>
#include <mine/output.h>

typedef enum {
    MINE_UNMARKED,
    MINE_PAGE,
    MINE_EMBEDDED
} mine_kind;

/* Texts are empty where the log has no value, hold no control bytes, and stay valid until the
 * reader's next step. */
typedef struct {
    mine_time time;
    mine_text client, method, url;
    uint32_t status;
    uint64_t bytes; /* 0 where the log has none. */
    mine_text host, referrer, agent;

    /* From a session stream only; elsewhere `kind` is MINE_UNMARKED. */
    uint64_t session;
    mine_kind kind;
    mine_text container;
} mine_request;

typedef struct {
    bool strict;          /* Fail at the first unreadable line. */
    mine_output *rejects; /* Gets every unreadable line, unless NULL. */
    /* Keep only the clients that hash to `shard`, from 1 to `shards`. 0 shards keeps all. */
    uint32_t shard, shards;
} mine_reader_options;

MINE_API mine_reader_options mine_reader_defaults(void);

typedef struct mine_reader mine_reader;

/* Borrows `inputs`, `runtime` and what the options point to. */
MINE_API mine_reader *mine_reader_open(mine_inputs *inputs, const mine_reader_options *options,
                                       const mine_runtime *runtime, mine_error *error);
/* Fills `request` with the next one, in input order. The runtime hears of unreadable lines, and
 * at the end gets a summary. An input with no readable line is an error. */
MINE_API mine_step mine_reader_next(mine_reader *reader, mine_request *request, mine_error *error);
MINE_API void mine_reader_close(mine_reader *reader);

/* The request stream of mine-streams(5). */
#define MINE_REQUEST_COLUMNS "time\tclient\tmethod\turl\tstatus\tbytes\thost\treferrer\tagent"
/* Writes the request's nine columns, with no end of line. */
MINE_API void mine_write_request(mine_output *output, const mine_request *request);

#endif
