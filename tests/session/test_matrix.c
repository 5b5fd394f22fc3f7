#include "support.h"

#include <mine/matrix.h>

#define BANNER "%%MatrixMarket matrix "

static mine_matrix *read_text(const char *text, mine_error *error)
{
    mine_input *input = mine_input_open_memory("m.mtx", mine_text_of(text), error);
    REQUIRE(input);
    mine_matrix *matrix = mine_matrix_read(input, error);
    mine_input_close(input);
    return matrix;
}

static void assert_reads_as(const char *text, const float expected[2][2])
{
    mine_error error;
    mine_matrix *matrix = read_text(text, &error);
    SUCCEEDS(matrix);
    REQUIRE(matrix->rows.count == 2 && matrix->column_count == 2);
    float cells[2][2] = {0};
    for (uint32_t row = 0; row < 2; row++)
        for (uint32_t i = matrix->rows.start[row]; i < matrix->rows.start[row + 1]; i++)
            cells[row][matrix->rows.item[i]] = matrix->rows.weight[i];
    assert_memory_equal(cells, expected, sizeof cells);
    mine_matrix_free(matrix);
}

TEST(each_layout_gives_its_cells)
{
    assert_reads_as(BANNER "coordinate real general\n% note\n2 2 3\n2 1 1.5 \r\n2 1 2\n1 2 4\n",
                    (const float[2][2]){{0, 4}, {3.5F, 0}});
    assert_reads_as(BANNER "coordinate pattern symmetric\n2 2 2\n2 1\n2 2\n",
                    (const float[2][2]){{0, 1}, {1, 1}});
    assert_reads_as(BANNER "array integer general\n2 2\n1\n2\n0\n4\n",
                    (const float[2][2]){{1, 0}, {2, 4}});
    assert_reads_as(BANNER "array real symmetric\n2 2\n1\n2\n3\n",
                    (const float[2][2]){{1, 2}, {2, 3}});
}

TEST(a_fault_is_refused_with_its_line)
{
    static const char *const cases[][2] = {
        {BANNER "array pattern general\n1 1\n1\n", "m.mtx:1: an array"},
        {BANNER "array real general more\n1 1\n1\n", "m.mtx:1: expected only"},
        {BANNER "coordinate complex general\n1 1 1\n1 1 1 1\n", "m.mtx:1: not a"},
        {BANNER "array real general\n1 1 1\n1\n", "m.mtx:2: expected only rows and columns"},
        {BANNER "coordinate real general\n1 1 1 9\n1 1 1\n", "m.mtx:2: expected only"},
        {BANNER "coordinate real general\n1 1 1\n1 1 1 7\n", "m.mtx:3: expected only a row, a"},
        {BANNER "coordinate pattern general\n1 1 1\n1 1 7\n", "a column, but '7' follows"},
        {BANNER "array real general\n2 1\n1 2\n3\n", "m.mtx:3: expected only one value"},
        {BANNER "coordinate real general\n1 1 1\n1 2 1\n", "m.mtx:3: row 1, column 2 is outside"},
        {BANNER "coordinate real general\n1 1 1\n1 1 -1\n", "m.mtx:3: "},
        {BANNER "coordinate real general\n1 1 2\n1 1 1\n", "cut off after 1"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        mine_error error;
        assert_null(read_text(cases[i][0], &error));
        assert_int_equal(error.status, MINE_BAD_INPUT);
        assert_holds(error.message, cases[i][1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_layout_gives_its_cells),
        cmocka_unit_test(a_fault_is_refused_with_its_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
