#include "log/keys.h"

#include <stdio.h>

#include "log/scan.h"
#include "log/vocabulary.h"

static bool holds_any(mine_text name, const char *parts)
{
    for (mine_text rest = mine_text_of(parts); rest.length;) {
        const mine_text part = take_word(&rest);
        for (size_t i = 0; i < name.length; i++)
            if (text_equal_nocase(text_head(text_from(name, i), part.length), part))
                return true;
    }
    return false;
}

static bool is_dotted_quad(mine_text value)
{
    size_t parts = 0;
    for (uint64_t part; take_number(&value, &part) && part < 256; take_char(&value, '.'))
        parts++;
    return parts == 4;
}

static log_field field_guessed(mine_text name, mine_text value)
{
    const size_t digits = count_digits(value);
    if (is_dotted_quad(value) || (value.length == 0 && holds_any(name, "ip addr client")))
        return holds_any(name, "server upstream local") ? FIELD_NONE : FIELD_CLIENT;
    if (text_starts(value, "/") || (value.length == 0 && holds_any(name, "url uri path page")))
        return FIELD_URL;
    if (digits >= 10 || (digits == 4 && text_holds(value, ':')) ||
        (value.length == 0 && holds_any(name, "time date")))
        return FIELD_TIME;
    if (digits < value.length)
        return FIELD_NONE;
    if (holds_any(name, "byte size len sent out") && !holds_any(name, "req rec _in"))
        return FIELD_BYTES;
    return holds_any(name, "stat code") ? FIELD_STATUS : FIELD_NONE;
}

void keys_add(seen_keys *keys, mine_text name, mine_text value, name_meaning meaning)
{
    char shown[GUESS_SIZE];
    text_copy_printable(name, shown, sizeof shown);
    const log_field guessed = meaning.field == FIELD_NONE ? field_guessed(name, value) : FIELD_NONE;
    if (!keys->guess[guessed][0])
        memcpy(keys->guess[guessed], shown, strlen(shown) + 1);
    const size_t used = strlen(keys->list);
    keys->is_cut |= used + strlen(", ") + strlen(shown) >= KEYS_SIZE;
    if (!keys->is_cut)
        snprintf(keys->list + used, KEYS_SIZE - used, "%s%s", used ? ", " : "", shown);
}

keys_advice keys_advise(const seen_keys *keys, log_field field)
{
    const char *guess = keys->guess[field];
    keys_advice advice;
    snprintf(advice.text, sizeof advice.text, "--log-format %s=NAME says where it is%s%s%s%s%s%s%s",
             vocabulary[field].label, guess[0] ? ", perhaps --log-format " : "",
             guess[0] ? vocabulary[field].label : "", guess[0] ? "=" : "", guess,
             keys->list[0] ? "; the names are: " : "", keys->list, keys->is_cut ? ", ..." : "");
    return advice;
}
