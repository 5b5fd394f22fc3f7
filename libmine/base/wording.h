/* Figures and sentences as people read them. */
#ifndef BASE_WORDING_H
#define BASE_WORDING_H

#include <mine/units.h>

mine_label label_printf(const char *format, ...) MINE_PRINTF(1, 2);
/* These give a dash for a value that is not a number. */
mine_label label_percent(double ratio);     /* 77.6% */
mine_label label_points(double difference); /* +21.7, from a difference of ratios */
mine_label label_wait(double milliseconds); /* 250 ms, 1.14 s */
/* "1.79M", as options and tables spell it; "no limit" for UINT64_MAX. */
mine_label label_size(uint64_t bytes);
mine_label label_tally(double count); /* 1,221, from a weight that counts something */

/* Plain text, cut short where it would not fit. Zeroed, it is empty. */
typedef struct {
    char text[768];
} prose;

void prose_add(prose *words, const char *format, ...) MINE_PRINTF(2, 3);

#endif
