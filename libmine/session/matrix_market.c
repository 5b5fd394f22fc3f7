/* The Matrix Market exchange format (Boisvert, Pozo and Remington, 1996), and label files. */
#include <mine/matrix.h>

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "base/blame.h"
#include "base/text.h"
#include "log/scratch.h"
#include "log/url.h"
#include "session/lists.h"

#define BANNER "%%MatrixMarket"
#define ROW_LIMIT 200000000
#define COLUMN_LIMIT 20000000
#define LARGEST_COUNT 1e15

bool mine_matrix_write(const mine_matrix *matrix, mine_output *output, mine_error *error)
{
    const mine_lists *rows = &matrix->rows;
    const uint32_t entries = rows->start[rows->count];
    bool whole = true;
    for (uint32_t i = 0; i < entries; i++)
        whole &= rows->weight[i] == floorf(rows->weight[i]);
    mine_writef(output, "%s matrix coordinate %s general\n%u %u %u\n", BANNER,
                whole ? "integer" : "real", rows->count, matrix->column_count, entries);
    for (uint32_t row = 0; row < rows->count; row++) {
        for (uint32_t i = rows->start[row]; i < rows->start[row + 1]; i++) {
            mine_write_count(output, row + 1);
            mine_write_char(output, ' ');
            mine_write_count(output, rows->item[i] + 1);
            mine_write_char(output, ' ');
            if (whole)
                mine_write_count(output, (uint64_t)rows->weight[i]);
            else
                mine_writef(output, "%.9g", rows->weight[i]);
            mine_write_char(output, '\n');
        }
    }
    return mine_output_check(output, error);
}

void mine_matrix_write_row_labels(const mine_visits *visits, const mine_log *log, mine_rows rows,
                                  mine_output *output)
{
    const bool by_user = rows == MINE_ROWS_USERS;
    for (uint32_t row = 0; row < (by_user ? visits->user_count : visits->session_count); row++) {
        const uint32_t user = by_user ? row : visits->session_user[row];
        const mine_text client = mine_strings_get(log->clients, visits->user_client[user]);
        mine_write(output, client.length ? client : TEXT("-"));
        if (!by_user)
            mine_writef(output, "\t%u", visits->session_number[row] + 1);
        mine_write_char(output, '\n');
    }
}

void mine_matrix_write_column_labels(const mine_matrix *matrix, const mine_visits *visits,
                                     mine_output *output)
{
    for (uint32_t column = 0; column < matrix->column_count; column++) {
        mine_write(output, mine_strings_get(visits->objects, matrix->column_object[column]));
        mine_write_char(output, '\n');
    }
}

bool mine_matrix_detect(mine_text start)
{
    start = text_from(start, text_starts(start, "\xef\xbb\xbf") ? 3 : 0);
    return text_equal_nocase(text_head(start, strlen(BANNER)), TEXT(BANNER));
}

typedef struct {
    const mine_cluster *cluster;
    bool dense, pattern, symmetric;
    bool sized; /* The line of sizes has been read. */
    uint64_t row_count, column_count, promised, seen;
    uint32_t next_row, next_column; /* Of a dense matrix, which runs down its columns. */
    id_array rows;
    ARRAY(list_entry) entries;
} matrix_parser;

static mine_text take_word(mine_text *rest)
{
    *rest = text_trim(*rest);
    const mine_text word = text_head(*rest, MIN(text_find(*rest, ' '), text_find(*rest, '\t')));
    *rest = text_from(*rest, word.length);
    return word;
}

static bool expect_end(mine_text rest, const char *fields, mine_error *error)
{
    char shown[48];
    text_copy_printable(text_trim(rest), shown, sizeof shown);
    return !shown[0] ||
           MINE_FAIL(error, MINE_BAD_INPUT, "expected only %s, but '%s' follows", fields, shown);
}

static bool parse_banner(matrix_parser *parser, mine_text line, mine_error *error)
{
    const bool matrix =
        mine_matrix_detect(take_word(&line)) && text_equal_nocase(take_word(&line), TEXT("matrix"));
    const mine_text layout = take_word(&line);
    const mine_text field = take_word(&line);
    const mine_text symmetry = take_word(&line);
    parser->dense = text_equal_nocase(layout, TEXT("array"));
    parser->pattern = text_equal_nocase(field, TEXT("pattern"));
    parser->symmetric = text_equal_nocase(symmetry, TEXT("symmetric"));
    if (parser->dense && parser->pattern)
        return MINE_FAIL(
            error, MINE_BAD_INPUT,
            "an array lists every value, so it cannot be a pattern: only a coordinate matrix can");
    if (!expect_end(line, "the object, format, field and symmetry", error))
        return false;
    return (matrix && (parser->dense || text_equal_nocase(layout, TEXT("coordinate"))) &&
            (parser->pattern || text_ends_nocase(field, "integer") ||
             text_equal_nocase(field, TEXT("real"))) &&
            (parser->symmetric || text_equal_nocase(symmetry, TEXT("general")))) ||
           MINE_FAIL(error, MINE_BAD_INPUT,
                     "not a general or symmetric Matrix Market matrix of real or whole counts");
}

static bool parse_sizes(matrix_parser *parser, mine_text line, mine_error *error)
{
    if (!mine_parse_count(take_word(&line), &parser->row_count, error) ||
        !mine_parse_count(take_word(&line), &parser->column_count, error) ||
        (!parser->dense && !mine_parse_count(take_word(&line), &parser->promised, error)) ||
        !expect_end(line, parser->dense ? "rows and columns" : "rows, columns and entries", error))
        return false;
    if (parser->row_count > ROW_LIMIT || parser->column_count > COLUMN_LIMIT)
        return MINE_FAIL(error, MINE_BAD_INPUT, "the matrix is over the limit of %d by %d",
                         ROW_LIMIT, COLUMN_LIMIT);
    if (parser->symmetric && parser->row_count != parser->column_count)
        return MINE_FAIL(error, MINE_BAD_INPUT, "a symmetric matrix must be square");
    if (parser->dense)
        parser->promised = parser->symmetric ? parser->row_count * (parser->row_count + 1) / 2
                                             : parser->row_count * parser->column_count;
    parser->sized = true;
    return parser->promised < INT32_MAX ||
           MINE_FAIL(error, MINE_BAD_INPUT, "over the limit of %d entries", INT32_MAX - 1);
}

static bool add_entry(matrix_parser *parser, uint64_t row, uint64_t column, double count,
                      mine_error *error)
{
    if (parser->cluster && row % parser->cluster->size != parser->cluster->rank)
        return true;
    return ARRAY_PUSH(&parser->rows, (uint32_t)row, error) &&
           ARRAY_PUSH(&parser->entries, ((list_entry){(uint32_t)column, (float)count}), error);
}

static bool parse_entry(matrix_parser *parser, mine_text line, mine_error *error)
{
    if (parser->seen++ == parser->promised)
        return MINE_FAIL(error, MINE_BAD_INPUT, "more than the %" PRIu64 " entries promised",
                         parser->promised);
    uint64_t row = parser->next_row + 1;
    uint64_t column = parser->next_column + 1;
    if (parser->dense && ++parser->next_row == parser->row_count) {
        parser->next_column++;
        parser->next_row = parser->symmetric ? parser->next_column : 0;
    }
    double count = 1;
    if ((!parser->dense && (!mine_parse_count(take_word(&line), &row, error) ||
                            !mine_parse_count(take_word(&line), &column, error))) ||
        (!parser->pattern && !mine_parse_real(take_word(&line), &count, error)) ||
        !expect_end(line,
                    parser->dense     ? "one value"
                    : parser->pattern ? "a row and a column"
                                      : "a row, a column and a value",
                    error))
        return false;
    if (row - 1 >= parser->row_count || column - 1 >= parser->column_count)
        return MINE_FAIL(error, MINE_BAD_INPUT,
                         "row %" PRIu64 ", column %" PRIu64 " is outside the matrix", row, column);
    if (count < 0 || count > LARGEST_COUNT)
        return MINE_FAIL(error, MINE_BAD_INPUT, "%g is not a count", count);
    return (float)count == 0 || (add_entry(parser, row - 1, column - 1, count, error) &&
                                 (!parser->symmetric || row == column ||
                                  add_entry(parser, column - 1, row - 1, count, error)));
}

static bool blame_input(const mine_input *input, mine_error *error)
{
    if (error->status == MINE_BAD_USAGE)
        error->status = MINE_BAD_INPUT;
    return blame_line(mine_input_name(input), mine_input_line_number(input), error);
}

static bool parse_lines(matrix_parser *parser, mine_input *input, mine_error *error)
{
    mine_text line;
    mine_step step;
    for (bool first = true; (step = mine_input_line(input, &line, error)) == MINE_RECORD;
         first = false) {
        line = text_trim(line);
        if (!first && (line.length == 0 || line.data[0] == '%'))
            continue;
        if (!(first           ? parse_banner(parser, line, error)
              : parser->sized ? parse_entry(parser, line, error)
                              : parse_sizes(parser, line, error)))
            return blame_input(input, error);
    }
    return step == MINE_END &&
           ((parser->sized && parser->seen == parser->promised) ||
            MINE_FAIL(error, MINE_BAD_INPUT, "%s: the matrix is cut off after %" PRIu64 " entries",
                      mine_input_name(input), parser->seen));
}

static bool build_rows(const matrix_parser *parser, mine_lists *rows, mine_error *error)
{
    mine_lists by_row = {0};
    list_builder built = {0};
    uint32_t *place = NEW(uint32_t, parser->column_count, error); /* In the open list, if there. */
    bool ok = place && lists_group(&by_row, parser->rows.items, (uint32_t)parser->rows.count,
                                   (uint32_t)parser->row_count, error);
    for (uint32_t row = 0; ok && row < by_row.count; row++) {
        for (uint32_t i = by_row.start[row]; ok && i < by_row.start[row + 1]; i++) {
            const list_entry entry = parser->entries.items[by_row.item[i]];
            uint32_t *at = &place[entry.item];
            if (*at < built.open.count && built.open.items[*at].item == entry.item) {
                built.open.items[*at].weight += entry.weight;
            } else {
                *at = (uint32_t)built.open.count;
                ok = list_add(&built, entry.item, entry.weight, error);
            }
        }
        ok = ok && list_close(&built, LIST_BY_ITEM, error);
    }
    free(place);
    mine_lists_clear(&by_row);
    return lists_finish(&built, ok, rows, error);
}

mine_matrix *mine_matrix_read(mine_input *input, mine_error *error)
{
    return mine_matrix_read_share(input, NULL, error);
}

mine_matrix *mine_matrix_read_share(mine_input *input, const mine_cluster *cluster,
                                    mine_error *error)
{
    matrix_parser parser = {.cluster = cluster};
    mine_matrix *matrix = NEW(mine_matrix, 1, error);
    const bool ok = matrix && parse_lines(&parser, input, error) &&
                    build_rows(&parser, &matrix->rows, error) &&
                    RESIZE(matrix->column_object, parser.column_count, error);
    free(parser.rows.items);
    free(parser.entries.items);
    if (!ok) {
        mine_matrix_free(matrix);
        return NULL;
    }
    matrix->cluster = cluster;
    matrix->column_count = (uint32_t)parser.column_count;
    for (uint32_t column = 0; column < matrix->column_count; column++)
        matrix->column_object[column] = column;
    return matrix;
}

static bool add_label(mine_strings *labels, mine_text label, mine_error *error)
{
    if (!name_is_valid(label))
        return MINE_FAIL(error, MINE_BAD_INPUT, "the label is empty or holds control bytes");
    /* It must name what a log's reader would, and be as safe in a table. */
    text_scratch scratch = {0};
    mine_text url = label;
    const mine_text first = scratch_printable(&scratch, text_take(&url, '\t'));
    label = text_find(label, '\t') < label.length
                ? scratch_join(&scratch, first, '\t', scratch_printable(&scratch, url))
                : first;
    const bool ok = scratch.failed ? MINE_FAIL(error, MINE_NO_MEMORY, "out of memory")
                    : mine_strings_find(labels, label) != MINE_NONE
                        ? MINE_FAIL(error, MINE_BAD_INPUT, "the label is given twice")
                        : mine_strings_add(labels, label, error) != MINE_NONE;
    scratch_clear(&scratch);
    return ok;
}

static bool read_labels(mine_strings *labels, uint32_t wanted, mine_input *input, mine_error *error)
{
    mine_text line;
    mine_step step;
    while ((step = mine_input_line(input, &line, error)) == MINE_RECORD)
        if ((line.length || mine_strings_count(labels) < wanted) && !add_label(labels, line, error))
            return blame_input(input, error);
    return step == MINE_END &&
           (mine_strings_count(labels) == wanted ||
            MINE_FAIL(error, MINE_BAD_INPUT, "%s: %u labels for a matrix of %u columns",
                      mine_input_name(input), mine_strings_count(labels), wanted));
}

mine_strings *mine_matrix_read_labels(const mine_matrix *matrix, mine_input *input,
                                      mine_error *error)
{
    mine_strings *labels = mine_strings_new(error);
    bool ok = labels && (!input || read_labels(labels, matrix->column_count, input, error));
    for (uint32_t column = 0; ok && !input && column < matrix->column_count; column++) {
        char number[16];
        snprintf(number, sizeof number, "%u", column + 1);
        ok = add_label(labels, mine_text_of(number), error);
    }
    if (ok)
        return labels;
    mine_strings_free(labels);
    return NULL;
}
