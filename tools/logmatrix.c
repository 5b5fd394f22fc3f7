#include <mine/matrix.h>

#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "shared/log_options.h"

typedef struct {
    log_settings log;
    mine_rows rows;
    const char *row_labels, *column_labels;
} matrix_settings;

/* Labels go where the user said, or beside a matrix that goes to a file, or nowhere. */
static bool open_labels(tool_state *tool, const char *path, const char *suffix,
                        mine_output **labels)
{
    const char *matrix = tool->output_path;
    char beside[PATH_MAX + 16];
    if (!path && matrix && strcmp(matrix, "-") != 0 && strncmp(matrix, "/dev/", 5) != 0) {
        snprintf(beside, sizeof beside, "%s.%s", matrix, suffix);
        path = beside;
    }
    *labels = path ? tool_open(tool, path) : NULL;
    if (*labels)
        mine_note(&tool->runtime, MINE_SUMMARY, "the labels of the %s go to %s", suffix, path);
    return *labels || !path;
}

static bool run(tool_state *tool, matrix_settings *settings)
{
    mine_output *output = tool_output(tool);
    mine_output *row_labels;
    mine_output *column_labels;
    if (!output || !open_labels(tool, settings->row_labels, "rows", &row_labels) ||
        !open_labels(tool, settings->column_labels, "columns", &column_labels))
        return false;

    mine_log *log = log_load(tool, &settings->log);
    mine_visits *visits = log ? log_visits(tool, &settings->log, log) : NULL;
    if (visits && row_labels)
        mine_matrix_write_row_labels(visits, log, settings->rows, row_labels);
    mine_log_free(log);

    mine_matrix *matrix = visits ? mine_matrix_new(visits, settings->rows, &tool->error) : NULL;
    if (matrix && column_labels)
        mine_matrix_write_column_labels(matrix, visits, column_labels);
    const bool ok = matrix && mine_matrix_write(matrix, output, &tool->error);
    mine_matrix_free(matrix);
    mine_visits_free(visits);
    return ok;
}

int main(int argc, char **argv)
{
    tool_state tool;
    matrix_settings settings = {.rows = MINE_ROWS_USERS};
    tool_start(&tool, "logmatrix", "[OPTION]... [LOG]...",
               "Count each user's views of each page, as a Matrix Market file.",
               "logmatrix -o views.mtx access.log");
    TOOL_OPTIONS(&tool, "Options",
                 OPTION_CHOICE("rows", 0, "users|sessions", &settings.rows,
                               "what a row stands for (default users)"),
                 OPTION_STRING("row-labels", 0, "FILE", &settings.row_labels,
                               "write the rows' labels here (default: the output's name + .rows)"),
                 OPTION_STRING("column-labels", 0, "FILE", &settings.column_labels,
                               "likewise for the pages (default: the output's name + .columns)"));
    log_offer_until(&tool, &settings.log);
    log_offer_cacheable(&tool, &settings.log);
    log_offer(&tool, &settings.log);
    return tool_finish(&tool, tool_parse(&tool, argc, argv) && run(&tool, &settings));
}
