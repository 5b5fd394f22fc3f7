/* Works out why each request of one run missed, from what became of the requests before it. */
#ifndef REPLAY_CAUSES_H
#define REPLAY_CAUSES_H

#include <mine/policy.h>

/* What is known of an object's past. Zeroed, it has none. */
typedef struct {
    mine_time fetched;
    bool was_requested;
    bool was_stored, was_too_large; /* At its latest fetch. */
} object_past;

void past_note_prefetch(object_past *past, mine_time time);
/* Returns the cause of a request at `time`, and adds it to the past. */
mine_cause past_explain(object_past *past, mine_service service, mine_time time, mine_time ttl);

#endif
