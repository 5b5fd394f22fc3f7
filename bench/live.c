/* Times one live cache: `live POLICY zipf|distinct REQUESTS`. A request is a get, and on a miss a
 * put of 1,000 bytes into 10 MB. It prints the requests, the hits and the processor's seconds. */
#include <mine/live.h>

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define CAPACITY 10000000
#define VALUE_SIZE 1000
#define ZIPF_KEYS 1e6
#define SHORT_KEY 40
#define LONG_KEY 1000

/* With Zipf's exponent at 1, the logarithm of a rank is uniform. */
static uint32_t *draw_ranks(size_t count)
{
    uint32_t *ranks = calloc(count, sizeof *ranks);
    unsigned short state[3] = {1, 2, 3};
    for (size_t i = 0; ranks && i < count; i++)
        ranks[i] = (uint32_t)pow(ZIPF_KEYS, erand48(state));
    return ranks;
}

/* With no ranks, every key is new, and long. */
static bool time_requests(mine_live *cache, const uint32_t *ranks, size_t count, mine_error *error)
{
    char bytes[LONG_KEY] = "";
    const mine_live_item item = {{bytes, ranks ? SHORT_KEY : LONG_KEY}, NULL, VALUE_SIZE};
    uint64_t hits = 0;
    const clock_t start = clock();
    for (size_t i = 0; i < count; i++) {
        const size_t number = ranks ? ranks[i] : i;
        memcpy(bytes, &number, sizeof number);
        if (mine_live_get(cache, item.key, 0, NULL))
            hits++;
        else if (mine_live_put(cache, item, 0, 0, error) == MINE_LIVE_FAILED)
            return false;
    }
    printf("%zu %" PRIu64 " %f\n", count, hits, (double)(clock() - start) / CLOCKS_PER_SEC);
    return true;
}

int main(int argc, char **argv)
{
    if (argc != 4)
        return 2;
    const size_t count = strtoull(argv[3], NULL, 10);
    const bool is_zipf = strcmp(argv[2], "zipf") == 0;
    uint32_t *ranks = is_zipf ? draw_ranks(count) : NULL;
    mine_error error = {MINE_NO_MEMORY, "out of memory"};
    mine_live *cache =
        mine_live_new(&(mine_live_options){.capacity = CAPACITY, .policy = argv[1]}, &error);
    const bool ok = cache && (ranks || !is_zipf) && time_requests(cache, ranks, count, &error);
    if (!ok)
        fprintf(stderr, "live: %s\n", error.message);
    mine_live_free(cache);
    free(ranks);
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
