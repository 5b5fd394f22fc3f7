#include "support.h"

#include <math.h>
#include <string.h>

void test_stop(const char *condition, const char *detail, const char *file, int line)
{
    print_error("failed: %s %s\n", condition, detail);
    _fail(file, line);
    abort();
}

void assert_text(mine_text text, const char *expected)
{
    if (text.length != strlen(expected) ||
        (text.length && memcmp(text.data, expected, text.length) != 0))
        fail_msg("'%.*s' is not '%s'", MINE_TEXT_ARGS(text), expected);
}

void assert_holds(const char *text, const char *part)
{
    if (!strstr(text, part))
        fail_msg("'%s' does not hold '%s'", text, part);
}

void assert_near(double value, double expected, double tolerance)
{
    if (!(fabs(value - expected) <= tolerance))
        fail_msg("%.12g is not within %g of %.12g", value, tolerance, expected);
}
