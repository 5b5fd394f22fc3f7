/* Reads access logs of any known format, one request at a time, in constant memory. */
#ifndef MINE_READER_H
#define MINE_READER_H

#include <mine/input.h>
#include <mine/output.h>

MINE_BEGIN_DECLS

typedef enum {
    MINE_UNMARKED,
    MINE_PAGE,
    MINE_EMBEDDED
} mine_kind;

/* What the server's own cache did with a request. */
typedef enum {
    MINE_VERDICT_NONE, /* The log does not say. */
    MINE_VERDICT_HIT,
    MINE_VERDICT_MISS,
    MINE_VERDICT_EXPIRED, /* It went to the origin to refresh a copy. */
    MINE_VERDICT_PASS     /* Not cacheable. */
} mine_verdict;

/* As the streams spell it: "-", "hit", "miss", "expired" or "pass". */
MINE_API const char *mine_verdict_name(mine_verdict verdict);

/* Texts are empty where the log has no value, and stay valid until the reader's next step. They
 * hold no control bytes, and do not start with = + - @ or a quote: those are written as %HH. */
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

    mine_verdict cache;
    bool has_duration;
    mine_time duration;     /* The origin's time where that is logged, else the request's. */
    uint64_t object_bytes;  /* The size of the whole object, or 0 where the log has none. */
    mine_text content_type; /* Of the reply. */
} mine_request;

/* For dates such as 03/04/2024. */
typedef enum {
    MINE_DAY_FIRST,
    MINE_MONTH_FIRST,
    MINE_ORDER_UNKNOWN /* Work it out from a table's first rows, or fail. The default. */
} mine_date_order;

/* mine-logs(5) describes each. A string is NULL where it is not given. */
typedef struct {
    bool strict;          /* Fail at the first unreadable line. */
    mine_output *rejects; /* Gets every unreadable line, unless NULL. */
    /* Keep only the clients that hash to `shard`, from 1 to `shards`. 0 shards keeps all. */
    uint32_t shard, shards;

    /* An Apache LogFormat, an nginx log_format, or keys and columns as in "time=ts,url=path". */
    const char *log_format;
    const char *zone;      /* Of times that have none: "+05:30" or "Europe/Paris". */
    const char *epa_month; /* Of times that have none: "1995-08". */
    mine_date_order date_order;
    bool forwarded_for; /* The client is the first address in X-Forwarded-For, if there is one. */

    mine_time from, to; /* Keep the requests with from <= time < to. */
    /* Comma-separated patterns, in which "*" is any text and a leading "!" leaves out. */
    const char *hosts, *urls;
    const char *strip_query; /* Likewise, for the names of query parameters to remove. */
    bool sort_query;
    bool keep_copies; /* Also read an input whose content repeats an earlier one's. */
} mine_reader_options;

MINE_API mine_reader_options mine_reader_defaults(void);

typedef struct mine_reader mine_reader;

/* Borrows `inputs`, `runtime` and what the options point to. */
MINE_API mine_reader *mine_reader_open(mine_inputs *inputs, const mine_reader_options *options,
                                       const mine_runtime *runtime, mine_error *error);
/* Fills `request` with the next one, in input order. The runtime hears of unreadable lines, and
 * at the end gets a summary. An input with no readable line is an error. */
MINE_API mine_step mine_reader_next(mine_reader *reader, mine_request *request, mine_error *error);

/* Takes the next requests, in input order. They are valid during the call. It runs on the
 * thread that called the library. */
typedef bool mine_request_visitor(void *context, const mine_request *requests, size_t count,
                                  mine_error *error);
/* In place of mine_reader_next, and faster: reading goes on while `visit` works. */
MINE_API bool mine_reader_visit(mine_reader *reader, mine_request_visitor *visit, void *context,
                                mine_error *error);
/* In place of mine_reader_next: writes the whole request stream, with its header. */
MINE_API bool mine_reader_write(mine_reader *reader, mine_output *output, mine_error *error);

/* Every line is a request, a non-request, a reject, or among the blanks and directives. */
typedef struct {
    uint64_t lines, requests, non_requests, rejects, directives;
    uint64_t filtered; /* The requests that the options left out. */
} mine_line_counts;

/* Of the whole input, once the reader has reached its end. */
MINE_API mine_line_counts mine_reader_counts(const mine_reader *reader);
MINE_API void mine_reader_close(mine_reader *reader);

/* The first columns of the request and session streams of mine-streams(5). */
#define MINE_REQUEST_COLUMNS "time\tclient\tmethod\turl\tstatus\tbytes\thost\treferrer\tagent"
/* Writes the request's nine columns, with no end of line. */
MINE_API void mine_write_request(mine_output *output, const mine_request *request);
/* The last columns of both, each after a tab. A stream that lacks them reads as well. */
#define MINE_CACHE_COLUMNS "\tcache\tduration"
MINE_API void mine_write_cache_columns(mine_output *output, const mine_request *request);

MINE_END_DECLS

#endif
