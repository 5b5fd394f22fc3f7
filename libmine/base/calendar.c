#include "base/calendar.h"

#include <time.h>

#include "base/text.h"

static int32_t days_in_month(int32_t year, int32_t month)
{
    static const int32_t days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    const bool leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    return days[month - 1] + (month == 2 && leap);
}

bool calendar_to_time(const civil_time *civil, mine_time *time)
{
    if (civil->year < 1 || civil->year > 9999 || civil->month < 1 || civil->month > 12 ||
        civil->day < 1 || civil->day > days_in_month(civil->year, civil->month) ||
        (uint32_t)civil->hour > 23 || (uint32_t)civil->minute > 59 || (uint32_t)civil->second > 60)
        return false;
    /* With years that start in March, the leap day comes last and five months are 153 days. */
    const int64_t year = civil->year - (civil->month <= 2);
    const int64_t month = (civil->month + 9) % 12;
    const int64_t days_before_epoch = 719468;
    const int64_t days = year * 365 + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 +
                         civil->day - 1 - days_before_epoch;
    *time = (((days * 24 + civil->hour) * 60 + civil->minute) * 60 + civil->second) * MINE_SECOND +
            civil->microsecond;
    return true;
}

civil_time calendar_from_time(mine_time time)
{
    const int64_t fraction = time % MINE_SECOND;
    const time_t seconds = (time_t)(time / MINE_SECOND - (fraction < 0));
    struct tm parts = {0};
    gmtime_r(&seconds, &parts);
    return (civil_time){parts.tm_year + 1900,
                        parts.tm_mon + 1,
                        parts.tm_mday,
                        parts.tm_hour,
                        parts.tm_min,
                        parts.tm_sec,
                        (int32_t)(fraction < 0 ? fraction + MINE_SECOND : fraction)};
}

const char *calendar_month_name(int32_t month)
{
    static const char names[][4] = {"Jan", "Feb", "Mar", "Apr", "May", "Jun",
                                    "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"};
    return names[month - 1];
}

static bool take_digits(mine_text *rest, size_t count, int32_t *value)
{
    if (rest->length < count)
        return false;
    *value = 0;
    for (size_t i = 0; i < count; i++) {
        if (!is_digit(rest->data[i]))
            return false;
        *value = *value * 10 + (rest->data[i] - '0');
    }
    *rest = text_from(*rest, count);
    return true;
}

static bool take_byte(mine_text *rest, char byte)
{
    if (!rest->length || rest->data[0] != byte)
        return false;
    *rest = text_from(*rest, 1);
    return true;
}

bool calendar_parse_offset(mine_text text, mine_time *offset)
{
    *offset = 0;
    if (text_equal_nocase(text, TEXT("Z")) || text_equal_nocase(text, TEXT("UTC")) ||
        text_equal_nocase(text, TEXT("GMT")))
        return true;
    const bool west = take_byte(&text, '-');
    int32_t hours;
    int32_t minutes = 0;
    if ((!west && !take_byte(&text, '+')) || !take_digits(&text, 2, &hours))
        return false;
    if ((take_byte(&text, ':') || text.length) && !take_digits(&text, 2, &minutes))
        return false;
    *offset = MINE_SECOND * 60 * (hours * 60 + minutes) * (west ? -1 : 1);
    return text.length == 0 && hours < 24 && minutes < 60;
}

static bool take_clock(mine_text *rest, civil_time *civil)
{
    if (!take_digits(rest, 2, &civil->hour) || !take_byte(rest, ':') ||
        !take_digits(rest, 2, &civil->minute))
        return false;
    if (take_byte(rest, ':') && !take_digits(rest, 2, &civil->second))
        return false;
    if (take_byte(rest, '.') || take_byte(rest, ','))
        for (int32_t scale = 100000, digit; take_digits(rest, 1, &digit); scale /= 10)
            civil->microsecond += digit * scale;
    return true;
}

bool calendar_parse_iso(mine_text text, mine_time *time, bool *zoned)
{
    civil_time civil = {0};
    if (!take_digits(&text, 4, &civil.year) || !take_byte(&text, '-') ||
        !take_digits(&text, 2, &civil.month) || !take_byte(&text, '-') ||
        !take_digits(&text, 2, &civil.day))
        return false;
    if ((take_byte(&text, 'T') || take_byte(&text, ' ')) && !take_clock(&text, &civil))
        return false;
    text = text_trim(text);
    mine_time offset = 0;
    *zoned = text.length > 0;
    if ((*zoned && !calendar_parse_offset(text, &offset)) || !calendar_to_time(&civil, time))
        return false;
    *time -= offset;
    return true;
}
