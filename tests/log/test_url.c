#include "support.h"

#include <mine/url.h>

#include "base/array.h"

TEST(dynamic_urls_are_programs_and_queries_to_pages)
{
    static const char *const dynamic[] = {
        "/cgi-bin/a.gif", "/x/CGI-BIN/y",        "/a.CGI", "/a.pl?x", "/find?q=a.css",
        "/a.html?",       "http://h.example?x=1"};
    static const char *const fixed[] = {"/",           "/app.css?v=3",      "/cgi-bin", "/a.place",
                                        "/logo.PNG?1", "http://example.pl", "/a#b?c"};
    for (size_t i = 0; i < COUNT_OF(dynamic); i++)
        assert_true(mine_url_is_dynamic(mine_text_of(dynamic[i])));
    for (size_t i = 0; i < COUNT_OF(fixed); i++)
        assert_false(mine_url_is_dynamic(mine_text_of(fixed[i])));
}

TEST(an_absolute_url_splits_into_host_path_and_query)
{
    const mine_url url = mine_url_split(mine_text_of("https://a.example:8443/b/c?d=/e#f"));
    assert_text(url.host, "a.example:8443");
    assert_text(url.target, "/b/c?d=/e");
    assert_text(url.path, "/b/c");
    assert_text(url.query, "d=/e");
}

TEST(the_type_comes_from_the_last_segments_extension)
{
    assert_int_equal(mine_url_type(mine_text_of("/a.css/")), MINE_TYPE_DOCUMENT);
    assert_int_equal(mine_url_type(mine_text_of("/v1.js/about")), MINE_TYPE_UNKNOWN);
    assert_int_equal(mine_url_type(mine_text_of("/a.min.JS?v=.css")), MINE_TYPE_SCRIPT);
    assert_int_equal(mine_url_type(mine_text_of("/f.woff2;jsessionid=1")), MINE_TYPE_FONT);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(dynamic_urls_are_programs_and_queries_to_pages),
        cmocka_unit_test(an_absolute_url_splits_into_host_path_and_query),
        cmocka_unit_test(the_type_comes_from_the_last_segments_extension),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
