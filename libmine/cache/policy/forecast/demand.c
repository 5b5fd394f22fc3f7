#include "cache/policy/forecast/demand.h"

#include "base/array.h"

/* A plan looks no further once the request has come but for this chance. */
#define LEAST_WAITING 0.02F
/* A later rate must be this many times the present one to be worth waiting for. */
#define LEAST_RISE 1.2F
/* An added rate below this share of the object's own is not followed as it fades. */
#define SLIGHT_SHARE 0.1F

void fade_table_init(fade_table *fade)
{
    *fade = (fade_table){0};
    for (size_t band = 0; band < BAND_COUNT; band++) {
        const float start = band_edge[band], width = band_edge[band + 1] - start;
        fade->middle[band] = start + MIN(width / 2, start + 1);
        for (size_t scale = 0; scale < LIFETIME; scale++) {
            const float left = quick_exp(-start * scale_decay[scale]);
            const float x = width * scale_decay[scale];
            const float spent = x < 0.1F ? x / (1 + x / 2) : 1 - quick_exp(-x);
            /* Else its product with a small weight would be denormal. */
            fade->by_scale[scale][band] = left > NEARLY_ZERO ? left * spent / width : 0;
            fade->by_band[band][scale] = fade->by_scale[scale][band];
        }
    }
}

/* What is added may fade within a wide band, so ages are counted anew from now. */
void demand_add(demand *expected, const fade_table *fade, const float rate[SCALE_COUNT])
{
    for (size_t band = 0; band < BAND_COUNT; band++)
        expected->rate[band] += rate[LIFETIME];
    const float fading = scales_sum(rate) - rate[LIFETIME];
    if (fading <= SLIGHT_SHARE * demand_now(expected)) {
        expected->rate[expected->band] += fading;
        return;
    }
    demand anew = {.expiry = expected->expiry - expected->age};
    for (size_t band = 0, old = expected->band; band < BAND_COUNT; band++) {
        while (old + 1 < BAND_COUNT && expected->age + fade->middle[band] >= band_edge[old + 1])
            old++;
        anew.rate[band] = expected->rate[old];
    }
    for (size_t scale = 0; scale < LIFETIME; scale++) {
        const float count = rate[scale] / scale_decay[scale];
        for (size_t band = 0; band < BAND_COUNT; band++)
            anew.rate[band] += count * fade->by_scale[scale][band];
    }
    *expected = anew;
}

/* One more than the last band whose rate is above `rate`, or 0. */
static uint32_t end_of_rates_above(const demand *expected, float rate)
{
    int32_t end = 0;
#pragma GCC unroll 8
    for (int32_t band = 0; band < BAND_COUNT; band++) {
        const int32_t here = expected->rate[band] > rate ? band + 1 : 0;
        end = MAX(end, here);
    }
    return (uint32_t)end;
}

/* A wait for the next request, followed band by band. */
typedef struct {
    float age;
    float waiting; /* The chance that no request has come. */
    float held;    /* The expected time until one did. */
} wait_ahead;

/* Returns false if there is no use in going on. */
static inline bool pass_band(wait_ahead *wait, const demand *expected, uint32_t band)
{
    const float end = MIN(band_edge[band + 1], expected->expiry);
    const float span = end - wait->age, x = expected->rate[band] * span;
    /* The mean time without a request is span * (1 - exp(-x)) / x, with exp(x) to its cube. */
    const float series = 1 + x * (0.5F + x * (1.0F / 6));
    const float held = span * (series / (1 + x * series));
    wait->held += wait->waiting * held;
    wait->waiting *= 1 - held * expected->rate[band];
    wait->age = end;
    return end < expected->expiry && wait->waiting > LEAST_WAITING;
}

holding_plan demand_best_plan(const demand *expected)
{
    holding_plan best = {demand_now(expected), expected->band};
    const uint32_t end = end_of_rates_above(expected, LEAST_RISE * best.yield);
    wait_ahead wait = {expected->age, 1, 0};
    bool goes_on = true;
    for (uint32_t band = expected->band; band < end && goes_on; band++) {
        goes_on = pass_band(&wait, expected, band);
        if (band > expected->band && 1 - wait.waiting > best.yield * wait.held)
            best = (holding_plan){(1 - wait.waiting) / wait.held, band};
    }
    return best;
}

float demand_lasts(const demand *expected, holding_plan plan, float least)
{
    uint32_t band = plan.band + 1;
    while (band < BAND_COUNT && expected->rate[band] >= least)
        band++;
    return band_edge[band] - expected->age;
}

bool demand_was_below(const demand *expected, float least)
{
    for (uint32_t band = 0; band <= expected->band; band++)
        if (expected->rate[band] < least)
            return true;
    return false;
}

float demand_surplus(const demand *expected, float rent, float enough)
{
    const uint32_t end = end_of_rates_above(expected, rent);
    wait_ahead wait = {expected->age, 1, 0};
    float best = 0;
    bool goes_on = true;
    for (uint32_t band = expected->band; band < end && goes_on && best < enough; band++) {
        goes_on = pass_band(&wait, expected, band);
        best = MAX(best, 1 - wait.waiting - rent * wait.held);
    }
    return best;
}
