#include "log/wrapper/json_scan.h"

/* No brace follows another member of an object, so one that starts a line there is a new record. */
static bool starts_record(mine_text after_line_end, char before)
{
    json_skip_blanks(&after_line_end);
    return before != ':' && text_starts(after_line_end, "{");
}

static bool pass_brackets(mine_text *rest)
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

static bool pass_scalar(mine_text *rest)
{
    do
        *rest = text_from(*rest, 1);
    while (rest->length && rest->data[0] != ',' && rest->data[0] != '}' && rest->data[0] != ']' &&
           rest->data[0] != '\n');
    return rest->length > 0;
}

bool json_take_value(mine_text *rest, mine_text *value)
{
    const char *start = rest->data;
    const bool whole = *start == '"'                    ? json_pass_string(rest)
                       : *start == '{' || *start == '[' ? pass_brackets(rest)
                                                        : pass_scalar(rest);
    *value = text_between(start, rest->data);
    return whole;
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
