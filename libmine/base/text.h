/* Working on mine_text. Letter case means ASCII, whatever the locale. */
#ifndef BASE_TEXT_H
#define BASE_TEXT_H

#include <mine/base.h>

#include <string.h>

#define TEXT(literal) ((mine_text){(literal), sizeof(literal) - 1})

static inline bool is_digit(char byte)
{
    return byte >= '0' && byte <= '9';
}

static inline char to_lower(char byte)
{
    return (char)(byte >= 'A' && byte <= 'Z' ? byte + ('a' - 'A') : byte);
}

static inline bool is_letter(char byte)
{
    return to_lower(byte) >= 'a' && to_lower(byte) <= 'z';
}

static inline bool is_control(char byte)
{
    return (unsigned char)byte < 0x20 || byte == 0x7f;
}

/* The value of a hexadecimal digit, or -1. */
static inline int hex_value(char byte)
{
    const char lower = to_lower(byte);
    return is_digit(byte) ? byte - '0' : lower >= 'a' && lower <= 'f' ? lower - 'a' + 10 : -1;
}

static inline mine_text text_head(mine_text text, size_t length)
{
    return (mine_text){text.data, length < text.length ? length : text.length};
}

/* What follows the first `start` bytes, which must exist. */
static inline mine_text text_from(mine_text text, size_t start)
{
    return start ? (mine_text){text.data + start, text.length - start} : text;
}

static inline bool text_equal(mine_text a, mine_text b)
{
    return a.length == b.length && (a.length == 0 || memcmp(a.data, b.data, a.length) == 0);
}

static inline bool text_is(mine_text text, const char *string)
{
    return text_equal(text, (mine_text){string, strlen(string)});
}

static inline bool text_starts(mine_text text, const char *prefix)
{
    return text_is(text_head(text, strlen(prefix)), prefix);
}

/* The place of the first `byte`, or the text's length. */
static inline size_t text_find(mine_text text, char byte)
{
    const char *found = text.length ? memchr(text.data, byte, text.length) : NULL;
    return found ? (size_t)(found - text.data) : text.length;
}

/* Takes what precedes the next `separator` off the front of `rest`, and the separator too. */
static inline mine_text text_take(mine_text *rest, char separator)
{
    const mine_text field = text_head(*rest, text_find(*rest, separator));
    *rest = text_from(*rest, field.length + (field.length < rest->length));
    return field;
}

/* True if a spreadsheet would read the text as a formula or a quotation. A lone "-" is neither. */
static inline bool starts_formula(mine_text text)
{
    if (text.length == 0 || text.data[0] > '@')
        return false;
    const char first = text.data[0];
    return first == '=' || first == '+' || first == '@' || first == '"' ||
           (first == '-' && text.length > 1);
}

/* The ending of a noun that is counted. */
static inline const char *plural(uint64_t count)
{
    return count == 1 ? "" : "s";
}

bool text_equal_nocase(mine_text a, mine_text b);
bool text_ends_nocase(mine_text text, const char *suffix);
bool text_holds_nocase(mine_text text, const char *part);
/* Orders bytewise, like memcmp; a prefix comes first. */
int text_compare(mine_text a, mine_text b);
/* Without spaces, tabs and carriage returns at either end. */
mine_text text_trim(mine_text text);
/* The same on every machine and in every release: model files and shards rely on it. */
uint64_t text_hash(mine_text text);

/* The byte that two hexadecimal digits at the start of the text stand for, or -1. */
int text_hex_pair(mine_text text);
/* Copies with each %HH as its byte and each "+" as `plus`, to a buffer as long as the text. A "%"
 * without two hexadecimal digits stands for itself, as in browsers. */
mine_text text_percent_decode(mine_text text, char plus, char *buffer);

/* The length of the valid UTF-8 character that starts a text that is not empty, or 0. */
size_t utf8_length(mine_text text);
/* The number of leading bytes that a terminal only shows: valid UTF-8 with no C0 or C1 control. */
size_t text_printable_length(mine_text text);
/* Copies with every other byte as %HH, cut to fit, and ends the copy with NUL. */
void text_copy_printable(mine_text text, char *buffer, size_t capacity);

#endif
