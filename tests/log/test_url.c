#include "support.h"

#include <mine/url.h>

#include "base/array.h"
#include "base/text.h"
#include "log/private_url.h"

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

TEST(private_values_are_found_and_masked)
{
    static const char *const cases[][2] = {
        {"/a.png?sig=SECRET123", "/a.png?sig=***"},
        {"/a.css?v=3&access_token=x&w=2", "/a.css?v=3&access_token=***&w=2"},
        {"/a?X-Amz-Credential=A%2Fb&X-Amz-Signature=0f",
         "/a?X-Amz-Credential=***&X-Amz-Signature=***"},
        {"/a.js?userId=7&uid=8&PHPSESSID=a", "/a.js?userId=***&uid=***&PHPSESSID=***"},
        {"/a.png;jsessionid=1A?w=2", "/a.png;jsessionid=***?w=2"},
        {"/a.png?%73ig=1", "/a.png?%73ig=***"},
        {"/a.jpg?s=9b2f6c01d4e87a35b0c1", "/a.jpg?s=***"},
        {"/login?next=%2Freset%3Ftoken%3D1&a=b", "/login?next=***&a=b"},
        {"/a?to=ann%40example.org", "/a?to=***"},
        {"/a.js?v=eyJhbGciOiJub25lIn0.eyJhIjoxfQ.", "/a.js?v=***"},
        {"/cb#id_token=a", "/cb#id_token=***"},
        {"https://ann:pw@a.example/", "https://***@a.example/"},
        {"/users/42/avatar.png", "/users/***/avatar.png"},
        {"/reset/k3j4h5", "/reset/***"},
        {"/(S(lit3py55))/a.aspx", "/***/a.aspx"},
        {"/d/123e4567-e89b-12d3-a456-426614174000/", "/d/***/"},
        {"/d/1BxiMVs0XRA5nFMdKvBd-BZjgm_UUqptlbs74/view", "/d/***/view"},
        {"/exp=1~hmac=ab/a.mp4", "/exp=***/a.mp4"},
        {"/a.jpg?st=Ab3dE_x9&e=1700000000&w=300", "/a.jpg?st=***&e=1700000000&w=300"},
        {"/a.js?h=9b2f6c01&exp=1700000000", "/a.js?h=***&exp=1700000000"},
        {"/a.png?order_id=5&deviceId=a&appkey=b", "/a.png?order_id=***&deviceId=***&appkey=***"},
        {"/a.png?u=12345&code=482913&pin=1234", "/a.png?u=***&code=***&pin=***"},
        {"/a.png?k=qwhdkzmxnvbrtplsjfgy", "/a.png?k=***"},
        {"/a.png%3Ftoken%3Dabc", "/***"},
        {"/upload/s--Ab3dE9xQ--/a.jpg", "/upload/***/a.jpg"},
        {"/users/alice/a.png", "/users/***/a.png"},
        {"/user/id/42/a.png", "/user/id/***/a.png"},
        {"/user_42/a.png", "/***/a.png"},
        {"/img/user-4242.png", "/img/***"},
        {"/avatars/u42.png", "/avatars/***"},
        {"/users/42.css", "/users/***"},
        {"/img/ann@example.org.png", "/img/***"},
        {"/session/12345/a.png", "/session/***/a.png"},
        {"/get/token/abcdef/a.png", "/get/token/***/a.png"},
        {"/assets/123e4567-e89b-12d3-a456-426614174000/a.png", "/assets/***/a.png"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char masked[128];
        assert_text(private_mask_copy(mine_text_of(cases[i][0]), masked, sizeof masked),
                    cases[i][1]);
        assert_true(mine_url_is_private(mine_text_of(cases[i][0])));
    }
}

TEST(versions_fingerprints_and_words_are_not_private)
{
    static const char *const urls[] = {"",
                                       "/",
                                       "/app.css?v=3",
                                       "/a.css?ver=0123456789abcdef0123456789abcdef",
                                       "/a.js?id=0123456789abcdef0123",
                                       "/a.woff2?0123456789abcdef0123#iefix",
                                       "/assets/app-0123456789abcdef0123456789abcdef.css",
                                       "/_next/Xk3_9fQz7LmP2aVb8RtYw/a.js",
                                       "/img/0123456789abcdef0123.png",
                                       "/logo@2x.png",
                                       "/npm/vue@3.4/a.js",
                                       "/users/guide.html",
                                       "/find?keyword=a&design=b&author=c&code=US&token=",
                                       "/product/31893/tv-55ku6500-4k",
                                       "/2015/08/10/what-is-new-in-release-2016/",
                                       "/wiki/ThisIsAVeryLongPageName",
                                       "/shuttle/missions/sts-71/images/KSC-95EC-0423.gif",
                                       "/js/session.js",
                                       "/js/auth/oauth2-client.js",
                                       "/chunks/app/account/page-9b2f6c01d4e87a35.js",
                                       "/static/0123456789abcdef0123456789abcdef/logo.png",
                                       "/a.css?assetVersion=0123456789abcdef0123&cache_key=3",
                                       "/img/share/twitter-1200x630.png",
                                       "/icons/user-128.png",
                                       "/users/images/logo.png",
                                       "/users/settings/",
                                       "/users/*/posts",
                                       "/docs/auth/oauth2",
                                       "/account/2fa",
                                       "/find?order=asc&device=mobile&monkey=1&e=2",
                                       "/wiki/internationalization"};
    for (size_t i = 0; i < COUNT_OF(urls); i++) {
        char masked[128];
        assert_text(private_mask_copy(mine_text_of(urls[i]), masked, sizeof masked), urls[i]);
        assert_false(mine_url_is_private(mine_text_of(urls[i])));
    }
}

TEST(in_a_sentence_only_urls_are_masked)
{
    private_masker masker = private_mask_prose(TEXT("lru:key=1 misses /a?sid=9 and ?sig=8 often"));
    char shown[64] = "";
    for (mine_text piece; (piece = private_mask_next(&masker)).length;)
        strncat(shown, piece.data, piece.length);
    assert_string_equal(shown, "lru:key=1 misses /a?sid=*** and ?sig=*** often");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(dynamic_urls_are_programs_and_queries_to_pages),
        cmocka_unit_test(an_absolute_url_splits_into_host_path_and_query),
        cmocka_unit_test(the_type_comes_from_the_last_segments_extension),
        cmocka_unit_test(private_values_are_found_and_masked),
        cmocka_unit_test(versions_fingerprints_and_words_are_not_private),
        cmocka_unit_test(in_a_sentence_only_urls_are_masked),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
