/* The reader's options, checked and made ready for use. Threads share them, and only read. */
#ifndef LOG_RULES_H
#define LOG_RULES_H

#include <mine/reader.h>

#include "log/format/template.h"
#include "log/names.h"
#include "log/zone.h"

typedef struct {
    mine_reader_options options;
    field_names names;
    line_template *template; /* NULL if formats are detected. */
    time_zone *zone;         /* NULL if none was given. */
    int32_t epa_year, epa_month;
} log_rules;

/* Fills zeroed rules. Free them even after a failure. */
bool rules_load(log_rules *rules, const mine_reader_options *options, mine_error *error);
void rules_free(log_rules *rules);

#endif
