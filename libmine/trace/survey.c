#include "trace/survey.h"

#include <stdio.h>

#include "log/format/numbers.h"
#include "log/format/values.h"
#include "trace/rows.h"
#include "trace/sample.h"

#define TITLE_LIMIT 30
#define TWITTER_COUNT 7
#define EARLIEST_UNIX_TIME 500000000

#define REMARK(survey, ...) snprintf((survey)->remark, REMARK_SIZE, __VA_ARGS__)

/* Ends the remark with the option that names the likeliest columns. */
static void suggest(const row_sample *sample, table_survey *survey, const char *doubt)
{
    const size_t width = MIN(survey->columns.count, WIDTH_LIMIT);
    size_t best_id = 2;
    size_t best_size = 3;
    int best = 0;
    for (size_t id = 2; id <= width; id++) {
        for (size_t size = 2; size <= width; size++) {
            const int likely = sample_likelihood(sample, id, size);
            best_id = likely > best ? id : best_id;
            best_size = likely > best ? size : best_size;
            best = MAX(best, likely);
        }
    }
    REMARK(survey, "%s; number them with an option such as --log-format time=1,id=%zu,size=%zu",
           doubt, best_id, best_size);
}

/* seconds, key, key size, value size, client, operation, time to live */
static bool is_twitter(const row_sample *sample, const trace_columns *columns)
{
    return columns->count >= TWITTER_COUNT && sample_largest(sample, 3) >= 0 &&
           sample_largest(sample, 4) >= 0 &&
           value_is_one_of(sample->cells[0][6], TEXT("get gets set add replace cas append prepend "
                                                     "delete incr decr"));
}

/* LRB's traces add features, after blanks. Elsewhere only a lone column of numbers is clear. */
static bool has_mere_extras(const row_sample *sample, const trace_columns *columns)
{
    bool other_numbers = sample_largest(sample, 2) >= 0;
    bool other_sizes = false;
    for (size_t column = 4; column <= MIN(columns->count, WIDTH_LIMIT); column++) {
        other_numbers |= sample_largest(sample, column) >= 0;
        other_sizes |= sample_largest(sample, column) > FLAG_LIMIT;
    }
    if (sample_likelihood(sample, 2, 3) == 0 ||
        (other_sizes && sample_largest(sample, 3) <= FLAG_LIMIT))
        return false;
    return columns->separator == ' ' || !other_numbers;
}

static bool place_chosen(table_survey *survey)
{
    trace_columns *columns = &survey->columns;
    for (column_role role = 0; role < ROLE_COUNT; role++) {
        const mine_text chosen = survey->choice.of[role];
        uint64_t place = 0;
        if (chosen.length &&
            (!read_number(chosen, &place) || place < 1 || place > columns->count)) {
            REMARK(survey,
                   "--log-format: '%.*s' is not the name or number of one of its %d columns",
                   MINE_TEXT_ARGS(text_head(chosen, 40)), columns->count);
            return false;
        }
        columns->place[role] = (uint16_t)place;
    }
    if (!survey->choice.of[ROLE_TIME].length && columns->place[ROLE_ID] != 1 &&
        columns->place[ROLE_SIZE] != 1)
        columns->place[ROLE_TIME] = 1;
    /* Of three columns, the one that is left over needs no naming. */
    for (column_role role = ROLE_ID; role <= ROLE_SIZE && columns->count == 3; role++) {
        const int left =
            6 - columns->place[ROLE_TIME] - columns->place[ROLE_ID] - columns->place[ROLE_SIZE];
        if (!columns->place[role] && columns->place[ROLE_TIME] && left <= 3 && left > 0)
            columns->place[role] = (uint16_t)left;
    }
    if (!columns->place[ROLE_ID])
        REMARK(survey, "--log-format must also number the id, as in time=1,id=2,size=3");
    return columns->place[ROLE_ID] != 0;
}

static bool has_url(const row_sample *sample)
{
    for (size_t column = 1; column <= WIDTH_LIMIT; column++)
        if (text_holds(sample->cells[0][column], '/'))
            return true;
    return false;
}

/* Whether the column holds numbers that never fall, from `least` on. */
static bool never_falls(const row_sample *sample, size_t column, uint64_t least)
{
    for (size_t i = 0; i < sample->count; i++) {
        uint64_t number;
        mine_text cell = sample->cells[i][column];
        if (!take_number(&cell, &number) || number < least)
            return false;
        least = number;
    }
    return true;
}

static void settle_by_rows(const row_sample *sample, bool has_unknown_header, table_survey *survey)
{
    trace_columns *columns = &survey->columns;
    const column_choice *choice = &survey->choice;
    survey->resembles_trace = (columns->count == 3 && !has_unknown_header) ||
                              (sample->count > sample->others && !has_url(sample));
    columns->ticks = choice->ticks;
    if (choice->of[ROLE_ID].length || choice->of[ROLE_SIZE].length) {
        survey->is_settled = place_chosen(survey);
        return;
    }
    for (column_role role = ROLE_TIME; role <= ROLE_SIZE; role++)
        columns->place[role] = (uint16_t)(role + 1);
    if (has_unknown_header) {
        suggest(sample, survey, "the header does not name a time, an id and a size");
    } else if (is_twitter(sample, columns)) {
        columns->place[ROLE_KEY_SIZE] = 4;
        survey->is_settled = survey->resembles_trace = true;
        columns->id_has_commas = columns->separator == ',';
        REMARK(survey, "read as Twitter's trace: every operation is a request, of key and value");
    } else if (columns->count == 3 && sample_largest(sample, 3) >= 0) {
        const agreement swapped = sample_agreement(sample, 3, 2);
        survey->is_settled = true;
        survey->is_doubtful =
            sample_agreement(sample, 2, 3).conflicts > 1 && sample_likelihood(sample, 2, 3) == 0 &&
            sample_likelihood(sample, 3, 2) && swapped.repeats && !swapped.conflicts;
        if (survey->is_doubtful)
            suggest(sample, survey, "its columns are read as time, id and size, but look swapped");
        if (!never_falls(sample, 1, 0) && never_falls(sample, 2, EARLIEST_UNIX_TIME) &&
            sample_agreement(sample, 1, 3).repeats && !sample_agreement(sample, 1, 3).conflicts) {
            survey->is_doubtful = true;
            REMARK(survey, "its columns are read as time, id and size, but the second looks like "
                           "the time; if so, give --log-format time=2,id=1,size=3");
        }
    } else if (columns->count > 3 && has_mere_extras(sample, columns)) {
        survey->is_settled = true;
        REMARK(survey, "the first three of its %d columns are read as time, id and size",
               columns->count);
    } else {
        suggest(sample, survey,
                "it has no header, and which columns hold time, id and size is not clear");
    }
}

/* A row starts with its time, unless the user says otherwise, and has a number elsewhere too. */
static bool read_shape(line_parser *parser, const column_choice *choice, mine_text line,
                       trace_columns *columns)
{
    for (const char *separator = TRACE_SEPARATORS; *separator; separator++) {
        mine_text cells[WIDTH_LIMIT + 1] = {{0}};
        const uint16_t count = sample_split(parser, line, *separator, cells);
        uint64_t number = 0;
        mine_time time;
        size_t numbers = 0;
        for (size_t i = 2; i <= WIDTH_LIMIT; i++)
            numbers += count_digits(cells[i]) &&
                       (read_number(cells[i], &number) || number_read_count(cells[i], &number));
        const bool timed =
            count_digits(cells[1]) && rows_read_time(parser, cells[1], &(uint64_t){0}, &time);
        if (choice->is_for_trace ? count >= 2 && (timed || numbers)
                                 : count >= 3 && timed && numbers) {
            *columns = (trace_columns){.separator = *separator, .count = count};
            return true;
        }
    }
    return false;
}

/* Single words, of which some repeat or all hold a digit. */
static void settle_list(line_parser *parser, mine_text lines, row_sample *sample,
                        table_survey *survey)
{
    survey->columns = (trace_columns){.separator = ' ', .count = 1, .place[ROLE_ID] = 1};
    sample_take(parser, lines, &survey->columns, sample);
    size_t with_digits = 0;
    for (size_t i = 0; i < sample->count; i++) {
        const mine_text id = sample->cells[i][1];
        bool has_digit = false;
        for (size_t k = 0; k < id.length; k++) {
            has_digit |= is_digit(id.data[k]);
            sample->others += is_control(id.data[k]) || text_holds(TEXT(",;|\"{["), id.data[k]);
        }
        with_digits += has_digit;
    }
    survey->is_settled = sample->count > 10 * sample->others;
    survey->resembles_trace =
        survey->is_settled && sample->count > 1 &&
        (with_digits + 1 >= MAX(sample->count, 3) || with_digits == sample->count ||
         sample_agreement(sample, 1, 1).repeats);
    if (!survey->is_settled)
        REMARK(survey, "no line reads as a time, an id and a size; see mine-logs(5)");
    else if (value_is_one_of(sample->cells[0][1], TEXT("id key object object_id obj_id")))
        survey->header_length = (size_t)(text_take(&lines, '\n').length);
}

static void remark_on_gaps(table_survey *survey, mine_text header)
{
    const uint16_t *place = survey->columns.place;
    char shown[128];
    text_copy_printable(header, shown, sizeof shown);
    if (place[ROLE_TIME] && place[ROLE_SIZE])
        return;
    survey->is_doubtful = header.length > 0;
    const int used =
        REMARK(survey, "%s%s%s",
               place[ROLE_TIME] ? "" : "it has no times, so requests come a second apart",
               place[ROLE_TIME] || place[ROLE_SIZE] ? "" : "; ",
               place[ROLE_SIZE] ? "" : "it has no sizes, so each object counts as one byte");
    if (header.length)
        snprintf(survey->remark + used, REMARK_SIZE - (size_t)used,
                 ". --log-format %s=NAME names that column among: %s",
                 place[ROLE_TIME] ? "size" : "time", shown);
}

/* A database's export starts with a row number, which it calls id. */
static void doubt_row_numbers(const row_sample *sample, table_survey *survey)
{
    const uint16_t *place = survey->columns.place;
    if (place[ROLE_ID] != 1 || !place[ROLE_SIZE] || place[ROLE_SIZE] > WIDTH_LIMIT ||
        survey->choice.of[ROLE_ID].length || !never_falls(sample, 1, 0) ||
        sample_agreement(sample, 1, 1).repeats)
        return;
    for (size_t id = 2; id <= MIN(survey->columns.count, WIDTH_LIMIT); id++) {
        const agreement found = sample_agreement(sample, id, place[ROLE_SIZE]);
        if (id != place[ROLE_TIME] && id != place[ROLE_SIZE] && found.repeats && !found.conflicts) {
            survey->is_doubtful = true;
            REMARK(survey,
                   "its ids look like row numbers; if column %zu names the object, give "
                   "--log-format id=%zu",
                   id, id);
            return;
        }
    }
}

static void settle_by_header(line_parser *parser, header_kind kind, mine_text rows,
                             row_sample *sample, table_survey *survey)
{
    const size_t id = survey->columns.place[ROLE_ID];
    sample_take(parser, rows, &survey->columns, sample);
    survey->is_settled = true;
    doubt_row_numbers(sample, survey);
    survey->resembles_trace =
        kind == HEADER_OF_TRACE || (id <= WIDTH_LIMIT && sample_agreement(sample, id, id).repeats);
}

/* A comment may be prose, so it is a header only if the first row fits it. */
static bool fits_first_row(line_parser *parser, trace_columns columns, mine_text rows)
{
    mine_text line = TEXT("");
    while (rows.length && row_says_nothing(line))
        line = text_take(&rows, '\n');
    trace_row row;
    mine_error ignored;
    columns.has_header = false;
    return rows_read(parser, &columns, text_trim(line), &row, &ignored);
}

/* A title leaves cells empty, and a row that is damaged still has numbers. */
static bool is_all_names(line_parser *parser, mine_text line, const trace_columns *columns)
{
    mine_text cells[WIDTH_LIMIT + 1];
    if (sample_split(parser, line, columns->separator, cells) != columns->count)
        return false;
    for (size_t i = 2; i <= MIN(columns->count, WIDTH_LIMIT); i++)
        if (count_digits(cells[i]) == cells[i].length)
            return false;
    return true;
}

static mine_text survey_lines(line_parser *parser, mine_text lines, row_sample *sample,
                              table_survey *survey)
{
    mine_text above = TEXT(""); /* The last line that was neither comment nor row. */
    mine_text rest = lines;
    for (size_t titles = 0; rest.length && titles <= TITLE_LIMIT;) {
        const mine_text from_here = rest;
        const mine_text line = text_take(&rest, '\n');
        const bool is_comment = row_says_nothing(line);
        const header_kind kind =
            columns_read_header(parser, &survey->choice, line, &survey->columns);
        if (kind == HEADER_OF_LOG && !is_comment) {
            REMARK(survey, "it has a log's header; --log-format id=NAME reads it as a plain trace");
            return line;
        }
        if (kind >= HEADER_OF_EITHER &&
            (!is_comment || fits_first_row(parser, survey->columns, rest))) {
            survey->header_length = lines.length - rest.length;
            settle_by_header(parser, kind, rest, sample, survey);
            return line;
        }
        if (is_comment)
            continue;
        if (read_shape(parser, &survey->choice, line, &survey->columns)) {
            const bool has_header = is_all_names(parser, above, &survey->columns);
            survey->header_length = has_header ? lines.length - from_here.length : 0;
            sample_take(parser, from_here, &survey->columns, sample);
            settle_by_rows(sample, has_header, survey);
            return has_header ? above : TEXT("");
        }
        above = line;
        titles++;
    }
    settle_list(parser, lines, sample, survey);
    return TEXT("");
}

void survey_table(line_parser *parser, mine_text lines, table_survey *survey)
{
    row_sample sample = {0};
    const mine_text header = survey_lines(parser, lines, &sample, survey);
    if (survey->is_settled)
        remark_on_gaps(survey, text_trim(header));
}
