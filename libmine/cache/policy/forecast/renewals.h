/* When each held object's key is to be worked out again. Every delay is a power of two, so one
 * queue for each delay stays in order by itself. */
#ifndef CACHE_POLICY_FORECAST_RENEWALS_H
#define CACHE_POLICY_FORECAST_RENEWALS_H

#include "cache/queue.h"

#define RENEWAL_STEPS 24

typedef struct {
    uint32_t due;
    uint32_t step_plus_one; /* 0 if none is planned. */
} renewal;

typedef struct {
    id_queue queues[RENEWAL_STEPS];
    uint32_t first_due[RENEWAL_STEPS]; /* No later than that of the queue's oldest. */
    uint32_t soonest;                  /* No later than any of those. */
    queue_link *links;                 /* By slot. */
    renewal *planned;                  /* By slot. */
} renewal_plan;

/* For the slots below `slot_count`. Call renewals_clear even if it fails. */
bool renewals_init(renewal_plan *plan, size_t slot_count, mine_error *error);
bool renewals_grow(renewal_plan *plan, size_t old_count, size_t slot_count, mine_error *error);
void renewals_clear(renewal_plan *plan);

/* Plans the slot's renewal for 2^step requests from now at the latest, in place of any other. */
void renewals_set(renewal_plan *plan, uint32_t slot, uint32_t now, uint32_t step);
void renewals_cancel(renewal_plan *plan, uint32_t slot);
/* True if a sixteenth of the slot's delay has passed. It must have a renewal. */
static inline bool renewals_under_way(const renewal_plan *plan, uint32_t slot, uint32_t now)
{
    const renewal planned = plan->planned[slot];
    const uint32_t delay = UINT32_C(1) << (planned.step_plus_one - 1);
    return planned.due - now < delay - delay / 16 && planned.due != UINT32_MAX;
}

/* A slot that is due, or MINE_NONE. It stays so until it is set or cancelled. */
uint32_t renewals_due(renewal_plan *plan, uint32_t now);

#endif
