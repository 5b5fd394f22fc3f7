/* How often a cache still has a copy, by how long the copy was idle. It tells how many hits some
 * requests should have had, so that rare requests are not mistaken for replies that are not kept.
 */
#ifndef ADVICE_IDLE_RATES_H
#define ADVICE_IDLE_RATES_H

#include <mine/base.h>

#define IDLE_STEPS 45

/* Zeroed, it is empty. */
typedef struct {
    uint32_t tried[IDLE_STEPS], found[IDLE_STEPS];
} idle_rates;

/* Steps double, from one second. */
static inline uint32_t idle_step(mine_time idle)
{
    return idle < MINE_SECOND ? 0 : 64 - (uint32_t)__builtin_clzll((uint64_t)(idle / MINE_SECOND));
}

static inline void idle_rates_add(idle_rates *rates, mine_time idle, bool found)
{
    rates->tried[idle_step(idle)]++;
    rates->found[idle_step(idle)] += found;
}

/* Fills `chance`, by step. A step that has few trials leans on the longer ones, which errs low.
 * With no trial at all, a copy is taken to stay. */
static inline void idle_rates_smooth(const idle_rates *rates, double *chance)
{
    double longer = 1;
    for (size_t step = 0; step < IDLE_STEPS; step++)
        longer = rates->tried[step] ? (double)rates->found[step] / rates->tried[step] : longer;
    for (size_t step = IDLE_STEPS; step-- > 0;)
        longer = chance[step] = (rates->found[step] + longer) / (rates->tried[step] + 1);
}

typedef struct {
    double expected, found;
} idle_outcome;

static inline idle_outcome idle_rates_compare(const idle_rates *some, const idle_rates *usual)
{
    double chance[IDLE_STEPS];
    idle_outcome outcome = {0};
    idle_rates_smooth(usual, chance);
    for (size_t step = 0; step < IDLE_STEPS; step++) {
        outcome.expected += some->tried[step] * chance[step];
        outcome.found += some->found[step];
    }
    return outcome;
}

#endif
