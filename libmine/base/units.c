#include <mine/units.h>

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/calendar.h"
#include "base/macros.h"
#include "base/text.h"

typedef struct {
    const char *suffix;
    uint64_t scale;
} unit;

static const unit time_units[] = {
    {"w", 604800 * MINE_SECOND}, {"d", 86400 * MINE_SECOND}, {"h", 3600 * MINE_SECOND},
    {"m", 60 * MINE_SECOND},     {"s", MINE_SECOND},         {"ms", MINE_SECOND / 1000},
};

static const char size_letters[] = "KMGTP";

static bool expected(mine_text text, const char *what, mine_error *error)
{
    return MINE_FAIL(error, MINE_BAD_USAGE, "'%.*s' is not %s", MINE_TEXT_ARGS(text_head(text, 80)),
                     what);
}

static size_t number_length(mine_text text)
{
    size_t length = 0;
    while (length < text.length && (is_digit(text.data[length]) || text.data[length] == '.'))
        length++;
    return length;
}

/* floor(number * scale) for digits with at most one point, exactly: "0.1" is not a double. */
static bool scale_decimal(mine_text number, uint64_t scale, uint64_t *result)
{
    const mine_text whole = text_take(&number, '.');
    uint64_t value = 0;
    for (size_t i = 0; i < whole.length; i++)
        if (!is_digit(whole.data[i]) || __builtin_mul_overflow(value, 10, &value) ||
            __builtin_add_overflow(value, (uint64_t)(whole.data[i] - '0'), &value))
            return false;
    uint64_t fraction = 0;
    for (size_t i = number.length; i-- > 0;) {
        if (!is_digit(number.data[i]))
            return false;
        fraction = (fraction + (uint64_t)(number.data[i] - '0') * scale) / 10;
    }
    return whole.length + number.length > 0 && !__builtin_mul_overflow(value, scale, &value) &&
           !__builtin_add_overflow(value, fraction, result);
}

bool mine_parse_count(mine_text text, uint64_t *count, mine_error *error)
{
    return (text_find(text, '.') == text.length && scale_decimal(text, 1, count)) ||
           expected(text, "a whole number", error);
}

bool mine_parse_real(mine_text text, double *value, mine_error *error)
{
    char copy[64] = {0};
    if (text.length == 0 || text.length >= sizeof copy)
        return expected(text, "a number", error);
    memcpy(copy, text.data, text.length);
    char *end;
    *value = strtod(copy, &end);
    return (end == copy + text.length && strspn(copy, "0123456789+-.eE") == text.length &&
            isfinite(*value)) ||
           expected(text, "a number", error);
}

bool mine_parse_size(mine_text text, uint64_t *bytes, mine_error *error)
{
    const mine_text number = text_head(text, number_length(text));
    mine_text suffix = text_from(text, number.length);
    uint64_t scale = 1;
    for (size_t i = 0; suffix.length && size_letters[i] && scale == 1; i++)
        if (to_lower(suffix.data[0]) == to_lower(size_letters[i]))
            scale = UINT64_C(1024) << (10 * i);
    suffix = text_from(suffix, scale > 1);
    const bool known = suffix.length == 0 || text_equal_nocase(suffix, TEXT("B")) ||
                       (scale > 1 && text_equal_nocase(suffix, TEXT("iB")));
    return (known && scale_decimal(number, scale, bytes)) ||
           expected(text, "a size such as 4096, 500M or 2G", error);
}

static bool parse_bits(mine_text text, double *bits, mine_error *error)
{
    static const char prefixes[] = {'k', 'm', 'g'};
    double scale = 1;
    for (size_t i = 0; i < COUNT_OF(prefixes) && text.length > 0; i++) {
        if (to_lower(text.data[text.length - 1]) == prefixes[i]) {
            scale = pow(1000, (double)i + 1);
            text.length--;
            break;
        }
    }
    if (!mine_parse_real(text, bits, error))
        return false;
    *bits *= scale;
    return true;
}

bool mine_parse_bandwidth(mine_text text, double *bandwidth, mine_error *error)
{
    const mine_text rate = text_head(text, text.length - (text_ends_nocase(text, "/s") ? 2 : 0));
    /* "MBps" would be bytes, so the b must be small. */
    const bool in_bits = (text_ends_nocase(rate, "bit") || text_ends_nocase(rate, "bps")) &&
                         rate.data[rate.length - 3] == 'b';
    double bits = 0;
    uint64_t bytes = 0;
    const bool parsed = in_bits ? parse_bits(text_head(rate, rate.length - 3), &bits, error)
                                : mine_parse_size(rate, &bytes, error);
    *bandwidth = in_bits ? bits / 8 : (double)bytes;
    return (parsed && *bandwidth >= 1 && isfinite(*bandwidth)) ||
           MINE_FAIL(error, MINE_BAD_USAGE,
                     "'%.*s' is not a positive bandwidth such as 10Mbit, or 30K for bytes a second",
                     MINE_TEXT_ARGS(text_head(text, 80)));
}

bool mine_parse_duration(mine_text text, mine_time *duration, mine_error *error)
{
    const uint64_t longest = UINT64_C(1) << 60; /* Adding it to a time cannot overflow. */
    const mine_text number = text_head(text, number_length(text));
    const mine_text suffix =
        number.length < text.length ? text_from(text, number.length) : TEXT("s");
    for (size_t i = 0; i < COUNT_OF(time_units); i++) {
        uint64_t value;
        if (text_is(suffix, time_units[i].suffix) &&
            scale_decimal(number, time_units[i].scale, &value) && value <= longest) {
            *duration = (mine_time)value;
            return true;
        }
    }
    return expected(text, "a duration such as 250ms, 10s, 30m, 2h or 7d", error);
}

bool mine_parse_time(mine_text text, mine_time *time, mine_error *error)
{
    const mine_text seconds = text_from(text, text_starts(text, "@"));
    uint64_t value;
    /* Without the "@", a short number is more likely a slip for a share or a date. */
    if ((seconds.length < text.length || text_find(text, '.') >= 9) &&
        scale_decimal(seconds, MINE_SECOND, &value) && value <= INT64_MAX) {
        *time = (mine_time)value;
        return true;
    }
    bool zoned;
    return calendar_parse_iso(text, time, &zoned) ||
           expected(text, "a time such as 2024-03-12, 2024-03-12T09:15:00+01:00 or @1710231300",
                    error);
}

bool mine_parse_share(mine_text text, mine_share *share, mine_error *error)
{
    return (text_ends_nocase(text, "%") &&
            scale_decimal(text_head(text, text.length - 1), MINE_WHOLE / 100, share)) ||
           expected(text, "a percentage such as 50%", error);
}

uint64_t mine_share_of(mine_share share, uint64_t total)
{
    const uint64_t part = share % MINE_WHOLE;
    const uint64_t of_part = total / MINE_WHOLE * part + total % MINE_WHOLE * part / MINE_WHOLE;
    uint64_t result;
    if (__builtin_mul_overflow(share / MINE_WHOLE, total, &result) ||
        __builtin_add_overflow(result, of_part, &result))
        return UINT64_MAX;
    return result;
}

bool mine_parse_cut(mine_text text, mine_cut *cut, mine_error *error)
{
    *cut = (mine_cut){.kind = MINE_CUT_SHARE};
    if (text_is(text, "0") ||
        (mine_parse_share(text, &cut->share, error) && cut->share <= MINE_WHOLE))
        return true;
    cut->kind = MINE_CUT_TIME;
    return mine_parse_time(text, &cut->time, error) ||
           expected(text, "a share from 0% to 100%, or a time such as 2024-03-12T09:15:00Z", error);
}

mine_label mine_format_count(uint64_t count)
{
    char digits[24];
    const int length = snprintf(digits, sizeof digits, "%" PRIu64, count);
    mine_label label = {{0}};
    for (int i = 0, used = 0; i < length; i++) {
        if (i > 0 && (length - i) % 3 == 0)
            label.text[used++] = ',';
        label.text[used++] = digits[i];
    }
    return label;
}

/* About three significant digits, with no exponent. */
static mine_label format_scaled(double value, const char *suffix)
{
    mine_label label;
    snprintf(label.text, sizeof label.text, "%.*g%s", value < 999.5 ? 3 : 15,
             value < 999.5 ? value : round(value), suffix);
    return label;
}

mine_label mine_format_size(uint64_t bytes)
{
    double value = (double)bytes;
    char suffix[] = "B";
    for (size_t i = 0; value >= 1024 && size_letters[i]; i++) {
        value /= 1024;
        suffix[0] = size_letters[i];
    }
    return format_scaled(value, suffix);
}

mine_label mine_format_duration(mine_time duration)
{
    size_t i = 1; /* Days read better than weeks. */
    while (i + 1 < COUNT_OF(time_units) && duration < (mine_time)time_units[i].scale)
        i++;
    return format_scaled((double)duration / (double)time_units[i].scale,
                         duration ? time_units[i].suffix : "s");
}

mine_label mine_format_time(mine_time time)
{
    const civil_time civil = calendar_from_time(time);
    mine_label label;
    snprintf(label.text, sizeof label.text, "%04d-%02d-%02dT%02d:%02d:%02dZ", civil.year,
             (uint8_t)civil.month, (uint8_t)civil.day, (uint8_t)civil.hour, (uint8_t)civil.minute,
             (uint8_t)civil.second);
    return label;
}
