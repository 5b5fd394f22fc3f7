/* Untrusted text, as it is spelled in HTML and SVG. A page gets passed around, so every function
 * here also masks the private values of any URL in the text. */
#ifndef PLOT_MARKUP_H
#define PLOT_MARKUP_H

#include <mine/output.h>

#include "base/wording.h"

/* Safe in an element or a quoted attribute, of HTML or XML. What XML forbids, what is not UTF-8
 * and what would reorder the text around it becomes %HH. */
void markup_text(mine_output *output, mine_text text);
void markup_string(mine_output *output, const char *string);
/* Lines of configuration, for a <pre>. They are to be pasted, so nothing in them is masked. */
void markup_lines(mine_output *output, mine_text lines);
/* As markup_text, with the middle left out if there are over `limit` characters. */
void markup_shortened(mine_output *output, mine_text text, size_t limit);
/* The number of characters that markup_text shows. */
size_t markup_length(mine_text text);
/* An object's name, as a <code> element. */
void markup_name(mine_output *output, mine_text name);

#endif
