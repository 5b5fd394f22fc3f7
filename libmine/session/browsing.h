/* What hints are learned from: what people's browsers did, with crawlers left out, and what became
 * of each URL. Visits hold it for their log, and a model for all the logs that it learned from. */
#ifndef SESSION_BROWSING_H
#define SESSION_BROWSING_H

#include <mine/session.h>

#include "base/array.h"

#define NEVER INT64_MIN

typedef struct {
    mine_time first_fetch, last_fetch; /* By people; INT64_MAX and NEVER if by none. */
    mine_time last_missing;            /* The latest 404 or 410, or NEVER. */
    uint64_t was_referrer;             /* 0 or 1. */
} object_history;

#define NO_HISTORY ((object_history){INT64_MAX, NEVER, NEVER, 0})

/* Each counts, by page, its chances as `views` and what followed as `objects`. */
typedef enum {
    BROWSING_ENTRIES, /* Entries, and their style sheets, scripts and fonts. */
    BROWSING_OBJECTS, /* Views, and their embedded objects. */
    BROWSING_CLICKS,  /* Views, and the next page. */
    BROWSING_TABLES
} browsing_table;

typedef struct {
    uint64_t name_hash;
    mine_time time;
} missing_object;

typedef struct mine_browsing {
    uint32_t count; /* The objects that it covers. A model may have gained more since. */
    object_history *history;
    mine_embedded tables[BROWSING_TABLES];
    /* In visits, this stands for `last_missing`: what is gone may be known only to an old model. */
    ARRAY(missing_object) missing;
    bool *by_person; /* In visits, by view: no crawler made it. */
} mine_browsing;

/* With no history and no tables. */
mine_browsing *browsing_new(uint32_t count, mine_error *error);
void browsing_free(mine_browsing *browsing);

/* Gives the visits, whose objects have their final ids, that of the first `end` requests. A time
 * outside `span` is a stray: such a fetch is ignored, and such a 404 is taken to be at its end. */
bool browsing_collect(mine_visits *visits, const mine_log *log, uint32_t end, mine_span span,
                      mine_error *error);

/* True for a GET that was answered with 404 or 410. */
bool request_is_missing(const mine_log *log, uint32_t request);

void history_join(object_history *history, const object_history *other);

#endif
