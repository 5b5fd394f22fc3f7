#include "log/wrapper/json_scan.h"

/* No brace follows another member of an object, so one that starts a line there is a new record. */
static bool starts_record(mine_text after_line_end, char before)
{
    json_skip_blanks(&after_line_end);
    return before != ':' && text_starts(after_line_end, "{");
}

ALWAYS_INLINE bool pass_brackets(mine_text *rest)
{
    uint64_t objects = 0; /* A bit for each open bracket, the innermost lowest. */
    size_t depth = 0;
    for (char last = 0; rest->length;) {
        const char byte = rest->data[0];
        if (byte == '"') {
            last = byte;
            if (!json_pass_string(rest))
                return false;
            continue;
        }
        if (byte == '\n') {
            if ((objects & 1) && starts_record(*rest, last))
                return false;
            json_skip_blanks(rest);
            continue;
        }
        *rest = text_from(*rest, 1);
        if (byte == '{' || byte == '[') {
            objects = objects << 1 | (byte == '{');
            depth++;
        } else if (byte == '}' || byte == ']') {
            objects >>= 1;
            if (--depth == 0)
                return true;
        }
        if ((uint8_t)byte > ' ')
            last = byte;
    }
    return false;
}

ALWAYS_INLINE bool pass_scalar(mine_text *rest)
{
    do
        *rest = text_from(*rest, 1);
    while (rest->length && rest->data[0] != ',' && rest->data[0] != '}' && rest->data[0] != ']' &&
           rest->data[0] != '\n');
    return rest->length > 0;
}

size_t json_unquoted_length(mine_text text, bool *is_whole)
{
    mine_text rest = text;
    *is_whole =
        text.data[0] == '{' || text.data[0] == '[' ? pass_brackets(&rest) : pass_scalar(&rest);
    return text.length - rest.length;
}

int64_t json_balance(mine_text line)
{
    int64_t balance = 0;
    while (line.length) {
        const char byte = line.data[0];
        balance += (byte == '{' || byte == '[') - (byte == '}' || byte == ']');
        if (byte == '"')
            json_pass_string(&line);
        else
            line = text_from(line, 1);
    }
    return balance;
}
