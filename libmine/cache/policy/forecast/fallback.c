#include "cache/policy/forecast/fallback.h"

#include "base/array.h"

/* What is left of the counts after an update. */
#define KEPT_SHARE 0.995F
/* Each band starts as one wait that passed through it, with this much of a request. */
#define PRIOR_REQUESTS 0.01F
/* The share of the latest judgement in the doubt. */
#define JUDGEMENT_SHARE 0.02F
#define LEAST_DOUBT 0.01F
#define GREATEST_DOUBT 0.95F
/* Any burst of odd requests raises this much doubt, so it earns no share. */
#define USUAL_DOUBT 0.3F
/* The returns of any object in the time that the cache has run: at least, and more in full doubt.
 */
#define LEAST_RETURNS 0.1F
#define DOUBTFUL_RETURNS 2.0F

void fallback_count(fallback_forecast *fallback, float age, bool requested)
{
    for (size_t band = 0; band < BAND_COUNT; band++) {
        const float start = MIN(age, band_edge[band]), end = MIN(age, band_edge[band + 1]);
        fallback->time[band] += end - start;
    }
    fallback->requests[band_of(age)] += (float)requested;
}

void fallback_update(fallback_forecast *restrict fallback, const fade_table *restrict fade,
                     uint32_t now)
{
    fallback->share = MAX(fallback->doubt - USUAL_DOUBT, 0) / (1 - USUAL_DOUBT);
    const float returns = LEAST_RETURNS + DOUBTFUL_RETURNS * fallback->share;
    for (size_t band = 0; band < BAND_COUNT; band++) {
        fallback->requests[band] = KEPT_SHARE * fallback->requests[band] + NEARLY_ZERO;
        fallback->time[band] = KEPT_SHARE * fallback->time[band] + NEARLY_ZERO;
        fallback->common[band] = (fallback->requests[band] + PRIOR_REQUESTS) /
                                 (fallback->time[band] + band_edge[band + 1] - band_edge[band]);
        fallback->added[band] = fallback->share * fallback->common[band] +
                                returns / ((float)now + HEAD_START + fade->middle[band] / 2);
    }
}

/* A step of online EM: the doubt follows the chance that the request was the fallback's. */
void fallback_judge(fallback_forecast *fallback, const demand *own)
{
    const float doubt = MAX(fallback->doubt, LEAST_DOUBT);
    const float common = doubt * fallback->common[own->band];
    const float chance = common / (common + (1 - doubt) * demand_now(own) + NEARLY_ZERO);
    fallback->doubt += JUDGEMENT_SHARE * (chance - fallback->doubt) + NEARLY_ZERO;
    fallback->doubt = MIN(fallback->doubt, GREATEST_DOUBT);
}
