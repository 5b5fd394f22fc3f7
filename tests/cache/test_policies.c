/* Small worked examples, stepped through one cache. Objects are the letters A to H. */
#include <string.h>

#include <mine/cache.h>

#include "support.h"

#define OBJECTS 8

static const uint64_t unit_sizes[OBJECTS] = {1, 1, 1, 1, 1, 1, 1, 1};

typedef struct {
    char text[64];
} letters;

static void note_eviction(void *listener, uint32_t object)
{
    letters *evicted = listener;
    evicted->text[strlen(evicted->text)] = (char)('A' + object);
}

static mine_cache *cache_of(const char *policy, uint64_t capacity, const uint64_t *sizes,
                            mine_time ttl)
{
    mine_error error;
    mine_policy_choice choice;
    SUCCEEDS(mine_policy_parse(mine_text_of(policy), (mine_policy_list){0}, &choice, &error));
    const mine_cache_setup setup = {.capacity = capacity, .object_count = OBJECTS, .size = sizes};
    mine_cache *cache = mine_cache_new(&choice, &setup, ttl, &error);
    SUCCEEDS(cache);
    return cache;
}

/* In `outcomes`, "h" is a hit, "+" a miss that enters and "-" one that stays out. */
static void check(const char *policy, uint64_t capacity, const uint64_t *sizes,
                  const char *requests, const char *outcomes, const char *evictions)
{
    mine_cache *cache = cache_of(policy, capacity, sizes, MINE_FOREVER);
    letters seen = {""}, evicted = {""};
    mine_cache_listen(cache, note_eviction, &evicted);
    for (uint32_t i = 0; requests[i]; i++) {
        const uint32_t object = (uint32_t)(requests[i] - 'A');
        const char *next = strchr(requests + i + 1, requests[i]);
        const mine_access access = {.object = object,
                                    .position = i,
                                    .size = sizes[object],
                                    .next = next ? (uint32_t)(next - requests) : MINE_NONE};
        seen.text[i] = "hpr+-"[mine_cache_access(cache, &access)];
        assert_true(mine_cache_used(cache) <= capacity);
    }
    mine_cache_free(cache);
    assert_string_equal(seen.text, outcomes);
    assert_string_equal(evicted.text, evictions);
}

TEST(a_hit_protects_in_lru_but_not_in_fifo)
{
    check("lru", 2, unit_sizes, "ABACA", "++h+h", "B");
    check("fifo", 2, unit_sizes, "ABACA", "++h++", "AB");
}

TEST(an_object_larger_than_the_cache_evicts_nothing)
{
    const uint64_t sizes[OBJECTS] = {4, 11, 10};
    check("lru", 10, sizes, "ABACC", "+-h+h", "A");
}

TEST(clock_requeues_a_survivor_and_sieve_leaves_it_in_place)
{
    check("clock", 3, unit_sizes, "ABCADEFG", "+++h++++", "BCAD");
    check("sieve", 3, unit_sizes, "ABCADEFG", "+++h++++", "BCDE");
}

TEST(two_q_protects_only_what_comes_back_after_it_has_left)
{
    check("2q", 4, unit_sizes, "ABCDAE", "++++h+", "A");
    check("2q", 4, unit_sizes, "ABCDEAFGHA", "+++++++++h", "ABCDE");
    /* There is room for two ghosts, so A is forgotten when it returns, and leaves like any other.
     */
    check("2q", 4, unit_sizes, "ABCDEFGAHBCD", "++++++++++++", "ABCDEFGA");
}

TEST(lirs_keeps_part_of_a_loop_and_promotes_a_ghost_that_is_still_in_the_stack)
{
    check("lirs", 3, unit_sizes, "ABCDABCD", "++++hh++", "CDC");
    /* C returns sooner than A, the oldest LIR object, and takes its place. */
    check("lirs", 3, unit_sizes, "ABCDCE", "++++++", "CDA");
}

TEST(lecar_turns_to_lfu_when_it_regrets_a_victim_of_lru)
{
    check("lecar:lru=1:rate=0", 7, unit_sizes, "AABBCDEFGHA", "+h+h+++++++", "AB");
    /* A returns one request after it left: LFU's 10^-12 grows by e^(100 * 0.005^(1/7)) = 10^20. */
    check("lecar:lru=1:rate=100", 7, unit_sizes, "AABBCDEFGHA", "+h+h+++++++", "AC");
    check("lecar:lru=0:rate=0", 7, unit_sizes, "AABBCDEFGHA", "+h+h++++++h", "C");
}

TEST(lfu_never_forgets_and_lfuda_ages)
{
    check("lfu", 2, unit_sizes, "AAABCDE", "+hh++++", "BCD");
    /* A has key 3; B, C and D get 1, 2 and 3, and A is the older of the last two. */
    check("lfuda", 2, unit_sizes, "AAABCDE", "+hh++++", "BCA");
}

TEST(size_evicts_the_largest)
{
    const uint64_t sizes[OBJECTS] = {2, 5, 3, 4};
    check("size", 10, sizes, "ABCD", "++++", "B");
}

TEST(gds_ignores_how_often_and_gdsf_does_not)
{
    const uint64_t sizes[OBJECTS] = {4, 2, 2};
    check("gds", 6, sizes, "AAABC", "+hh++", "A");
    check("gdsf", 6, sizes, "AAABC", "+hh++", "B");
}

TEST(gdsf_lets_the_newcomer_lose_and_raises_l_to_its_key)
{
    /* A has key 1/2. B bids 1/4 and loses; then it bids 1/4 + 1/4, and A is the older. */
    const uint64_t sizes[OBJECTS] = {2, 4};
    check("gdsf", 4, sizes, "ABB", "+-+", "A");
    check("gdsf:admit=all", 4, sizes, "ABB", "++h", "A");
}

TEST(gdsf_does_not_bring_back_what_went_before_the_newcomer_lost)
{
    /* A has key 1/4 and B has 1. C bids 1/5, then 2/5: that passes A, whose room is too little. */
    const uint64_t sizes[OBJECTS] = {4, 6, 5};
    check("gdsf", 10, sizes, "ABBBBBBCC", "++hhhhh--", "A");
}

TEST(the_cost_changes_which_object_gdsf_keeps)
{
    const uint64_t sizes[OBJECTS] = {536, 5360, 536};
    check("gdsf", 6000, sizes, "ABBC", "++h+", "B");
    check("gdsf:cost=bytes", 6000, sizes, "ABBC", "++h+", "A");
    /* In 536ths, A is worth 3 and B is worth 1.2 for each request. */
    check("gdsf:cost=packets", 6000, sizes, "ABBC", "++h+", "B");
    check("gdsf:cost=packets", 6000, sizes, "ABBBC", "++hh+", "A");
}

TEST(s3fifo_promotes_what_was_hit_and_readmits_ghosts_to_the_main_queue)
{
    /* A moves to the main queue and B becomes a ghost. Back again, B outlasts what follows it. */
    check("s3fifo:small=0.5", 4, unit_sizes, "AAABCDEBFGHAB", "+hh++++++++hh", "BCDEF");
}

TEST(s3fifo_and_wtinylfu_refuse_objects_above_their_limits)
{
    const uint64_t sizes[OBJECTS] = {99, 100, 10, 11};
    check("s3fifo", 1000, sizes, "ABAB", "+-h-", "");
    check("wtinylfu", 1000, sizes, "CDCD", "+-h-", "");
}

TEST(arc_keeps_what_was_seen_twice_through_a_scan)
{
    check("arc", 3, unit_sizes, "AABCDEFA", "+h+++++h", "BCD");
}

TEST(arc_makes_room_for_recency_when_a_recent_ghost_returns)
{
    /* B's return sets p to 1, so C stays and A goes. */
    check("arc", 2, unit_sizes, "AABCBC", "+h+++h", "BA");
}

TEST(wtinylfu_admits_to_the_main_cache_only_the_more_frequent)
{
    /* B loses to A at 1 and 2 requests against 2, and wins with 3. */
    check("wtinylfu:window=0.5", 2, unit_sizes, "AABCBDBE", "+h++++++", "BCBDA");
}

TEST(belady_gives_the_textbook_nine_misses_and_fewer_if_it_may_refuse)
{
    const char *requests = "HABCADAECDADCBCABHAB";
    check("belady:admit=all", 3, unit_sizes, requests, "++++h+h+hh+hh+hhh+hh", "HBAEDC");
    check("belady", 3, unit_sizes, requests, "++++h+h-hhhhh+hhh-hh", "HBD");
}

TEST(belady_size_weighs_the_wait_by_the_size)
{
    /* At C, keeping A costs 8 * 1, B 1 * 3, and C 2 * 2. */
    const uint64_t sizes[OBJECTS] = {8, 1, 2};
    check("belady-size", 9, sizes, "ABCACB", "+++-hh", "A");
}

TEST(lhd_starts_by_evicting_the_old_and_the_large)
{
    const uint64_t sizes[OBJECTS] = {1, 1, 1, 1, 8};
    check("lhd", 3, sizes, "ABCAD", "+++h+", "B");
    check("lhd", 10, sizes, "ABEC", "++++", "E");
}

TEST(a_copy_expires_by_when_it_was_fetched_not_by_its_last_hit)
{
    mine_cache *cache = cache_of("lru", 2, unit_sizes, 10);
    const mine_time times[] = {0, 10, 11, 21};
    const mine_outcome outcomes[] = {MINE_ADMITTED, MINE_HIT, MINE_REFRESHED, MINE_HIT};
    for (uint32_t i = 0; i < 4; i++) {
        const mine_access access = {.position = i, .size = 1, .time = times[i]};
        assert_int_equal(mine_cache_holds(cache, 0, times[i]), outcomes[i] == MINE_HIT);
        assert_int_equal(mine_cache_access(cache, &access), outcomes[i]);
    }
    mine_cache_free(cache);
}

TEST(a_prefetched_copy_is_credited_once)
{
    mine_cache *cache = cache_of("lru", 2, unit_sizes, MINE_FOREVER);
    const mine_access ahead = {.size = 1, .prefetch = true}, demand = {.size = 1};
    assert_int_equal(mine_cache_access(cache, &ahead), MINE_ADMITTED);
    assert_int_equal(mine_cache_access(cache, &ahead), MINE_HIT);
    assert_int_equal(mine_cache_access(cache, &demand), MINE_PREFETCH_HIT);
    assert_int_equal(mine_cache_access(cache, &demand), MINE_HIT);
    mine_cache_free(cache);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_hit_protects_in_lru_but_not_in_fifo),
        cmocka_unit_test(an_object_larger_than_the_cache_evicts_nothing),
        cmocka_unit_test(clock_requeues_a_survivor_and_sieve_leaves_it_in_place),
        cmocka_unit_test(two_q_protects_only_what_comes_back_after_it_has_left),
        cmocka_unit_test(lirs_keeps_part_of_a_loop_and_promotes_a_ghost_that_is_still_in_the_stack),
        cmocka_unit_test(lecar_turns_to_lfu_when_it_regrets_a_victim_of_lru),
        cmocka_unit_test(lfu_never_forgets_and_lfuda_ages),
        cmocka_unit_test(size_evicts_the_largest),
        cmocka_unit_test(gds_ignores_how_often_and_gdsf_does_not),
        cmocka_unit_test(gdsf_lets_the_newcomer_lose_and_raises_l_to_its_key),
        cmocka_unit_test(gdsf_does_not_bring_back_what_went_before_the_newcomer_lost),
        cmocka_unit_test(the_cost_changes_which_object_gdsf_keeps),
        cmocka_unit_test(s3fifo_promotes_what_was_hit_and_readmits_ghosts_to_the_main_queue),
        cmocka_unit_test(s3fifo_and_wtinylfu_refuse_objects_above_their_limits),
        cmocka_unit_test(arc_keeps_what_was_seen_twice_through_a_scan),
        cmocka_unit_test(arc_makes_room_for_recency_when_a_recent_ghost_returns),
        cmocka_unit_test(wtinylfu_admits_to_the_main_cache_only_the_more_frequent),
        cmocka_unit_test(belady_gives_the_textbook_nine_misses_and_fewer_if_it_may_refuse),
        cmocka_unit_test(belady_size_weighs_the_wait_by_the_size),
        cmocka_unit_test(lhd_starts_by_evicting_the_old_and_the_large),
        cmocka_unit_test(a_copy_expires_by_when_it_was_fetched_not_by_its_last_hit),
        cmocka_unit_test(a_prefetched_copy_is_credited_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
