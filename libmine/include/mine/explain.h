/* What became of each request of a replay, by cause and by group of URLs: see cachereplay(1). */
#ifndef MINE_EXPLAIN_H
#define MINE_EXPLAIN_H

#include <mine/replay.h>

MINE_BEGIN_DECLS

/* The first that applies is a request's. The first four are the rules that leave one out. */
typedef enum {
    MINE_FATE_METHOD,
    MINE_FATE_STATUS,
    MINE_FATE_DYNAMIC,
    MINE_FATE_SIZE,
    MINE_FATE_HIT,
    MINE_FATE_VARIANT, /* The first for its URL, after one that differs only in its query. */
    MINE_FATE_FIRST,
    MINE_FATE_TOO_LARGE,
    MINE_FATE_EXPIRED,
    MINE_FATE_INACTIVE,
    MINE_FATE_NOT_ADMITTED,
    MINE_FATE_EVICTED,
    MINE_FATE_UNEXPLAINED /* Only by the verdicts: the server missed where the replay does not. */
} mine_fate;
#define MINE_FATES 13

/* As the `cause` column spells it. */
MINE_API const char *mine_fate_name(mine_fate fate);

typedef struct {
    const char *policy;
    uint64_t cache_bytes;
    const char *group; /* A pattern in which a star is any text. A lone star is the rest. */
    mine_fate cause;
    uint64_t requests, bytes;
} mine_explained;

/* A URL with all its queries, and what it asked of the origin. */
typedef struct {
    const char *name; /* As <mine/url.h> names an object, without a query. */
    uint32_t queries; /* How many different ones it had; 0 if it never had one. */
    uint64_t requests, bytes;
    mine_fate cause;  /* The commonest among those requests. */
    bool is_personal; /* One client alone asked for it, in a log of more than two. */
} mine_costly_url;

#define MINE_COSTLY_URLS 10

/* It refers to neither the trace nor the results. */
typedef struct {
    size_t count;
    mine_explained *rows; /* By policy and size, then by group, the busiest first, then by cause. */
    /* In the first of the runs: by their shares of the origin's requests and bytes together. */
    size_t costly_count;
    mine_costly_url costly[MINE_COSTLY_URLS];
    mine_strings *strings;
} mine_explanation;

/* Replays the trace, and puts each scored request in one row for each policy and size; so too those
 * of its log that the rules left out. The log was read with MINE_COLUMN_STATUS, and still has its
 * `bytes`. A bound that follows no request, as pfoo-l, has no rows. The options may ask for no
 * intervals. */
MINE_API mine_explanation *mine_explain(const mine_trace *trace, const mine_replay_options *options,
                                        const mine_runtime *runtime, mine_error *error);
/* The same, but where the log has the server's verdict, that says whether a request hit, and the
 * replay only why it did not. The log was read with MINE_COLUMN_VERDICT. */
MINE_API mine_explanation *mine_explain_verdicts(const mine_trace *trace,
                                                 const mine_replay_options *options,
                                                 const mine_runtime *runtime, mine_error *error);
MINE_API void mine_explanation_free(mine_explanation *explanation);
/* The table "policy cache_bytes group cause requests bytes". */
MINE_API bool mine_explanation_write(const mine_explanation *explanation, mine_output *output,
                                     mine_table_format format, mine_error *error);

MINE_END_DECLS

#endif
