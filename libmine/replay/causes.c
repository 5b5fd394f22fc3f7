#include "replay/causes.h"

#include <mine/replay.h>

const char *mine_cause_name(mine_cause cause)
{
    static const char *const names[MINE_CAUSES] = {
        "hit", "first", "too_large", "expired", "inactive", "not_admitted", "evicted"};
    return names[cause];
}

void past_note_prefetch(object_past *past, mine_time time)
{
    *past =
        (object_past){.fetched = time, .was_requested = past->was_requested, .was_stored = true};
}

static mine_cause cause_of_miss(const object_past *past, mine_service service, mine_time time,
                                mine_time ttl)
{
    if (!past->was_requested)
        return MINE_CAUSE_FIRST;
    if (service.cause == MINE_CAUSE_TOO_LARGE || past->was_too_large)
        return MINE_CAUSE_TOO_LARGE;
    if (service.outcome == MINE_REFRESHED || (past->was_stored && time - past->fetched > ttl))
        return MINE_CAUSE_EXPIRED;
    if (service.cause != MINE_CAUSE_HIT)
        return service.cause;
    return past->was_stored ? MINE_CAUSE_EVICTED : MINE_CAUSE_NOT_ADMITTED;
}

mine_cause past_explain(object_past *past, mine_service service, mine_time time, mine_time ttl)
{
    if (service.outcome <= MINE_PREFETCH_HIT) {
        past->was_requested = true;
        return MINE_CAUSE_HIT;
    }
    const mine_cause cause = cause_of_miss(past, service, time, ttl);
    *past = (object_past){.fetched = time,
                          .was_requested = true,
                          .was_stored = service.outcome != MINE_REFUSED,
                          .was_too_large = service.cause == MINE_CAUSE_TOO_LARGE};
    return cause;
}
