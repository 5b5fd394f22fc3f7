#include "log/private_words.h"

#include "base/array.h"
#include "base/text.h"
#include "log/url.h"

#define RANDOM_LENGTH 16

/* These count anywhere in a name, as in "PHPSESSID" and "csrfmiddlewaretoken". */
static const char *const name_stems[] = {
    "token",    "session", "sessid", "signature", "secret",    "passw",  "credential",
    "hmac",     "apikey",  "userid", "username",  "accesskey", "nonce",  "authkey",
    "authoriz", "saml",    "csrf",   "xsrf",      "accessid",  "custid", "customerid"};

/* These count as whole words of a name, so that "design" and "author" do not. */
static const char name_words[] =
    " sig sign signed sess sid ssid uid uuid guid user usr login account acct customer member "
    "visitor subscriber email mail phone auth jwt bearer otp pwd pw key tok tkn ticket cfid hdnts "
    "hdnea oscsid zenid osid accountid memberid clientid visitorid ";

/* These also have plain uses, as in "code=US", so their value must be long. */
static const char weak_words[] = " code state policy md5 mac pass invite verify confirm client ";

static const char id_folders[] =
    " user users u uid account accounts customer customers member members profile profiles "
    "subscriber subscribers patient patients avatar avatars invoice invoices order orders ";
static const char key_folders[] =
    " token tokens session sessions sid sig signature signed key auth reset reset-password "
    "password-reset verify confirm activate invite unsubscribe share magic ";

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

/* The next word of a name, which a capital after a small letter also ends. */
static mine_text take_word(mine_text *name)
{
    mine_text rest = *name;
    const mine_text run = take_run(&rest, is_alphanumeric);
    size_t length = MIN(run.length, 1);
    while (length < run.length &&
           (!is_capital(run.data[length]) || is_capital(run.data[length - 1])))
        length++;
    *name = (mine_text){run.data + length, run.length - length + rest.length};
    return text_head(run, length);
}

bool private_name_tells(mine_text name, mine_text value)
{
    if (value.length == 0)
        return false;
    for (size_t i = 0; i < COUNT_OF(name_stems); i++)
        if (text_holds_nocase(name, name_stems[i]))
            return true;
    while (name.length) {
        const mine_text word = take_word(&name);
        if (word_is_listed(word, name_words) ||
            (value.length >= 12 && word_is_listed(word, weak_words)))
            return true;
    }
    return false;
}

bool private_folder_tells(mine_text folder, mine_text segment)
{
    size_t digits = 0;
    bool hexadecimal = true;
    for (size_t i = 0; i < segment.length; i++) {
        digits += is_digit(segment.data[i]);
        hexadecimal &= hex_value(segment.data[i]) >= 0 || segment.data[i] == '-';
    }
    if (word_is_listed(folder, id_folders))
        return (digits > 0 && hexadecimal) || digits >= 3 || private_looks_random(segment);
    return word_is_listed(folder, key_folders) &&
           ((digits > 0 && segment.length >= 6) || private_looks_random(segment));
}

bool private_names_version(mine_text name, bool code)
{
    return word_is_listed(name, " v _v ver vers version rev revision build release cb cachebust "
                                "cachebuster dpl etag mtime ") ||
           (code && word_is_listed(name, " id h hash _ t m c digest "));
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

/* In random text, about four bytes in ten differ in kind from the one before. In words, few do. */
static bool is_jumbled(mine_text run)
{
    size_t turns = 0;
    size_t digits = 0;
    size_t hexadecimal = 0;
    size_t capitals = 0;
    size_t marks = 0;
    for (size_t i = 0; i < run.length; i++) {
        const char byte = run.data[i];
        const char before = run.data[i ? i - 1 : 0];
        digits += is_digit(byte);
        hexadecimal += hex_value(byte) >= 0;
        capitals += is_capital(byte);
        marks += !is_alphanumeric(byte);
        turns += is_alphanumeric(byte) && is_alphanumeric(before) &&
                 (is_digit(byte) != is_digit(before) || (is_capital(byte) && !is_capital(before)));
    }
    if (run.length < RANDOM_LENGTH || (marks && (capitals < 3 || marks * 6 > run.length)))
        return false;
    if (hexadecimal == run.length)
        return digits < run.length || run.length >= 2 * (size_t)RANDOM_LENGTH;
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
