/* Numbers as spreadsheets, databases and data frames write them. */
#ifndef LOG_FORMAT_NUMBERS_H
#define LOG_FORMAT_NUMBERS_H

#include <mine/base.h>

/* True for "-", NULL, NA, \N and their like. */
bool number_is_null(mine_text text);
/* A whole number such as 1234, 1,234, 1234.0 or 1e+05, or 0 for a null. A count has no fraction,
 * so 1.234 is not in doubt. */
bool number_read_count(mine_text text, uint64_t *value);

typedef struct {
    char text[48];
} decimal_digits;

/* Spells "1.25e+03" as "1250.0" in `digits`. Gives an empty text for anything else. */
mine_text number_without_exponent(mine_text text, decimal_digits *digits);

#endif
