/* Shares a live cache between threads: each key belongs in one shard, and each shard has a lock.
 *
 *     cc -pthread sharded_cache.c $(pkg-config --cflags --libs libmine-cache) -o sharded_cache
 *
 * A value may be evicted as soon as the lock is released, so it is copied while the lock is held.
 */
#include <mine/live.h>

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SHARDS 8
#define THREADS 4
#define CAPACITY 64000
#define PAGE_SIZE 64
#define SEED 1 /* A server would draw one at random. */

typedef struct {
    pthread_mutex_t lock;
    mine_live *cache;
} shard;

static shard shards[SHARDS];

static void free_page(void *listener, const mine_live_item *item, mine_live_reason reason)
{
    (void)listener;
    (void)reason;
    free(item->value);
}

static void fetch_from_origin(const char *url, char *page)
{
    snprintf(page, PAGE_SIZE, "The page at %s", url);
}

static void serve(const char *url, char *page)
{
    const mine_text key = mine_text_of(url);
    shard *own = &shards[mine_live_shard(key, SEED, SHARDS)];

    void *found = NULL;
    pthread_mutex_lock(&own->lock);
    if (mine_live_get(own->cache, key, 0, &found))
        memcpy(page, found, PAGE_SIZE);
    pthread_mutex_unlock(&own->lock);
    if (found)
        return;

    fetch_from_origin(url, page);
    const mine_live_item item = {key, malloc(PAGE_SIZE), PAGE_SIZE};
    if (!item.value)
        return;
    memcpy(item.value, page, PAGE_SIZE);
    mine_error error;
    pthread_mutex_lock(&own->lock);
    if (mine_live_put(own->cache, item, 0, 0, &error) != MINE_LIVE_STORED)
        free(item.value);
    pthread_mutex_unlock(&own->lock);
}

/* Asks for pages, and counts those that are wrong. */
static void *visit(void *count)
{
    unsigned *wrong = count;
    for (unsigned i = 0; i < 50000; i++) {
        char url[32], page[PAGE_SIZE] = "", expected[PAGE_SIZE];
        snprintf(url, sizeof url, "/%u", i * 7919 % (1 + i % 3000));
        serve(url, page);
        fetch_from_origin(url, expected);
        *wrong += strcmp(page, expected) != 0;
    }
    return NULL;
}

int main(void)
{
    const mine_live_options options = {
        .capacity = CAPACITY / SHARDS, .policy = "s3fifo", .seed = SEED, .leave = free_page};
    for (size_t i = 0; i < SHARDS; i++) {
        mine_error error;
        pthread_mutex_init(&shards[i].lock, NULL);
        if (!(shards[i].cache = mine_live_new(&options, &error))) {
            fprintf(stderr, "sharded_cache: %s\n", error.message);
            return EXIT_FAILURE;
        }
    }

    pthread_t threads[THREADS];
    unsigned wrong[THREADS] = {0}, all_wrong = 0;
    size_t started = 0;
    while (started < THREADS &&
           pthread_create(&threads[started], NULL, visit, &wrong[started]) == 0)
        started++;
    for (size_t i = 0; i < started; i++) {
        pthread_join(threads[i], NULL);
        all_wrong += wrong[i];
    }
    for (size_t i = 0; i < SHARDS; i++)
        mine_live_free(shards[i].cache);
    printf("%zu threads got %u wrong pages\n", started, all_wrong);
    return all_wrong ? EXIT_FAILURE : EXIT_SUCCESS;
}
