#include "log/private_looks.h"

#include "base/text.h"

#define RANDOM_LENGTH 16
#define OPAQUE_LENGTH 6

static bool is_capital(char byte)
{
    return byte >= 'A' && byte <= 'Z';
}

static bool is_alphanumeric(char byte)
{
    return is_letter(byte) || is_digit(byte);
}

bool private_is_name_byte(char byte)
{
    return is_alphanumeric(byte) || byte == '_' || byte == '-';
}

/* Takes the next run of bytes that `belongs` accepts. Empty at the end. */
static mine_text take_run(mine_text *text, bool (*belongs)(char))
{
    while (text->length && !belongs(text->data[0]))
        *text = text_from(*text, 1);
    size_t length = 0;
    while (length < text->length && belongs(text->data[length]))
        length++;
    const mine_text run = text_head(*text, length);
    *text = text_from(*text, length);
    return run;
}

mine_text private_take_run(mine_text *text)
{
    return take_run(text, is_alphanumeric);
}

size_t private_digit_count(mine_text text)
{
    size_t digits = 0;
    for (size_t i = 0; i < text.length; i++)
        digits += is_digit(text.data[i]);
    return digits;
}

bool private_is_hexadecimal(mine_text text)
{
    for (size_t i = 0; i < text.length; i++)
        if (hex_value(text.data[i]) < 0)
            return false;
    return text.length > 0;
}

static bool has_mail_address(mine_text text)
{
    for (size_t at = 1; at + 1 < text.length; at++) {
        if (text.data[at] != '@' || !is_alphanumeric(text.data[at - 1]))
            continue;
        size_t end = at + 1;
        while (end < text.length && private_is_name_byte(text.data[end]))
            end++;
        /* Neither "logo@2x.png" nor "vue@3.4" is one. */
        const mine_text domain = text_from(text_head(text, end), at + 1);
        const bool density = domain.length == 2 && is_digit(domain.data[0]);
        if (domain.length && !density && end + 2 < text.length && text.data[end] == '.' &&
            is_letter(text.data[end + 1]) && is_letter(text.data[end + 2]))
            return true;
    }
    return false;
}

bool private_has_identity(mine_text text)
{
    /* A token's first two parts are JSON objects in base64, and those start with "eyJ". */
    for (mine_text rest = text; rest.length;)
        if (text_starts(take_run(&rest, private_is_name_byte), "eyJ") && text_starts(rest, ".eyJ"))
            return true;
    return has_mail_address(text);
}

static bool starts_with_uuid(mine_text text)
{
    static const char shape[] = "xxxxxxxx-xxxx-xxxx-xxxx-xxxxxxxxxxxx";
    for (size_t i = 0; i < sizeof shape - 1; i++)
        if (i == text.length ||
            (shape[i] == '-' ? text.data[i] != '-' : hex_value(text.data[i]) < 0))
            return false;
    return true;
}

/* Of letters alone. Random ones are varied, and have half the vowels that words have. */
static bool is_unspeakable(mine_text letters)
{
    uint32_t seen = 0;
    size_t vowels = 0;
    for (size_t i = 0; i < letters.length; i++) {
        seen |= 1U << (to_lower(letters.data[i]) - 'a');
        vowels += strchr("aeiouy", to_lower(letters.data[i])) != NULL;
    }
    return __builtin_popcount(seen) >= 10 && vowels * 5 < letters.length;
}

/* In random text, about four bytes in ten differ in kind from the one before. In words, few do. */
static bool is_jumbled(mine_text run)
{
    size_t turns = 0;
    size_t capitals = 0;
    size_t marks = 0;
    for (size_t i = 0; i < run.length; i++) {
        const char byte = run.data[i];
        const char before = run.data[i ? i - 1 : 0];
        capitals += is_capital(byte);
        marks += !is_alphanumeric(byte);
        turns += is_alphanumeric(byte) && is_alphanumeric(before) &&
                 (is_digit(byte) != is_digit(before) || (is_capital(byte) && !is_capital(before)));
    }
    if (run.length < RANDOM_LENGTH || (marks && (capitals < 3 || marks * 6 > run.length)))
        return false;
    const size_t digits = private_digit_count(run);
    if (private_is_hexadecimal(run))
        return digits < run.length || run.length >= 2 * (size_t)RANDOM_LENGTH;
    if (digits + marks == 0 && (capitals == 0 || capitals == run.length))
        return is_unspeakable(run);
    return turns * (digits && !marks ? 5 : 4) >= run.length;
}

bool private_looks_random(mine_text text)
{
    for (size_t i = 0; i < text.length; i++)
        if (starts_with_uuid(text_from(text, i)))
            return true;
    for (mine_text rest = text; rest.length;)
        if (is_jumbled(take_run(&rest, is_alphanumeric)))
            return true;
    for (mine_text rest = text; rest.length;)
        if (is_jumbled(take_run(&rest, private_is_name_byte)))
            return true;
    return false;
}

/* A word, a small number, or the like of "oauth2" and "1200x630". */
static bool is_plain(mine_text run)
{
    const size_t digits = private_digit_count(run);
    const size_t cross = text_find(run, 'x');
    if (digits == 0 || digits == run.length)
        return digits < 5;
    if (digits + 1 == run.length && cross > 0 && cross + 1 < run.length)
        return true;
    return digits == 1 && run.length > 4 && is_digit(run.data[run.length - 1]) &&
           !private_is_hexadecimal(run);
}

bool private_looks_opaque(mine_text text)
{
    const bool long_enough = text.length >= OPAQUE_LENGTH || private_digit_count(text) >= 5;
    for (mine_text rest = text; long_enough && rest.length;)
        if (!is_plain(private_take_run(&rest)))
            return true;
    return private_looks_random(text);
}
