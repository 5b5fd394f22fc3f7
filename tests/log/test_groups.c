#include "support.h"

#include <stdio.h>
#include <string.h>

#include "base/array.h"
#include "base/map.h"
#include "log/groups.h"

typedef struct {
    mine_strings *names;
    double weight[20000];
} site;

static site *site_new(void)
{
    mine_error error;
    site *urls = NEW(site, 1, &error);
    SUCCEEDS(urls && (urls->names = mine_strings_new(&error)));
    return urls;
}

/* Adds `count` URLs, numbered between `before` and `after`; a count of 0 adds one with no number.
 */
static void site_add(site *urls, const char *before, uint32_t count, const char *after,
                     double weight)
{
    mine_error error;
    for (uint32_t i = 0; i < MAX(count, 1); i++) {
        char url[200];
        REQUIRE(snprintf(url, sizeof url, "%s%.0u%s", before, count ? i + 1 : 0, after) > 0);
        const uint32_t id = mine_strings_add(urls->names, mine_text_of(url), &error);
        REQUIRE(id < COUNT_OF(urls->weight));
        urls->weight[id] += weight;
    }
}

static mine_strings *site_finish(site *urls)
{
    mine_error error;
    mine_strings *groups = groups_find(urls->names, urls->weight, &error);
    SUCCEEDS(groups);
    mine_strings_free(urls->names);
    free(urls);
    return groups;
}

static void assert_group(const mine_strings *groups, const char *url, const char *pattern)
{
    assert_text(mine_strings_get(groups, group_of(groups, mine_text_of(url))), pattern);
}

TEST(a_shop_gets_its_sections_and_new_urls_find_them)
{
    site *urls = site_new();
    site_add(urls, "/", 0, "", 100);
    site_add(urls, "/product/item-", 300, "", 1);
    site_add(urls, "/product/item-1", 0, "", 100);
    site_add(urls, "/static/a", 5, ".css?v=1", 20);
    site_add(urls, "/static/a", 5, ".js", 20);
    site_add(urls, "/search?q=", 100, "", 1);
    site_add(urls, "/user/", 100, "/avatar", 1);
    site_add(urls, "/user/", 100, "/posts/all", 1);
    mine_strings *groups = site_finish(urls);
    assert_group(groups, "/product/item-1", "/product/*");
    assert_group(groups, "shop.example\t/product/new/one?x=/static/a.css", "/product/*");
    assert_group(groups, "/static/deep/new.css?v=9", "/static/*.css");
    assert_group(groups, "/static/new.png", "/static/*");
    assert_group(groups, "/search?q=new", "/search");
    assert_group(groups, "/user/777/avatar", "/user/*/avatar");
    assert_group(groups, "/user/777/posts/old", "/user/*/posts/*");
    assert_group(groups, "/user/777/other", "/user/*");
    assert_group(groups, "http://shop.example?x=1", "/");
    assert_group(groups, "/searching", "*");
    assert_group(groups, "", "/");
    mine_strings_free(groups);
}

TEST(tokens_and_odd_bytes_reach_no_pattern)
{
    site *urls = site_new();
    site_add(urls, "/reset/9f86d081884c7d659a2f/step-", 20, "", 10);
    site_add(urls, "/a\"b;{/", 20, "", 10);
    site_add(urls, "/x*y/", 20, ".c$s", 10);
    site_add(urls, "/ann@example.org/", 20, "", 10);
    site_add(urls, "key-", 20, "", 10);
    mine_strings *groups = site_finish(urls);
    assert_int_equal(mine_strings_count(groups), 2);
    assert_text(mine_strings_get(groups, 0), "/reset/*");
    assert_text(mine_strings_get(groups, 1), "*");
    mine_strings_free(groups);
}

TEST(any_site_gets_few_groups_and_one_for_the_rest)
{
    for (uint64_t seed = 0; seed < 20; seed++) {
        site *urls = site_new();
        for (uint64_t i = 0; i < seed * 200; i++) {
            char url[32] = "";
            uint64_t bits = mix_bits(seed << 32 | i);
            for (size_t at = 0; at < 3 * (1 + bits % 6); at += 3) {
                const uint64_t draw = mix_bits(bits + at);
                url[at] = '/';
                url[at + 1] = (char)('a' + draw % (1 + seed));
                url[at + 2] = (char)('a' + (draw >> 32) % (1 + seed));
            }
            site_add(urls, url, 0, bits >> 60 ? "" : ".js", 1);
        }
        mine_strings *groups = site_finish(urls);
        assert_in_range(mine_strings_count(groups), 1, GROUP_LIMIT);
        assert_text(mine_strings_get(groups, mine_strings_count(groups) - 1), "*");
        mine_strings_free(groups);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_shop_gets_its_sections_and_new_urls_find_them),
        cmocka_unit_test(tokens_and_odd_bytes_reach_no_pattern),
        cmocka_unit_test(any_site_gets_few_groups_and_one_for_the_rest),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
