/* cmocka, and the few helpers that the unit tests share. */
#ifndef TESTS_SUPPORT_H
#define TESTS_SUPPORT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include <mine/base.h>

#define TEST(name) static void name(void **state __attribute__((unused)))

/* Ends the test unless `condition` holds. Unlike cmocka's checks, the static analyzer sees that. */
#define REQUIRE(condition) ((condition) ? (void)0 : test_stop(#condition, "", __FILE__, __LINE__))
/* The same for a library call that is given `&error`, whose message is then shown. */
#define SUCCEEDS(call) ((call) ? (void)0 : test_stop(#call, error.message, __FILE__, __LINE__))

_Noreturn void test_stop(const char *condition, const char *detail, const char *file, int line);

void assert_text(mine_text text, const char *expected);
void assert_holds(const char *text, const char *part);
void assert_near(double value, double expected, double tolerance);

#endif
