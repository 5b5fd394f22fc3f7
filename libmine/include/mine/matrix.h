/* The user-page matrix, and its Matrix Market form. */
#ifndef MINE_MATRIX_H
#define MINE_MATRIX_H

#include <mine/session.h>

MINE_BEGIN_DECLS

typedef struct {
    /* By row: the columns that are not zero, ascending, with their counts as weights. */
    mine_lists rows;
    uint32_t column_count;
    uint32_t *column_object;     /* By column: the page's id in the visits, or among the labels. */
    const mine_cluster *cluster; /* If not NULL, other ranks have the other rows. */
} mine_matrix;

typedef enum {
    MINE_ROWS_USERS,
    MINE_ROWS_SESSIONS
} mine_rows;

/* Row i is user or session i of the visits. */
MINE_API mine_matrix *mine_matrix_new(const mine_visits *visits, mine_rows rows, mine_error *error);
MINE_API void mine_matrix_free(mine_matrix *matrix);

MINE_API bool mine_matrix_write(const mine_matrix *matrix, mine_output *output, mine_error *error);
/* One label a line, in order. */
MINE_API void mine_matrix_write_row_labels(const mine_visits *visits, const mine_log *log,
                                           mine_rows rows, mine_output *output);
MINE_API void mine_matrix_write_column_labels(const mine_matrix *matrix, const mine_visits *visits,
                                              mine_output *output);

/* True if an input that starts so is a Matrix Market file. */
MINE_API bool mine_matrix_detect(mine_text start);
/* Reads counts that are not negative. Repeated entries add up, and rows may be empty. */
MINE_API mine_matrix *mine_matrix_read(mine_input *input, mine_error *error);
/* The same, but each rank keeps the entries of only some rows. It borrows the cluster. */
MINE_API mine_matrix *mine_matrix_read_share(mine_input *input, const mine_cluster *cluster,
                                             mine_error *error);
/* Reads the object names of a matrix's columns. With a NULL `input` they are "1", "2" and so on. */
MINE_API mine_strings *mine_matrix_read_labels(const mine_matrix *matrix, mine_input *input,
                                               mine_error *error);

MINE_END_DECLS

#endif
