/* What the writers of each format have in common. */
#ifndef HINTS_WRITER_H
#define HINTS_WRITER_H

#include "hints/hints.h"

typedef struct {
    const mine_hints *hints;
    const mine_hint_layout *layout;
    mine_hint_kind kind;
    id_array objects; /* The pages that have hints, busiest first; or the warming list. */
    id_array groups;  /* The places in `group_links` that nginx needs, in order. */
    mine_output *output;
    const mine_runtime *runtime;
    mine_error *error;
} hint_writer;

/* The host of a line: those of the pages come first, and then those of the groups. */
mine_text writer_host_at(const hint_writer *to, size_t line);
bool writer_has_several_hosts(const hint_writer *to);

/* One rule of Speculation Rules; nothing if there are no pages. */
void write_speculation_rule(const mine_hints *hints, hint_list pages, const char *eagerness,
                            const char *indent, mine_output *output);
/* One page's Speculation Rules. `indent` goes before each URL. */
void write_page_rules(const mine_hints *hints, uint32_t page, const char *indent,
                      mine_output *output);

#endif
