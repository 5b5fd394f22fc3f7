#include "support.h"

#include "base/random.h"
#include "hypertext/kmedian.h"
#include "hypertext/vectors.h"

#define CLUSTERS 12
#define OWN_TERMS 10
#define TERMS (CLUSTERS * OWN_TERMS)

/* Clusters come one after another, so that most chunks see only a few of them. */
static uint32_t planted_cluster(uint32_t point, uint32_t count)
{
    return point * CLUSTERS / count;
}

/* Each point has eight draws of its cluster's terms, and one of any. */
static mine_lists plant(uint32_t count)
{
    mine_error error;
    vector_sum sum;
    gsl_rng *random = random_new(count, 0, &error);
    SUCCEEDS(random && sum_init(&sum, TERMS, &error));
    list_builder builder = {0};
    for (uint32_t point = 0; point < count; point++) {
        const uint32_t first_term = planted_cluster(point, count) * OWN_TERMS;
        for (int i = 0; i < 8; i++)
            sum_add_term(&sum, first_term + random_below(random, OWN_TERMS), 1);
        sum_add_term(&sum, random_below(random, TERMS), 1);
        SUCCEEDS(sum_write(&sum, TERMS, &builder, &error));
        sum_reset(&sum);
    }
    mine_lists vectors = {0};
    SUCCEEDS(lists_finish(&builder, true, &vectors, &error));
    sum_clear(&sum);
    free(random);
    return vectors;
}

static void assert_recovers(uint32_t count)
{
    mine_error error;
    mine_lists vectors = plant(count);
    uint32_t *cluster = NEW(uint32_t, count, &error);
    SUCCEEDS(cluster && kmedian_cluster(&vectors, TERMS, CLUSTERS, 1, cluster, NULL, &error));
    bool taken[CLUSTERS] = {false};
    for (uint32_t point = 0; point < count; point++) {
        REQUIRE(cluster[point] < CLUSTERS);
        if (point && planted_cluster(point, count) == planted_cluster(point - 1, count)) {
            assert_int_equal(cluster[point], cluster[point - 1]);
        } else {
            assert_false(taken[cluster[point]]);
            taken[cluster[point]] = true;
        }
    }
    free(cluster);
    mine_lists_clear(&vectors);
}

TEST(planted_clusters_are_found_in_one_chunk)
{
    assert_recovers(600);
}

TEST(clusters_of_early_chunks_survive_to_the_end)
{
    assert_recovers(13000);
}

TEST(vectors_with_no_terms_share_one_cluster)
{
    mine_error error;
    uint32_t start[] = {0, 0, 0, 0};
    uint32_t cluster[] = {7, 7, 7};
    const mine_lists vectors = {.count = 3, .start = start};
    SUCCEEDS(kmedian_cluster(&vectors, 0, 5, 1, cluster, NULL, &error));
    for (size_t i = 0; i < COUNT_OF(cluster); i++)
        assert_int_equal(cluster[i], 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(planted_clusters_are_found_in_one_chunk),
        cmocka_unit_test(clusters_of_early_chunks_survive_to_the_end),
        cmocka_unit_test(vectors_with_no_terms_share_one_cluster),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
