/* Counts the user-page matrix. */
#include <mine/matrix.h>

#include "session/lists.h"
#include "session/visits.h"

void mine_matrix_free(mine_matrix *matrix)
{
    if (!matrix)
        return;
    mine_lists_clear(&matrix->rows);
    free(matrix->column_object);
    free(matrix);
}

/* Returns each object's column: pages get one, in the order of their ids. */
static uint32_t *choose_columns(mine_matrix *matrix, const mine_visits *visits, mine_error *error)
{
    const uint32_t object_count = mine_strings_count(visits->objects);
    uint32_t *column = new_ids(object_count, error);
    matrix->column_object = NEW(uint32_t, object_count, error);
    double *views = column && matrix->column_object ? visits_count_views(visits, error) : NULL;
    if (!views) {
        free(column);
        return NULL;
    }
    for (uint32_t object = 0; object < object_count; object++) {
        if (views[object] > 0) {
            matrix->column_object[matrix->column_count] = object;
            column[object] = matrix->column_count++;
        }
    }
    free(views);
    return column;
}

static bool add_row(list_builder *rows, id_tally *tally, const mine_visits *visits,
                    const uint32_t *column, const uint32_t *sessions, uint32_t session_count,
                    mine_error *error)
{
    tally_reset(tally);
    for (uint32_t s = 0; s < session_count; s++)
        for (uint32_t view = visits->session_start[sessions[s]];
             view < visits->session_start[sessions[s] + 1]; view++)
            tally_add(tally, column[visits->view_page[view]]);
    for (uint32_t i = 0; i < tally->seen_count; i++)
        if (!list_add(rows, tally->seen[i], (float)tally->count[tally->seen[i]], error))
            return false;
    return list_close(rows, LIST_BY_ITEM, error);
}

mine_matrix *mine_matrix_new(const mine_visits *visits, mine_rows rows, mine_error *error)
{
    mine_matrix *matrix = NEW(mine_matrix, 1, error);
    if (!matrix)
        return NULL;
    matrix->cluster = visits->cluster;
    const bool by_user = rows == MINE_ROWS_USERS;
    uint32_t *column = choose_columns(matrix, visits, error);
    mine_lists sessions = {0};
    list_builder built = {0};
    id_tally tally;
    bool ok = tally_init(&tally, matrix->column_count, error) && column &&
              (!by_user || lists_group(&sessions, visits->session_user, visits->session_count,
                                       visits->user_count, error));
    for (uint32_t row = 0; ok && row < (by_user ? visits->user_count : visits->session_count);
         row++)
        ok = add_row(&built, &tally, visits, column, by_user ? list_items(&sessions, row) : &row,
                     by_user ? list_length(&sessions, row) : 1, error);
    tally_clear(&tally);
    mine_lists_clear(&sessions);
    free(column);
    if (lists_finish(&built, ok, &matrix->rows, error))
        return matrix;
    mine_matrix_free(matrix);
    return NULL;
}
