#include "log/format/numbers.h"

#include "base/array.h"
#include "log/scan.h"

mine_text number_without_exponent(mine_text text, decimal_digits *digits)
{
    const size_t most_digits = 20;
    if (count_digits(text) != 1)
        return TEXT("");
    mine_text rest = text_from(text, 1);
    take_char(&rest, '.');
    const mine_text decimals = text_head(rest, count_digits(rest));
    rest = text_from(rest, decimals.length);
    if (!take_char(&rest, 'e') && !take_char(&rest, 'E'))
        return TEXT("");
    take_char(&rest, '+');
    uint64_t power;
    if (!read_number(rest, &power) || power > most_digits || decimals.length > most_digits)
        return TEXT("");
    char *end = digits->text;
    *end++ = text.data[0];
    for (size_t i = 0; i <= MAX(power, decimals.length); i++) {
        if (i == power)
            *end++ = '.';
        *end++ = *(i < decimals.length ? decimals.data + i : "0");
    }
    return text_between(digits->text, end);
}

/* Takes groups of three digits, each after the same mark, as in 1,234,567. */
static bool take_groups(mine_text *rest, uint64_t *value)
{
    static const char *const marks[] = {",", ".", " ", "'", "\xc2\xa0", "\xe2\x80\xaf"};
    for (size_t i = 0; i < COUNT_OF(marks); i++) {
        const size_t length = rest->length;
        for (mine_text after = *rest; take_prefix(&after, marks[i]) && count_digits(after) == 3;) {
            uint64_t group = 0;
            if (!take_number(&after, &group) || *value > INT64_MAX / 1000 - 1)
                return false;
            *value = *value * 1000 + group;
            *rest = after;
        }
        if (rest->length < length)
            break;
    }
    return true;
}

bool number_is_null(mine_text text)
{
    return is_absent(text) || text_equal_nocase(text, TEXT("null")) || text_is(text, "\\N") ||
           text_is(text, "NA") || text_equal_nocase(text, TEXT("n/a")) ||
           text_equal_nocase(text, TEXT("nan")) || text_is(text, "None") || text_is(text, "(null)");
}

bool number_read_count(mine_text text, uint64_t *value)
{
    decimal_digits spelled;
    const mine_text plain = number_without_exponent(text, &spelled);
    text = plain.length ? plain : text;
    const size_t digits = count_digits(text);
    *value = 0;
    if (digits == 0)
        return number_is_null(text);
    if (!take_number(&text, value) || *value > INT64_MAX ||
        (text.length && !plain.length && digits <= 3 && *value && !take_groups(&text, value)))
        return false;
    if (take_char(&text, '.') || take_char(&text, ','))
        while (take_char(&text, '0'))
            continue;
    return text.length == 0;
}
