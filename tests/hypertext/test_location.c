#include "support.h"

#include "hypertext/location.h"

static void assert_resolves(const char *base, const char *link, const char *expected)
{
    mine_error error;
    byte_array location = {0};
    SUCCEEDS(location_resolve(mine_text_of(base), mine_text_of(link), &location, &error));
    assert_text(location_text(&location), expected);
    free(location.items);
}

/* The cases are those of RFC 3986, section 5.4, less the host, the query and a final slash. */
TEST(links_resolve_against_the_page_that_they_are_on)
{
    static const char *const cases[][2] = {
        {"g", "/b/c/g"},      {"./g", "/b/c/g"},      {"g/", "/b/c/g"},  {"/g", "/g"},
        {"//g", ""},          {"?y", "/b/c/d;p"},     {"g?y", "/b/c/g"}, {"#s", "/b/c/d;p"},
        {"", "/b/c/d;p"},     {".", "/b/c"},          {"..", "/b"},      {"../g", "/b/g"},
        {"../..", ""},        {"../../../g", "/g"},   {"/../g", "/g"},   {"g..", "/b/c/g.."},
        {"g/../h", "/b/c/h"}, {"http://x/y?z", "/y"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_resolves("http://a/b/c/d;p?q", cases[i][0], cases[i][1]);
}

TEST(spellings_of_one_page_agree)
{
    assert_resolves("/", "a%20b/index.html", "/a b");
    assert_resolves("/a b/", "", "/a b");
    assert_resolves("/index.html/a", "", "/index.html/a");
}

TEST(a_broken_escape_stays_and_decoding_happens_once)
{
    assert_resolves("/", "%zz%252e%4", "/%zz%2e%4");
    assert_resolves("/", "%41", "/A");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(links_resolve_against_the_page_that_they_are_on),
        cmocka_unit_test(spellings_of_one_page_agree),
        cmocka_unit_test(a_broken_escape_stays_and_decoding_happens_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
