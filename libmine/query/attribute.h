/* An attribute of a source: its capability vector (Lee and Chu, section 3.2), and its values as
 * doubles. A date is its day since 1970, and a text is its number among the attribute's texts. */
#ifndef QUERY_ATTRIBUTE_H
#define QUERY_ATTRIBUTE_H

#include <mine/output.h>

#include "query/box.h"

typedef enum {
    VALUE_TEXT,
    VALUE_INTEGER,
    VALUE_NUMBER,
    VALUE_DATE,
    VALUE_TYPES
} value_type;

/* As bits, so that they make sets. */
typedef enum {
    IS_EQUAL = 1,
    IS_BELOW = 2,
    IS_AT_MOST = 4,
    IS_ABOVE = 8,
    IS_AT_LEAST = 16
} comparison;

typedef struct {
    uint32_t id;
    mine_text name;
    value_type type;
    mine_strings *texts; /* For VALUE_TEXT. With a domain, they are its list, in order. */

    bool mandatory;
    bool hidden;            /* Answers do not show it, so nothing can be filtered on it. */
    unsigned operators;     /* The comparisons that the source takes. */
    mine_text wildcard;     /* The value that means "any"; its data is NULL if there is none. */
    double lowest, highest; /* The domain; infinite where it is unknown. */
} query_attribute;

const char *value_type_name(value_type type);
/* For any type but text. False if the text is no such value. */
bool value_parse(value_type type, mine_text text, double *value);

/* Cuts "LEFT >= RIGHT" at its first comparison, and trims the parts. False if it has none. */
bool comparison_split(mine_text text, mine_text *left, comparison *sign, mine_text *right);

/* Whether "<" and ">" mean anything. */
bool attribute_is_ordered(const query_attribute *attribute);
condition attribute_domain(const query_attribute *attribute);
/* The number of values in the range, which is infinite for an interval of real numbers. */
double attribute_count(const query_attribute *attribute, condition range);

/* Gives NAN for a text of the wrong type, or one that is not in the attribute's list. */
bool attribute_value(query_attribute *attribute, mine_text text, double *value, mine_error *error);
/* Says why attribute_value gave NAN, or a value outside the domain. Yields false. */
bool attribute_reject(const query_attribute *attribute, mine_text text, mine_error *error);
/* Adds "attribute sign value" to a conjunction, unless the whole domain satisfies it. */
bool attribute_restrict(const query_attribute *attribute, comparison sign, double value,
                        box_builder *box, mine_error *error);

/* The value that a bound excludes if it is strict, as "x > 10" does 10; otherwise NAN. Only real
 * numbers have strict bounds. `outward` is -INFINITY for a low end and INFINITY for a high one. */
double attribute_excluded(const query_attribute *attribute, double bound, double outward);

/* Writes the condition as a rule file has it. */
void attribute_write(const query_attribute *attribute, condition range, mine_output *output);

#endif
