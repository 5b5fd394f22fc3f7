#include "log/format/times.h"

#include "log/format/numbers.h"

#define LAST_SECOND UINT64_C(253402300799) /* Of the year 9999. */

int32_t month_from_name(mine_text name)
{
    static const char *const names[] = {"january",   "february", "march",    "april",
                                        "may",       "june",     "july",     "august",
                                        "september", "october",  "november", "december"};
    for (int32_t i = 0; i < 12 && name.length >= 3; i++)
        if (text_equal_nocase(name, text_head(mine_text_of(names[i]), name.length)))
            return i + 1;
    return 0;
}

int32_t time_take_fraction(mine_text *rest)
{
    int32_t fraction = 0;
    if (rest->length < 2 || !is_digit(rest->data[1]) ||
        !(take_char(rest, '.') || take_char(rest, ',')))
        return 0;
    for (int32_t scale = 100000; rest->length && is_digit(rest->data[0]); scale /= 10) {
        fraction += (rest->data[0] - '0') * scale;
        *rest = text_from(*rest, 1);
    }
    return fraction;
}

bool time_read_seconds(mine_text text, mine_time *time)
{
    const bool negative = take_char(&text, '-');
    uint64_t seconds;
    if (!take_number(&text, &seconds) || seconds > 2 * LAST_SECOND)
        return false;
    *time = ((mine_time)seconds * MINE_SECOND + time_take_fraction(&text)) * (negative ? -1 : 1);
    return text.length == 0;
}

static bool take_part(mine_text *rest, size_t fewest, size_t most, int32_t *value)
{
    const size_t count = count_digits(text_head(*rest, most));
    uint64_t number;
    if (count < fewest || !read_number(text_head(*rest, count), &number))
        return false;
    *value = (int32_t)number;
    *rest = text_from(*rest, count);
    return true;
}

static mine_text take_letters(mine_text *rest)
{
    size_t count = 0;
    while (count < rest->length && is_letter(rest->data[count]))
        count++;
    const mine_text letters = text_head(*rest, count);
    *rest = text_from(*rest, count);
    return letters;
}

static void skip_any(mine_text *rest, const char *bytes)
{
    while (rest->length && rest->data[0] && strchr(bytes, rest->data[0]))
        *rest = text_from(*rest, 1);
}

/* With the no-break spaces that some systems put before AM and PM. */
static void skip_gap(mine_text *rest)
{
    while (take_char(rest, ' ') || take_prefix(rest, "\xc2\xa0") ||
           take_prefix(rest, "\xe2\x80\xaf"))
        continue;
}

static bool take_clock(mine_text *rest, civil_time *civil)
{
    const size_t digits = count_digits(*rest);
    /* Oracle and some locales write 08.15.01. */
    const char mark = text_starts(text_from(*rest, digits), ".") ? '.' : ':';
    if (digits == 4 || digits == 6) {
        take_part(rest, 2, 2, &civil->hour);
        take_part(rest, 2, 2, &civil->minute);
        take_part(rest, 2, 2, &civil->second);
    } else if (!take_part(rest, 1, 2, &civil->hour) || !take_char(rest, mark) ||
               !take_part(rest, 2, 2, &civil->minute) ||
               (take_char(rest, mark) && !take_part(rest, 2, 2, &civil->second))) {
        return false;
    }
    civil->microsecond = time_take_fraction(rest);
    skip_gap(rest);
    mine_text after = *rest;
    const mine_text word = take_letters(&after);
    const bool afternoon = text_equal_nocase(word, TEXT("pm"));
    if (!afternoon && !text_equal_nocase(word, TEXT("am")))
        return true;
    *rest = after;
    const bool valid = civil->hour >= 1 && civil->hour <= 12;
    civil->hour = civil->hour % 12 + (afternoon ? 12 : 0);
    return valid;
}

/* Two digits are read as POSIX reads them: 69 to 99 are in the 1900s. */
static bool take_year(mine_text *rest, int32_t *year)
{
    const size_t count = count_digits(*rest);
    if ((count != 2 && count != 4) || !take_part(rest, count, count, year))
        return false;
    if (count == 2)
        *year += *year < 69 ? 2000 : 1900;
    return true;
}

static bool take_month_name(mine_text *rest, int32_t *month)
{
    mine_text after = *rest;
    *month = month_from_name(take_letters(&after));
    if (*month)
        *rest = after;
    return *month != 0;
}

static void skip_weekday(mine_text *rest)
{
    static const char *const names[] = {"mon", "tue", "wed", "thu", "fri", "sat", "sun"};
    mine_text after = *rest;
    const mine_text word = text_head(take_letters(&after), 3);
    for (size_t i = 0; word.length && i < COUNT_OF(names); i++) {
        if (text_equal_nocase(word, mine_text_of(names[i]))) {
            skip_any(&after, ", ");
            *rest = after;
        }
    }
}

typedef struct {
    civil_time civil;
    bool swappable; /* Day and month are both numbers, stored as if the day came first. */
    bool dotted;    /* Likewise, but with dots, where the day comes first by custom. */
    bool year_last; /* As asctime writes it: the year is still to come. */
} written_date;

#define DATE_MARKS "-/., "

static bool take_year_first(mine_text *rest, civil_time *civil)
{
    take_part(rest, 4, 4, &civil->year);
    skip_any(rest, DATE_MARKS);
    if (!take_month_name(rest, &civil->month) && !take_part(rest, 1, 2, &civil->month))
        return false;
    skip_any(rest, DATE_MARKS);
    return take_part(rest, 1, 2, &civil->day);
}

static bool take_date(mine_text *rest, written_date *date)
{
    civil_time *civil = &date->civil;
    skip_weekday(rest);
    if (count_digits(*rest) >= 4)
        return take_year_first(rest, civil);
    const bool month_leads = take_month_name(rest, &civil->month);
    skip_any(rest, DATE_MARKS);
    if (!take_part(rest, 1, 2, &civil->day))
        return false;
    const bool dotted = take_char(rest, '.');
    skip_any(rest, DATE_MARKS);
    if (!month_leads && !take_month_name(rest, &civil->month)) {
        if (!take_part(rest, 1, 2, &civil->month))
            return false;
        date->swappable = !dotted;
        date->dotted = dotted;
    }
    skip_any(rest, DATE_MARKS);
    date->year_last = month_leads && text_holds(text_head(*rest, 3), ':');
    return date->year_last || take_year(rest, &civil->year);
}

static mine_date_order order_shown(const written_date *date)
{
    if (!date->swappable || (date->civil.day > 12) == (date->civil.month > 12))
        return MINE_ORDER_UNKNOWN;
    return date->civil.day > 12 ? MINE_DAY_FIRST : MINE_MONTH_FIRST;
}

mine_date_order time_date_order(mine_text text)
{
    written_date date = {0};
    return take_date(&text, &date) ? order_shown(&date) : MINE_ORDER_UNKNOWN;
}

/* False if the order matters and nothing shows it. */
static bool settle_order(line_parser *parser, written_date *date)
{
    civil_time *civil = &date->civil;
    mine_date_order *order = &parser->layout.date_order;
    const bool swappable =
        date->swappable || (date->dotted && parser->rules->options.date_order == MINE_MONTH_FIRST);
    if (!swappable || civil->day == civil->month || MIN(civil->day, civil->month) > 12 ||
        MIN(civil->day, civil->month) == 0)
        return true;
    if (*order == MINE_ORDER_UNKNOWN)
        *order = order_shown(date);
    if (*order == MINE_MONTH_FIRST) {
        const int32_t month = civil->day;
        civil->day = civil->month;
        civil->month = month;
    }
    return *order != MINE_ORDER_UNKNOWN;
}

/* Seconds, milliseconds, microseconds or nanoseconds: between 1973 and 5138 the size tells. */
static bool read_unix(mine_text text, mine_time *time)
{
    uint64_t whole;
    if (!take_number(&text, &whole))
        return false;
    const int32_t fraction = time_take_fraction(&text);
    if (whole < UINT64_C(100000000000))
        *time = (mine_time)whole * MINE_SECOND + fraction;
    else if (whole < UINT64_C(100000000000000))
        *time = (mine_time)whole * 1000 + fraction / 1000;
    else
        *time = (mine_time)(whole < UINT64_C(100000000000000000) ? whole : whole / 1000);
    return text.length == 0;
}

/* "1.7102313011e+09", as Go and R print large numbers. A spreadsheet's "1.71E+09" has lost its
 * seconds. */
static bool read_scientific(mine_text text, mine_time *time)
{
    decimal_digits digits;
    const mine_text plain = number_without_exponent(text, &digits);
    return plain.length && text_find(text, 'E') >= MIN(text.length, 9) && read_unix(plain, time);
}

static mine_time from_local(line_parser *parser, mine_time local)
{
    if (parser->layout.in_utc)
        return local;
    if (!parser->rules->zone)
        parser->noticed |= NOTICED_NO_ZONE;
    return parser->rules->zone ? zone_to_utc(parser->rules->zone, local) : local;
}

/* A spreadsheet's own form: days since 30 December 1899, here from 1982 to 2064. */
static bool read_serial_day(mine_text text, mine_time *local)
{
    const mine_time unix_epoch = 25569;
    uint64_t days;
    if (!take_number(&text, &days) || days < 30000 || days > 60000)
        return false;
    if ((text.length && !take_char(&text, '.') && !take_char(&text, ',')) ||
        count_digits(text) != text.length)
        return false;
    double share = 0;
    for (size_t i = text.length; i-- > 0;)
        share = (share + (text.data[i] - '0')) / 10;
    *local =
        (((mine_time)days - unix_epoch) * 86400 + (mine_time)(share * 86400 + 0.5)) * MINE_SECOND;
    return true;
}

bool time_is_serial_day(mine_text text)
{
    mine_time local;
    return count_digits(text) < text.length && read_serial_day(text, &local);
}

/* "+0100", "Z", "GMT+01:00", or an offset and then its name, as Go and JavaScript print. */
static bool read_offset(mine_text text, mine_time *offset)
{
    mine_text word = take_word(&text);
    if (word.length > 3 && !take_prefix(&word, "GMT"))
        take_prefix(&word, "UTC");
    return calendar_parse_offset(word, offset) && (text.length == 0 || !is_digit(text.data[0]));
}

static line_kind read_written(line_parser *parser, mine_text text, mine_time *time)
{
    static const char *const unreadable = "the time cannot be read";
    mine_text rest = text;
    written_date date = {0};
    if (!take_date(&rest, &date))
        return reject_line(parser, unreadable, text);
    skip_any(&rest, "Tt:,_@ ");
    take_prefix(&rest, "at ");
    const bool has_clock = rest.length > 0;
    if (has_clock && !take_clock(&rest, &date.civil))
        return reject_line(parser, unreadable, text);
    skip_spaces(&rest);
    if (date.year_last) {
        const mine_text zone = count_digits(rest) ? TEXT("") : take_word(&rest);
        if (!take_year(&rest, &date.civil.year))
            return reject_line(parser, "the time has no year", text);
        rest = zone.length ? zone : text_trim(rest);
    }
    if (!settle_order(parser, &date)) {
        reject_line(parser, "day and month could be swapped (give --date-order dmy or mdy)", text);
        return LINE_FATAL;
    }
    if (!calendar_to_time(&date.civil, time))
        return reject_line(parser, "there is no such date or time", text);
    mine_time offset;
    if (rest.length && read_offset(rest, &offset)) {
        *time -= offset;
        return LINE_REQUEST;
    }
    /* A name such as CST stands for several zones, so it counts only beside --zone. */
    if (take_letters(&rest).length && !rest.length && !parser->rules->zone)
        return reject_line(parser, "the zone's name is ambiguous (give --zone)", text);
    if (rest.length)
        return reject_line(parser, unreadable, text);
    parser->noticed |= has_clock ? 0 : NOTICED_NO_CLOCK;
    *time = from_local(parser, *time);
    return LINE_REQUEST;
}

line_kind time_read(line_parser *parser, mine_text text, mine_time *time)
{
    text = text_trim(text);
    if (text_ends_with(text, ']') && take_char(&text, '['))
        text.length--;
    const size_t digits = count_digits(text);
    /* As in 20240312081501, 199508010815 and 20240312. */
    const bool long_compact = digits == 14 || digits == 12;
    const bool compact = ((long_compact || digits == 8) && text_starts(text, "20")) ||
                         (long_compact && text_starts(text, "19"));
    if (parser->layout.serial_days && read_serial_day(text, time)) {
        *time = from_local(parser, *time);
        return LINE_REQUEST;
    }
    if (!compact && (read_unix(text, time) || read_scientific(text, time)))
        return LINE_REQUEST;
    return read_written(parser, text, time);
}
