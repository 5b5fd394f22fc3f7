#include "trace/sample.h"

#include "log/format/cells.h"
#include "log/format/numbers.h"
#include "trace/rows.h"

uint16_t sample_split(line_parser *parser, mine_text line, char separator, mine_text *cells)
{
    uint16_t count = 0;
    for (row_cursor row = cells_of(line, separator); !row.finished && count < COLUMN_LIMIT;) {
        const mine_text cell = cells_take(parser, &row);
        if (++count <= WIDTH_LIMIT)
            cells[count] = cell;
    }
    return count;
}

void sample_take(line_parser *parser, mine_text lines, const trace_columns *columns,
                 row_sample *sample)
{
    while (lines.length && sample->count < ROW_LIMIT) {
        const mine_text line = text_take(&lines, '\n');
        if (row_says_nothing(line))
            continue;
        if (sample_split(parser, line, columns->separator, sample->cells[sample->count]) ==
            columns->count)
            sample->count++;
        else
            sample->others++;
    }
}

int64_t sample_largest(const row_sample *sample, size_t column)
{
    size_t numbers = 0;
    uint64_t largest = 0;
    for (size_t i = 0; i < sample->count; i++) {
        const mine_text cell = sample->cells[i][column];
        uint64_t value;
        if (read_number(cell, &value) || (count_digits(cell) && number_read_count(cell, &value))) {
            numbers++;
            largest = MAX(largest, value);
        }
    }
    return 2 * numbers >= MAX(sample->count, 1) ? (int64_t)MIN(largest, INT64_MAX) : -1;
}

agreement sample_agreement(const row_sample *sample, size_t id, size_t size)
{
    agreement found = {0};
    for (size_t i = 0; i < sample->count; i++) {
        size_t earlier = i;
        while (earlier > 0 && !text_equal(sample->cells[earlier - 1][id], sample->cells[i][id]))
            earlier--;
        found.repeats += earlier > 0;
        found.conflicts +=
            earlier > 0 && !text_equal(sample->cells[earlier - 1][size], sample->cells[i][size]);
    }
    return found;
}

int sample_likelihood(const row_sample *sample, size_t id, size_t size)
{
    const agreement found = sample_agreement(sample, id, size);
    if (id == size || sample_largest(sample, size) < 0 || 2 * found.conflicts > found.repeats)
        return 0;
    return 1 + (found.repeats > 0) + 2 * (found.repeats + 1 < sample->count) +
           4 * (sample_largest(sample, size) > FLAG_LIMIT);
}
