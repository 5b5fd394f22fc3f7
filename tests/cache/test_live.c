/* The live cache: its contract, and that it is the cache that a replay runs. */
#include "support.h"

#include <mine/cache.h>

#include <stdio.h>
#include <string.h>

#include "base/array.h"
#include "cache/catalog.h"
#include "cache/live.h"
#include "cache/twister.h"

#define KEYS 3000

static const char *const policies[] = {
    "lru",      "fifo",    "clock", "lfu", "lfuda", "size",    "gds", "gdsf", "gdsf:admit=all",
    "sieve",    "s3fifo",  "arc",   "lhd", "lru-k", "lru-k-s", "2q",  "lirs", "lecar",
    "forecast", "wtinylfu"};

typedef struct {
    char text[256];
} departures;

static void note(void *listener, const mine_live_item *item, mine_live_reason reason)
{
    static const char *const reasons[] = {"evicted", "expired", "replaced", "removed", "closed"};
    char *text = ((departures *)listener)->text;
    snprintf(text + strlen(text), sizeof(departures) - strlen(text), "%.*s=%s/%u %s; ",
             MINE_TEXT_ARGS(item->key), (const char *)item->value, (unsigned)item->size,
             reasons[reason]);
}

static mine_live *live_of(mine_live_options options)
{
    mine_error error;
    mine_live *live = mine_live_new(&options, &error);
    SUCCEEDS(live);
    return live;
}

static mine_live_result put(mine_live *live, const char *key, char *value, uint64_t size,
                            mine_time ttl)
{
    mine_error error;
    return mine_live_put(live, (mine_live_item){mine_text_of(key), value, size}, 100, ttl, &error);
}

static const char *get(mine_live *live, const char *key, mine_time now)
{
    void *value;
    return mine_live_get(live, mine_text_of(key), now, &value) ? value : "miss";
}

TEST(each_value_leaves_once_with_its_reason)
{
    departures left = {""};
    mine_live *live =
        live_of((mine_live_options){.capacity = 100, .leave = note, .listener = &left});
    assert_int_equal(put(live, "a", "1", 40, 0), MINE_LIVE_STORED);
    put(live, "b", "2", 40, 0);
    assert_string_equal(get(live, "a", INT64_MAX), "1");
    put(live, "c", "3", 40, 5);
    assert_string_equal(get(live, "b", 100), "miss");
    assert_string_equal(get(live, "c", 105), "3");
    assert_string_equal(get(live, "c", 106), "miss");
    put(live, "a", "4", 10, 0);
    assert_int_equal(put(live, "a", "5", 101, 0), MINE_LIVE_REFUSED);
    assert_string_equal(get(live, "a", 100), "miss");
    put(live, "d", "6", 0, 0);
    put(live, "", "7", 9, 0);
    assert_int_equal(mine_live_usage_of(live).bytes, 10);
    assert_true(mine_live_remove(live, mine_text_of("d")));
    assert_false(mine_live_remove(live, mine_text_of("d")));
    mine_live_free(live);
    assert_string_equal(left.text,
                        "b=2/40 evicted; c=3/40 expired; a=1/40 replaced; a=4/10 replaced; "
                        "d=6/1 removed; =7/9 closed; ");
}

TEST(keys_are_bytes_and_are_copied)
{
    mine_live *live = live_of((mine_live_options){.capacity = 100});
    char key[] = {'a', 0, 'b'};
    mine_error error;
    mine_live_put(live, (mine_live_item){{key, sizeof key}, NULL, 1}, 0, 0, &error);
    key[2] = 'c';
    assert_false(mine_live_get(live, (mine_text){key, sizeof key}, 0, NULL));
    assert_false(mine_live_get(live, (mine_text){key, 1}, 0, NULL));
    assert_true(mine_live_get(live, (mine_text){"a\0b", 3}, 0, NULL));
    mine_live_free(live);
}

TEST(it_takes_every_online_policy_that_needs_no_model_and_says_why_not_the_others)
{
    const mine_policy *policy;
    for (size_t i = 0; (policy = catalog_policy((mine_policy_list){0}, i)); i++) {
        mine_error error;
        mine_live *live =
            mine_live_new(&(mine_live_options){.capacity = 9, .policy = policy->name}, &error);
        assert_int_equal(!live, policy->offline || policy->needs || policy->serve);
        if (!live)
            assert_holds(error.message, policy->offline ? "future"
                                        : policy->needs ? "model"
                                                        : "replays");
        mine_live_free(live);
    }
}

static uint32_t draw_key(twister *random, uint32_t count)
{
    return twister_below(random, 1 + twister_below(random, 1 + twister_below(random, count)));
}

static mine_text key_of(const uint32_t *number)
{
    return (mine_text){(const char *)number, sizeof *number};
}

/* Both caches get the same requests, with sizes that change and copies that expire. */
static void race(const char *policy, uint32_t key_count, uint32_t length, uint32_t *live_hits,
                 uint32_t *replay_hits)
{
    const mine_time ttl = 3000;
    mine_error error;
    mine_policy_choice choice;
    SUCCEEDS(mine_policy_parse(mine_text_of(policy), (mine_policy_list){0}, &choice, &error));
    const mine_cache_setup setup = {.capacity = 20000, .object_count = key_count, .seed = 5};
    mine_cache *cache = mine_cache_new(&choice, &setup, ttl, &error);
    SUCCEEDS(cache);
    mine_live *live = live_of((mine_live_options){.capacity = 20000, .policy = policy, .seed = 5});
    twister random;
    twister_seed(&random, 1);
    *live_hits = *replay_hits = 0;
    for (uint32_t now = 0; now < length; now++) {
        const uint32_t key = draw_key(&random, key_count);
        const uint64_t size = 1 + key * 31 % 150 + (twister_below(&random, 4) ? 0 : 40);
        const mine_access access = {key, now, size, now, MINE_NONE, MINE_NONE, .next = MINE_NONE};
        *replay_hits += mine_cache_access(cache, &access) == MINE_HIT;
        if (mine_live_get(live, key_of(&key), now, NULL))
            ++*live_hits;
        else
            mine_live_put(live, (mine_live_item){key_of(&key), NULL, size}, now, ttl, &error);
    }
    mine_live_free(live);
    mine_cache_free(cache);
}

TEST(it_has_the_hits_of_a_replay)
{
    uint32_t live, replay;
    for (size_t i = 0; i < COUNT_OF(policies); i++) {
        race(policies[i], KEYS, 20000, &live, &replay);
        assert_in_range(replay, 1000, 19000);
        /* W-TinyLFU's sketch hashes keys in one, and ids in the other. */
        assert_near(live, replay, strcmp(policies[i], "wtinylfu") == 0 ? 200 : 0.5);
    }
}

TEST(forecast_has_them_even_when_it_forgets_ghosts)
{
    uint32_t live, replay;
    race("forecast", 400000, 120000, &live, &replay);
    assert_true(replay > 0);
    assert_int_equal(live, replay);
}

TEST(the_keys_that_it_remembers_are_bounded)
{
    for (size_t i = 0; i < COUNT_OF(policies); i++) {
        mine_live *live = live_of((mine_live_options){.capacity = 200, .policy = policies[i]});
        const bool has_many_ghosts =
            strstr(policies[i], "lru-k") || strstr(policies[i], "forecast");
        mine_error error;
        for (uint32_t key = 0; key < (has_many_ghosts ? 120000 : 10000); key++)
            mine_live_put(live, (mine_live_item){key_of(&key), NULL, 1}, 0, 0, &error);
        assert_in_range(live->keys.used, 200, has_many_ghosts ? 60000 : 1000);
        mine_live_free(live);
    }
}

typedef struct {
    uint64_t size[KEYS]; /* 0 where the key has no value. */
    uint64_t bytes;
} ledger;

static void strike_off(void *listener, const mine_live_item *item, mine_live_reason reason)
{
    (void)reason;
    ledger *book = listener;
    uint64_t *size = item->value;
    assert_int_equal(*size, item->size);
    book->bytes -= *size;
    *size = 0;
}

static void take_a_random_step(mine_live *live, ledger *book, twister *random, mine_time now)
{
    const uint32_t key = draw_key(random, KEYS), action = twister_below(random, 8);
    const bool had_value = book->size[key] != 0;
    mine_error error;
    void *value = NULL;
    if (action == 0) {
        assert_int_equal(mine_live_remove(live, key_of(&key)), had_value);
    } else if (action < 4) {
        const mine_live_item item = {key_of(&key), &book->size[key], 1 + twister_below(random, 60)};
        if (mine_live_put(live, item, now, action == 1 ? 200 : 0, &error) == MINE_LIVE_STORED) {
            assert_int_equal(book->size[key], 0);
            book->bytes += book->size[key] = item.size;
        }
    } else {
        mine_live_get(live, key_of(&key), now, &value);
        assert_ptr_equal(value, book->size[key] ? &book->size[key] : NULL);
    }
}

TEST(any_mix_of_calls_keeps_the_books_even_past_four_billion_requests)
{
    for (size_t i = 0; i < COUNT_OF(policies); i++) {
        ledger book = {0};
        mine_live *live = live_of((mine_live_options){8000, policies[i], 1, strike_off, &book});
        twister random;
        twister_seed(&random, i);
        for (mine_time now = 0; now < 20000; now++) {
            if (now == 10000)
                live->position = LIVE_LAST_POSITION - 500;
            take_a_random_step(live, &book, &random, now);
            assert_int_equal(mine_live_usage_of(live).bytes, book.bytes);
            assert_in_range(book.bytes, now > 5000 ? 2000 : 0, 8000);
        }
        assert_true(live->position < 20000);
        mine_live_free(live);
        assert_int_equal(book.bytes, 0);
    }
}

TEST(shards_are_even)
{
    uint32_t keys[7] = {0};
    for (uint32_t key = 0; key < 7000; key++)
        keys[mine_live_shard(key_of(&key), 1, COUNT_OF(keys))]++;
    for (size_t shard = 0; shard < COUNT_OF(keys); shard++)
        assert_in_range(keys[shard], 850, 1150);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_value_leaves_once_with_its_reason),
        cmocka_unit_test(keys_are_bytes_and_are_copied),
        cmocka_unit_test(
            it_takes_every_online_policy_that_needs_no_model_and_says_why_not_the_others),
        cmocka_unit_test(it_has_the_hits_of_a_replay),
        cmocka_unit_test(forecast_has_them_even_when_it_forgets_ghosts),
        cmocka_unit_test(the_keys_that_it_remembers_are_bounded),
        cmocka_unit_test(any_mix_of_calls_keeps_the_books_even_past_four_billion_requests),
        cmocka_unit_test(shards_are_even),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
