#include "cache/policy/forecast/renewals.h"

#include "base/array.h"
#include "cache/growth.h"

#define NEVER UINT32_MAX

bool renewals_init(renewal_plan *plan, size_t slot_count, mine_error *error)
{
    for (size_t step = 0; step < RENEWAL_STEPS; step++) {
        plan->queues[step] = EMPTY_QUEUE;
        plan->first_due[step] = NEVER;
    }
    plan->soonest = NEVER;
    plan->links = NEW(queue_link, slot_count, error);
    plan->planned = NEW(renewal, slot_count, error);
    return plan->links && plan->planned;
}

bool renewals_grow(renewal_plan *plan, size_t old_count, size_t slot_count, mine_error *error)
{
    return RESIZE(plan->links, slot_count, error) &&
           GROW(plan->planned, old_count, slot_count, error);
}

void renewals_clear(renewal_plan *plan)
{
    free(plan->links);
    free(plan->planned);
}

void renewals_cancel(renewal_plan *plan, uint32_t slot)
{
    renewal *planned = &plan->planned[slot];
    if (planned->step_plus_one)
        queue_remove(&plan->queues[planned->step_plus_one - 1], plan->links, slot);
    planned->step_plus_one = 0;
}

void renewals_set(renewal_plan *plan, uint32_t slot, uint32_t now, uint32_t step)
{
    renewals_cancel(plan, slot);
    /* The weights behind a key change too, on the scale of the time that the cache has run. */
    step = MIN(step, 31 - (uint32_t)__builtin_clz(now / 2 + 64));
    step = MIN(step, RENEWAL_STEPS - 1);
    const uint32_t due = (uint32_t)MIN(now + (UINT64_C(1) << step), NEVER);
    plan->planned[slot] = (renewal){due, step + 1};
    queue_push(&plan->queues[step], plan->links, slot);
    plan->first_due[step] = MIN(plan->first_due[step], due);
    plan->soonest = MIN(plan->soonest, due);
}

uint32_t renewals_due(renewal_plan *plan, uint32_t now)
{
    if (now < plan->soonest || now == NEVER)
        return MINE_NONE;
    uint32_t soonest = NEVER;
    for (size_t step = 0; step < RENEWAL_STEPS; step++) {
        if (plan->first_due[step] <= now) {
            const uint32_t slot = plan->queues[step].oldest;
            plan->first_due[step] = slot == MINE_NONE ? NEVER : plan->planned[slot].due;
            if (plan->first_due[step] <= now)
                return slot;
        }
        soonest = MIN(soonest, plan->first_due[step]);
    }
    plan->soonest = soonest;
    return MINE_NONE;
}
