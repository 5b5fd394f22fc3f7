/* The names of a log's keys or columns, kept for messages about a field that was not found. */
#ifndef LOG_KEYS_H
#define LOG_KEYS_H

#include "log/names.h"

#define KEYS_SIZE 300
#define GUESS_SIZE 48

/* Zeroed, it is empty. All its strings are printable. */
typedef struct {
    char list[KEYS_SIZE];
    bool is_cut;
    char guess[FIELD_CACHE][GUESS_SIZE]; /* By field: an unknown name that might give it. */
} seen_keys;

/* The value is empty for a column. */
void keys_add(seen_keys *keys, mine_text name, mine_text value, name_meaning meaning);

typedef struct {
    char text[KEYS_SIZE + 2 * GUESS_SIZE + 64];
} keys_advice;

/* As in "--log-format bytes=out names it; the names are: ts, url, out". */
keys_advice keys_advise(const seen_keys *keys, log_field field);

#endif
