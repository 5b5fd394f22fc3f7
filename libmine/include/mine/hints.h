/* What a site can deploy from a model: preload headers, prefetch rules and a list to warm a cache.
 * No hint is ever for a URL that is private, dynamic or gone, that looks like an action, or that is
 * on another host. Only pages are prefetched. */
#ifndef MINE_HINTS_H
#define MINE_HINTS_H

#include <mine/model.h>

MINE_BEGIN_DECLS

/* By default, hints and reports name only what this many different clients fetched. */
#define MINE_MIN_CLIENTS 5

/* What one page may hint at. */
typedef struct {
    double probability; /* At least. */
    uint32_t count;     /* At most. */
    uint64_t bytes;     /* At most, in all. */
} mine_hint_limits;

typedef struct {
    mine_hint_limits preload, prefetch;
    uint32_t min_views;    /* A page that was seen less often gives no hints. */
    uint64_t object_bytes; /* No hint is for anything larger. */
    const char *warm_size; /* A size, or a percentage of all objects' bytes. Default "10%". */
    enum {
        MINE_WARM_FOR_HITS,
        MINE_WARM_FOR_BYTES
    } warm_goal;
    const char *hosts;          /* Patterns, as in mine_reader_options; NULL for all. */
    const char *const *exclude; /* No hint's URL holds one of these, in any letter case. */
    size_t exclude_count;
    uint32_t min_clients;  /* What fewer different clients fetched gets no hint and gives none. */
    uint64_t header_bytes; /* The longest value of a Link header; 0 for what nginx can hold. */
    /* A log that follows the model's, or NULL. What it shows to be gone gets no hint, so such hints
     * cannot fairly be scored on it. It is read only by mine_hints_new. */
    const mine_log *later;
} mine_hint_options;

MINE_API mine_hint_options mine_hint_defaults(void);
/* The same, with a lower bar for a prefetch if the model has a next-page predictor, whose chances
 * flatter less than plain shares do. */
MINE_API mine_hint_options mine_hint_defaults_for(const mine_model *model);

typedef struct mine_hints mine_hints;

/* Borrows the model. */
MINE_API mine_hints *mine_hints_new(const mine_model *model, const mine_hint_options *options,
                                    mine_error *error);
MINE_API void mine_hints_free(mine_hints *hints);

typedef enum {
    MINE_HINTS_NGINX,             /* Maps from pages and groups to Link headers. */
    MINE_HINTS_SPECULATION,       /* One Speculation Rules document. */
    MINE_HINTS_SPECULATION_NGINX, /* Maps that serve one such document for each page. */
    MINE_HINTS_WARM               /* A URL a line, the most valuable first. */
} mine_hint_format;

typedef struct {
    mine_hint_format format;
    const char *page;     /* Speculation Rules for this URL; NULL for the whole site. */
    const char *base_url; /* Goes before each path of the warming list. May be NULL. */
    /* Large maps are then fast, but need the hash sizes that a comment in them gives. */
    bool nginx_hash;
    /* Says whether the hints pay. If NULL, the model's own counts do. */
    const struct mine_hint_score *score;
} mine_hint_layout;

/* The runtime gets a summary, and a warning if the hints would not pay or may be private. */
MINE_API bool mine_hints_write(const mine_hints *hints, const mine_hint_layout *layout,
                               mine_output *output, const mine_runtime *runtime, mine_error *error);

typedef enum {
    MINE_HINT_PRELOAD,
    MINE_HINT_PREFETCH,
    MINE_HINT_WARM
} mine_hint_kind;
#define MINE_HINT_KINDS 3

/* Precision is used / hints, and recall is covered / needed. */
typedef struct {
    uint64_t hints, used;
    uint64_t needed, covered;
    uint64_t hinted_bytes, wasted_bytes;
} mine_hint_tally;

typedef struct mine_hint_score {
    mine_hint_tally tally[MINE_HINT_KINDS];
    bool in_sample; /* Nothing in the log follows the model's span, so all of it was scored. */
    /* Style sheets, scripts and fonts, on the first page of each session where any followed. */
    mine_hint_tally entry;
} mine_hint_score;

/* Tries the hints on what follows the model's span in a log whose sessions are cut. The runtime
 * gets the result as a summary. */
MINE_API bool mine_hints_score(const mine_hints *hints, const mine_log *log, mine_hint_score *score,
                               const mine_runtime *runtime, mine_error *error);
/* Whether enough of the hints were used, and covered enough, to be worth deploying. */
MINE_API bool mine_hints_pay(const mine_hint_score *score, mine_hint_kind kind);
/* Tells the runtime that, of preloading and prefetching, and warns if hints may be private. */
MINE_API void mine_hints_advise(const mine_hints *hints, const mine_hint_score *score,
                                const mine_runtime *runtime);
/* The table `kind hints used needed covered precision recall hinted_bytes wasted_bytes
 * in_sample`. */
MINE_API bool mine_hint_score_write(const mine_hint_score *score, mine_output *output,
                                    mine_table_format format, mine_error *error);

MINE_END_DECLS

#endif
