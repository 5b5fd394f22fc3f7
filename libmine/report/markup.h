/* Untrusted text and numbers, as they are spelled in HTML and SVG. */
#ifndef REPORT_MARKUP_H
#define REPORT_MARKUP_H

#include <mine/output.h>
#include <mine/units.h>

/* Safe in an element or a quoted attribute, of HTML or XML. What XML forbids, what is not UTF-8
 * and what would reorder the text around it becomes %HH. */
void markup_text(mine_output *output, mine_text text);
void markup_string(mine_output *output, const char *string);
/* The same, with the middle left out if there are over `limit` characters. */
void markup_shortened(mine_output *output, mine_text text, size_t limit);
/* The number of characters that markup_text shows. */
size_t markup_length(mine_text text);
/* An object's name, as a <code> element. */
void markup_name(mine_output *output, mine_text name);

mine_label label_printf(const char *format, ...) MINE_PRINTF(1, 2);
/* These give a dash for a value that is not a number. */
mine_label label_percent(double ratio);     /* 77.6% */
mine_label label_points(double difference); /* +21.7, from a difference of ratios */
mine_label label_wait(double milliseconds); /* 250 ms, 1.14 s */
/* "1.79 MiB", since in a sentence "1.79M" could be a count; "no limit" for UINT64_MAX. */
mine_label label_size(uint64_t bytes);
mine_label label_tally(double count); /* 1,221, from a weight that counts something */

#endif
