/* The text of an HTML page, through Gumbo. */
#ifndef HYPERTEXT_HTML_H
#define HYPERTEXT_HTML_H

#include "base/array.h"

/* A page is read up to either limit. Gumbo's time grows with the square of the nesting depth. */
#define HTML_BYTE_LIMIT ((size_t)1 << 20)
#define HTML_TAG_LIMIT 20000

typedef struct {
    size_t start, end;
} html_span;

typedef struct {
    html_span target; /* In `targets`. */
    html_span text;   /* In `body`. */
} html_anchor;

/* Zeroed, it is empty. It may be used for one page after another. */
typedef struct {
    byte_array source; /* As UTF-8. */
    byte_array title;
    byte_array body; /* What a reader sees: no script, style or comment. */
    byte_array targets;
    html_span base; /* In `targets`: what <base href> says, if anything. */
    ARRAY(html_anchor) anchors;
    bool is_partial; /* The page was over a limit. */
} html_page;

bool html_read(html_page *page, mine_text html, mine_error *error);
void html_clear(html_page *page);

static inline mine_text html_text(const byte_array *bytes, html_span span)
{
    return span.end > span.start ? (mine_text){bytes->items + span.start, span.end - span.start}
                                 : (mine_text){"", 0};
}

#endif
