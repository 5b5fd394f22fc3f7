/* The objects that are certain to be kept count as they are. For the others, the sample gives the
 * share of repeated requests that hit, and the trace gives the number of those: a ratio estimator
 * (Cochran, Sampling Techniques). First requests miss in any cache, so they add no error. */
#include "replay/estimate.h"

#include <math.h>

/* An error spans this many standard deviations. */
#define DEVIATIONS 2.5
/* A cache that is 1 % larger turns about this many percent of those misses into hits. */
#define ROOM_SLOPE 0.3
/* The variance of a doubtful outcome. That of requests which follow another is this many times
 * less. */
#define DOUBT 0.1
#define FOLLOWERS_TRUST 4

void estimate_add(window_estimate *estimate, const mine_trace *trace,
                  const sampled_request *request, uint16_t copies, mine_service service)
{
    if (estimate->capacity == 0)
        return;
    const double own[MEASURES] = {1, (double)mine_trace_bytes(trace, request->position),
                                  (double)mine_trace_fetch_size(trace, request->position)};
    const double following[MEASURES] = {request->followers, (double)request->follower_bytes,
                                        (double)request->follower_fetch_bytes};
    const bool hits = service.outcome <= MINE_PREFETCH_HIT;
    const bool is_held = service.outcome != MINE_REFUSED;
    const double share = own[IN_FETCH_BYTES] / (double)estimate->capacity;
    const bool may_flip = !request->is_first && share * CACHE_PARTS > 1 && share <= 1;
    for (size_t measure = 0; measure < MEASURES; measure++) {
        estimate->doubtful_squares[measure] +=
            may_flip * own[measure] * own[measure] +
            following[measure] * following[measure] / FOLLOWERS_TRUST;
        estimate->repeated[measure][request->group] +=
            copies * (!request->is_first * own[measure] + following[measure]);
        estimate->served[measure][request->group] +=
            copies * (hits * own[measure] + is_held * following[measure]);
    }
    /* What is passed on spares the origin the rest of the object. */
    if (!hits && service.passed_on)
        estimate->served[IN_FETCH_BYTES][request->group] +=
            copies * (own[IN_FETCH_BYTES] - own[IN_BYTES] +
                      !is_held * (following[IN_FETCH_BYTES] - following[IN_BYTES]));
    if (service.outcome == MINE_PREFETCH_HIT)
        estimate->prefetches_used += copies;
    if (service.failed)
        estimate->failed_fetches += copies * (1.0 + request->followers);
    if (copies > 1) {
        estimate->copies_seen += copies;
        estimate->requests_seen++;
    }
    if (is_held) {
        const double room = copies * own[IN_FETCH_BYTES];
        estimate->room_held += room;
        estimate->room_spread += room * (room - own[IN_FETCH_BYTES]);
    }
}

typedef struct {
    double served, error;
} estimated_amount;

/* The error has three parts. One is in which objects are counted, and shows in the spread of the
 * groups. Another is in the room that they leave each other: the cache is in effect a little too
 * large or too small, which moves the hits or the avoidable misses, whichever are fewer. And a huge
 * object is kept or lost by a small margin, so each request for one counts as the toss of a coin.
 */
static estimated_amount estimate_measure(const window_estimate *estimate, size_t measure,
                                         uint64_t repeats)
{
    const double *repeated = estimate->repeated[measure], *served = estimate->served[measure];
    double sampled = 0, won = 0, squares = 0;
    for (size_t group = 0; group < SAMPLE_GROUPS; group++) {
        sampled += repeated[group];
        won += served[group];
    }
    const double ratio = sampled > 0 ? won / sampled : 0;
    const double scale = sampled > 0 ? (double)repeats / sampled : 1;
    for (size_t group = 0; group < SAMPLE_GROUPS; group++)
        squares += pow(scale * (served[group] - ratio * repeated[group]), 2);
    const double unseen = 1 - estimate->requests_seen / fmax(estimate->copies_seen, 1);
    const double total = served[GROUP_CERTAIN] + scale * won;
    const double avoidable = repeated[GROUP_CERTAIN] + (double)repeats - total;
    const double room_variance =
        estimate->room_spread / fmax(estimate->room_held, 1) / fmax((double)estimate->capacity, 1);
    const double variance = squares * unseen * SAMPLE_GROUPS / (SAMPLE_GROUPS - 1) +
                            estimate->doubtful_squares[measure] * DOUBT +
                            room_variance * pow(ROOM_SLOPE * fmin(total, avoidable), 2);
    /* Even where every sampled request fared alike, a few of the others may not have. */
    const double overlooked =
        (double)repeats *
        (sampled > 0 ? fmin(DEVIATIONS * unseen / estimate->requests_seen, 1) : 1);
    return (estimated_amount){total, DEVIATIONS * sqrt(variance) + overlooked};
}

static uint64_t rounded(double amount, uint64_t most)
{
    return amount >= (double)most ? most : (uint64_t)round(fmax(amount, 0));
}

void estimate_finish(const window_estimate *estimate, const request_amount *repeats,
                     mine_tally *tally)
{
    const estimated_amount hits = estimate_measure(estimate, IN_REQUESTS, repeats->requests);
    const estimated_amount bytes = estimate_measure(estimate, IN_BYTES, repeats->bytes);
    const estimated_amount spared =
        estimate_measure(estimate, IN_FETCH_BYTES, repeats->fetch_bytes);
    tally->hits = rounded(hits.served, tally->requests);
    tally->hits_error = rounded(ceil(hits.error), tally->requests);
    tally->hit_bytes = rounded(bytes.served, tally->bytes);
    tally->hit_bytes_error = rounded(ceil(bytes.error), tally->bytes);
    tally->origin_bytes -= rounded(spared.served, tally->origin_bytes);
    tally->prefetches_used = rounded(estimate->prefetches_used, tally->hits);
    tally->failed_fetches = rounded(estimate->failed_fetches, tally->requests - tally->hits);
}
