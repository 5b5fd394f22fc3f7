/* What the writers of each format have in common. */
#ifndef HINTS_WRITE_H
#define HINTS_WRITE_H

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

bool writer_has_several_hosts(const hint_writer *to);
/* One page's Speculation Rules. `indent` goes before each URL. */
void write_page_rules(const mine_hints *hints, uint32_t page, const char *indent,
                      mine_output *output);

bool write_preload_maps(const hint_writer *to);
bool write_speculation_maps(const hint_writer *to);

#endif
