#include "support.h"

#include "model/plsa/basis.h"

TEST(a_dependent_vector_becomes_zero_and_the_others_orthonormal)
{
    double values[] = {3, 4, 0, 6, 8, 0, 3, 4, 2};
    const double expected[] = {0.6, 0.8, 0, 0, 0, 0, 0, 0, 1};
    basis_orthonormalize(&(vector_basis){3, 3, values});
    for (size_t i = 0; i < 9; i++)
        assert_near(values[i], expected[i], 1e-12);
}

TEST(mixed_groups_are_turned_apart_and_made_positive)
{
    /* (0.6, 0.8, 0, 0) and (0, 0, -0.6, -0.8), turned by the angle whose cosine is 0.8. */
    double values[] = {0.48, 0.64, -0.36, -0.48, -0.36, -0.48, -0.48, -0.64};
    const double expected[] = {0.6, 0.8, 0, 0, 0, 0, 0.6, 0.8};
    basis_simplify(&(vector_basis){2, 4, values});
    for (size_t i = 0; i < 8; i++)
        assert_near(values[i], expected[i], 1e-12);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_dependent_vector_becomes_zero_and_the_others_orthonormal),
        cmocka_unit_test(mixed_groups_are_turned_apart_and_made_positive),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
