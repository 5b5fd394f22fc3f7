#include "query/attribute.h"

#include <mine/units.h>

#include <float.h>
#include <math.h>
#include <stdio.h>

#include "base/calendar.h"
#include "base/text.h"
#include "query/form.h"

#define DAY (86400 * MINE_SECOND)
/* Up to here, a whole number and both of its neighbours are exact as doubles. */
#define INTEGER_LIMIT ((UINT64_C(1) << 53) - 1)

const char *value_type_name(value_type type)
{
    static const char *const names[VALUE_TYPES] = {"text", "integer", "number", "date"};
    return names[type];
}

static bool parse_integer(mine_text text, double *value)
{
    const bool negative = text_starts(text, "-");
    mine_error ignored;
    uint64_t size;
    if (!mine_parse_count(text_from(text, negative), &size, &ignored) || size > INTEGER_LIMIT)
        return false;
    *value = negative ? -(double)size : (double)size;
    return true;
}

static bool parse_date(mine_text text, double *value)
{
    mine_time time;
    bool zoned;
    if (text.length != strlen("YYYY-MM-DD") || !calendar_parse_iso(text, &time, &zoned))
        return false;
    const int64_t day = time / DAY;
    *value = (double)day;
    return true;
}

bool value_parse(value_type type, mine_text text, double *value)
{
    mine_error ignored;
    if (type == VALUE_DATE)
        return parse_date(text, value);
    /* Past the limit, two long ids could be taken for one number. */
    return parse_integer(text, value) ||
           (type == VALUE_NUMBER && mine_parse_real(text, value, &ignored) &&
            fabs(*value) <= (double)INTEGER_LIMIT);
}

bool comparison_split(mine_text text, mine_text *left, comparison *sign, mine_text *right)
{
    static const struct {
        const char *spelling;
        comparison sign;
    } signs[] = {{"<=", IS_AT_MOST},      {">=", IS_AT_LEAST}, {"\u2264", IS_AT_MOST},
                 {"\u2265", IS_AT_LEAST}, {"<", IS_BELOW},     {">", IS_ABOVE},
                 {"=", IS_EQUAL}};
    for (size_t place = 0; place < text.length; place++) {
        for (size_t i = 0; i < COUNT_OF(signs); i++) {
            if (text_starts(text_from(text, place), signs[i].spelling)) {
                *left = text_trim(text_head(text, place));
                *sign = signs[i].sign;
                *right = text_trim(text_from(text, place + strlen(signs[i].spelling)));
                return true;
            }
        }
    }
    return false;
}

bool attribute_is_ordered(const query_attribute *attribute)
{
    return attribute->type != VALUE_TEXT || isfinite(attribute->highest);
}

condition attribute_domain(const query_attribute *attribute)
{
    return (condition){attribute->id, attribute->lowest, attribute->highest};
}

double attribute_count(const query_attribute *attribute, condition range)
{
    const bool dense = attribute->type == VALUE_NUMBER && range.low < range.high;
    return dense ? INFINITY : range.high - range.low + 1;
}

bool attribute_value(query_attribute *attribute, mine_text text, double *value, mine_error *error)
{
    if (attribute->type != VALUE_TEXT) {
        if (!value_parse(attribute->type, text, value))
            *value = NAN;
        return true;
    }
    if (attribute_is_ordered(attribute)) {
        const uint32_t place = mine_strings_find(attribute->texts, text);
        *value = place == MINE_NONE ? NAN : (double)place;
        return true;
    }
    const uint32_t id = mine_strings_add(attribute->texts, text, error);
    *value = id;
    return id != MINE_NONE;
}

bool attribute_reject(const query_attribute *attribute, mine_text text, mine_error *error)
{
    const mine_text shown = text_head(text, 80);
    double value;
    if (attribute->type == VALUE_TEXT || value_parse(attribute->type, text, &value))
        return MINE_FAIL(error, MINE_BAD_INPUT, "'%.*s' is not in the domain of %.*s",
                         MINE_TEXT_ARGS(shown), MINE_TEXT_ARGS(attribute->name));
    return MINE_FAIL(error, MINE_BAD_INPUT, "'%.*s' does not fit %.*s, whose type is %s",
                     MINE_TEXT_ARGS(shown), MINE_TEXT_ARGS(attribute->name),
                     value_type_name(attribute->type));
}

static double next_value(const query_attribute *attribute, double value, double towards)
{
    return attribute->type == VALUE_NUMBER ? nextafter(value, towards)
                                           : value + copysign(1, towards);
}

bool attribute_restrict(const query_attribute *attribute, comparison sign, double value,
                        box_builder *box, mine_error *error)
{
    condition range = attribute_domain(attribute);
    if (sign & (IS_EQUAL | IS_ABOVE | IS_AT_LEAST))
        range.low =
            fmax(range.low, sign == IS_ABOVE ? next_value(attribute, value, INFINITY) : value);
    if (sign & (IS_EQUAL | IS_BELOW | IS_AT_MOST))
        range.high =
            fmin(range.high, sign == IS_BELOW ? next_value(attribute, value, -INFINITY) : value);
    return condition_contains(range, attribute_domain(attribute)) ||
           box_restrict(box, range, error);
}

static mine_label format_real(double value, int digits)
{
    mine_label label;
    snprintf(label.text, sizeof label.text, "%.*g", digits, value);
    return label;
}

/* True of every number that was typed with DBL_DIG digits or fewer, and of no neighbour of one. */
static bool is_short(double value)
{
    return value == 0 ||
           (isnormal(value) && strtod(format_real(value, DBL_DIG).text, NULL) == value);
}

double attribute_excluded(const query_attribute *attribute, double bound, double outward)
{
    const double neighbour = nextafter(bound, outward);
    return attribute->type == VALUE_NUMBER && is_short(neighbour) ? neighbour + 0.0 : NAN;
}

static void write_predicate(const query_attribute *attribute, const char *sign, double value,
                            mine_output *output)
{
    form_write_word(output, attribute->name);
    mine_writef(output, " %s ", sign);
    if (attribute->type == VALUE_TEXT) {
        form_write_word(output, mine_strings_get(attribute->texts, (uint32_t)value));
    } else if (attribute->type == VALUE_DATE) {
        const civil_time date = calendar_from_time((mine_time)value * DAY);
        mine_writef(output, "%04d-%02d-%02d", date.year, date.month, date.day);
    } else {
        const bool brief = attribute->type == VALUE_NUMBER && is_short(value);
        mine_write_string(output, format_real(value, brief ? DBL_DIG : DBL_DECIMAL_DIG).text);
    }
}

void attribute_write(const query_attribute *attribute, condition range, mine_output *output)
{
    if (range.low == range.high) {
        write_predicate(attribute, "=", range.low, output);
        return;
    }
    const bool has_low = range.low > attribute->lowest;
    if (has_low) {
        const double excluded = attribute_excluded(attribute, range.low, -INFINITY);
        write_predicate(attribute, isnan(excluded) ? ">=" : ">", fmin(excluded, range.low), output);
    }
    if (range.high < attribute->highest) {
        const double excluded = attribute_excluded(attribute, range.high, INFINITY);
        mine_write_string(output, has_low ? " & " : "");
        write_predicate(attribute, isnan(excluded) ? "<=" : "<", fmax(excluded, range.high),
                        output);
    }
}
