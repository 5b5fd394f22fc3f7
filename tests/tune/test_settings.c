#include "support.h"

#include <mine/tune.h>

static mine_server_settings parsed(const char *text)
{
    mine_server_settings settings;
    mine_error error;
    SUCCEEDS(mine_server_parse(mine_text_of(text), &settings, &error));
    return settings;
}

TEST(settings_are_read_as_people_type_them)
{
    const mine_server_settings nginx = parsed("nginx:inactive=1.5h:max_object=2K");
    assert_int_equal(nginx.server, MINE_NGINX);
    assert_int_equal(nginx.inactive, 5400 * MINE_SECOND);
    assert_int_equal(nginx.max_object, 2048);
    assert_int_equal(nginx.min_uses, 1);
    assert_int_equal(parsed("varnish").nuke_limit, 50);
    assert_int_equal(parsed("squid:policy=lfuda").policy, MINE_SQUID_LFUDA);
}

TEST(the_text_of_settings_reads_back_the_same)
{
    const char *const texts[] = {"nginx", "nginx:inactive=30d:min_uses=3:max_object=11999",
                                 "varnish:nuke_limit=1000:lru_interval=0s:admit=2000",
                                 "squid:policy=gdsf"};
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) {
        const mine_server_settings settings = parsed(texts[i]);
        assert_string_equal(mine_server_format(&settings).text, texts[i]);
    }
    const mine_server_settings odd = parsed("nginx:inactive=3601");
    assert_int_equal(parsed(mine_server_format(&odd).text).inactive, 3601 * MINE_SECOND);
}

TEST(what_is_no_setting_of_the_server_is_refused)
{
    const char *const texts[] = {"lru", "", "nginx:nuke_limit=3", "squid:policy=arc",
                                 "nginx:inactive=soon"};
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) {
        mine_server_settings settings;
        mine_error error;
        assert_false(mine_server_parse(mine_text_of(texts[i]), &settings, &error));
        assert_int_equal(error.status, MINE_BAD_USAGE);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(settings_are_read_as_people_type_them),
        cmocka_unit_test(the_text_of_settings_reads_back_the_same),
        cmocka_unit_test(what_is_no_setting_of_the_server_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
