/* From named values to a request: the part that tables, JSON and templates share. */
#ifndef LOG_FORMAT_FIELDS_H
#define LOG_FORMAT_FIELDS_H

#include "log/format/format.h"

/* By log_field. A field that the log does not have at all has NULL data. */
typedef struct {
    mine_text of[FIELD_COUNT];
    uint8_t dialect; /* A log_dialect. */
} field_values;

/* For formats in which each line names its values. Start it zeroed but for `keys`. */
typedef struct {
    field_values values;
    uint8_t rank[FIELD_COUNT];
    seen_keys *keys; /* Gets the names, unless NULL. */
} keyed_values;

/* Offers a value. If it is the best so far for some field, it is kept, and this gives its place. */
mine_text *keyed_offer(const line_parser *parser, keyed_values *keyed, mine_text key,
                       mine_text value);

bool fields_have_url(const field_values *values);
line_kind fields_to_request(line_parser *parser, const field_values *values, mine_request *request);
/* From a session stream's session, kind and container. */
line_kind fields_read_session(line_parser *parser, const mine_text cells[3], mine_request *request);

/* Marks a column whose field another gives better. It counts only where that one's cell is empty,
 * as in an export that has the columns of several services. */
#define FIELD_SPARE 0x80

static inline void fields_set_cell(field_values *values, uint8_t column_field, mine_text cell)
{
    mine_text *value = &values->of[column_field & ~FIELD_SPARE];
    if (value->length == 0 || (cell.length && !(column_field & FIELD_SPARE)))
        *value = cell;
}

/* Builds a layout's columns from their names. Start it zeroed. */
typedef struct {
    log_layout layout;
    uint8_t rank[FIELD_COUNT]; /* 0 for a field that no column has. */
    uint16_t column[FIELD_COUNT];
    seen_keys keys;
} header_builder;

/* False beyond COLUMN_LIMIT. */
bool header_add(header_builder *header, mine_text name, name_meaning meaning);
/* Makes it the parser's layout. */
void header_adopt(line_parser *parser, const header_builder *header);
/* LINE_DIRECTIVE if it names a time and a URL, LINE_REJECT if it lacks one but has other known
 * names, and otherwise LINE_FOREIGN. */
line_kind header_check(line_parser *parser, const header_builder *header);

#endif
