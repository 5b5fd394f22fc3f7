#include "hints/address.h"

#include "base/array.h"
#include "base/text.h"
#include "log/url.h"

/* These count anywhere, even across punctuation. */
static const char *const action_stems[] = {
    "logout",  "logoff",      "signout",  "signoff",   "delete",     "remove",
    "destroy", "unsubscribe", "checkout", "addtocart", "deactivate",
};

/* These count only as whole words, so that "/address" and "/editorial" are pages. */
static const char *const action_words[] = {
    "accept",   "action", "activate",  "add",    "admin",   "approve",  "auth",    "basket",
    "buy",      "cancel", "cart",      "clear",  "confirm", "create",   "decline", "del",
    "disable",  "drop",   "edit",      "enable", "erase",   "exit",     "follow",  "kill",
    "like",     "login",  "logon",     "oauth",  "pay",     "purchase", "purge",   "quit",
    "register", "reject", "reset",     "revoke", "rm",      "save",     "send",    "signin",
    "signup",   "submit", "subscribe", "toggle", "trash",   "unfollow", "unlike",  "update",
    "upvote",   "verify", "vote",      "cron",   "xmlrpc",  "dismiss",  "markall", "markas",
    "markread",
};

site_address address_of(mine_text name)
{
    const mine_name parts = mine_name_split(name);
    const mine_url url = mine_url_split(parts.url);
    site_address address = {.authority = parts.host, .target = url.target};
    if (url.host.length) {
        address.scheme = text_head(parts.url, text_find(parts.url, ':'));
        address.authority = url.host;
        address.target = url.target.length ? url.target : TEXT("/");
    }
    const bool bracketed = text_starts(address.authority, "[");
    address.host = text_head(address.authority,
                             text_find(address.authority, bracketed ? ']' : ':') + bracketed);
    return address;
}

static bool is_one_of(char byte, const char *punctuation)
{
    return is_letter(byte) || is_digit(byte) || (byte && strchr(punctuation, byte));
}

bool address_is_local(site_address address)
{
    for (size_t i = 0; i < address.authority.length; i++)
        if (!is_one_of(address.authority.data[i], "-._:[]"))
            return false;
    const bool web = address.scheme.length == 0 ||
                     text_equal_nocase(address.scheme, TEXT("http")) ||
                     text_equal_nocase(address.scheme, TEXT("https"));
    return web && text_starts(address.target, "/") && !text_starts(address.target, "//");
}

char address_take_byte(mine_text *target)
{
    int byte = (unsigned char)target->data[0];
    size_t width = 1;
    const int escaped = text_starts(*target, "\\x") ? text_hex_pair(text_from(*target, 2)) : -1;
    /* Only what servers do escape, so that no "/" or "?" can hide from the checks here. */
    if (escaped == '"' || escaped == '\\' || escaped >= 0x7f || (escaped >= 0 && escaped < ' ')) {
        byte = escaped;
        width = strlen("\\xHH");
    } else if (text_starts(*target, "\\\"") || text_starts(*target, "\\\\")) {
        byte = (unsigned char)target->data[1];
        width = 2;
    }
    *target = text_from(*target, width);
    return (char)byte;
}

/* The same, decoding %HH too. */
static char take_decoded(mine_text *path)
{
    const int byte = text_starts(*path, "%") ? text_hex_pair(text_from(*path, 1)) : -1;
    if (byte < 0)
        return address_take_byte(path);
    *path = text_from(*path, strlen("%HH"));
    return (char)byte;
}

/* Takes the letters of the next word, which a capital after a small letter also ends. */
static size_t take_word(mine_text *path, char *word, size_t capacity)
{
    size_t length = 0;
    for (bool after_small = false; path->length;) {
        mine_text rest = *path;
        const char byte = take_decoded(&rest);
        if (length && (!is_letter(byte) || (after_small && byte != to_lower(byte))))
            break;
        *path = rest;
        after_small = byte == to_lower(byte);
        if (is_letter(byte) && length < capacity)
            word[length++] = to_lower(byte);
    }
    return length;
}

static bool is_action_word(mine_text word)
{
    for (size_t i = 0; i < COUNT_OF(action_words); i++)
        if (text_is(word, action_words[i]))
            return true;
    return false;
}

static bool holds_action_stem(mine_text path)
{
    char recent[16] = {0}; /* The last letters, of which the newest is at the end. */
    while (path.length) {
        const char byte = take_decoded(&path);
        if (!is_letter(byte))
            continue;
        memmove(recent, recent + 1, sizeof recent - 1);
        recent[sizeof recent - 1] = byte;
        for (size_t i = 0; i < COUNT_OF(action_stems); i++)
            if (text_ends_nocase((mine_text){recent, sizeof recent}, action_stems[i]))
                return true;
    }
    return false;
}

bool address_is_action(site_address address)
{
    const mine_type type = mine_url_type(address.target);
    if (type != MINE_TYPE_UNKNOWN && type != MINE_TYPE_DOCUMENT)
        return false;
    char letters[2][16];
    char pair[2 * sizeof letters[0]]; /* Two words joined, for "sign-in". */
    size_t lengths[2] = {0};
    mine_text rest = address.target;
    for (size_t now = 0; rest.length; now = 1 - now) {
        lengths[now] = take_word(&rest, letters[now], sizeof letters[now]);
        memcpy(pair, letters[1 - now], lengths[1 - now]);
        memcpy(pair + lengths[1 - now], letters[now], lengths[now]);
        if (is_action_word((mine_text){letters[now], lengths[now]}) ||
            is_action_word((mine_text){pair, lengths[0] + lengths[1]}))
            return true;
    }
    return holds_action_stem(address.target);
}

/* A worker is fetched for itself and not for the page, so it never meets the page's preloads. */
static bool is_worker(mine_text file)
{
    char letters[16];
    if (text_holds_nocase(file, "worker") || text_holds_nocase(file, "workbox"))
        return true;
    while (file.length)
        if (word_is_listed((mine_text){letters, take_word(&file, letters, sizeof letters)},
                           " sw ngsw "))
            return true;
    return false;
}

/* The browser fetches these for its own tabs and menus, when it likes. */
static bool is_site_icon(mine_text file)
{
    static const char *const names[] = {"favicon",        "apple-touch-icon", "apple-icon",
                                        "android-chrome", "mstile",           "safari-pinned-tab"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (text_holds_nocase(file, names[i]))
            return true;
    return false;
}

/* By the HTML standard, a preload is used only by a request with its destination and mode. Fonts,
 * modules and fetch() use CORS mode, even on their own site. */
const char *preload_parameters(mine_text target)
{
    const mine_text path = mine_url_split(target).path;
    const mine_text extension = url_extension(path);
    mine_text file = text_head(path, text_find(path, ';'));
    while (text_find(file, '/') < file.length)
        text_take(&file, '/');
    /* Icons and cursors, and formats that browsers which preload cannot all read. */
    if (word_is_listed(extension, " ico cur eot tif tiff heic "))
        return NULL;
    switch (mine_url_type(target)) {
    case MINE_TYPE_STYLE:
        return "rel=preload; as=style";
    case MINE_TYPE_SCRIPT:
        if (is_worker(file))
            return NULL;
        if (word_is_listed(extension, " wasm "))
            return "rel=preload; as=fetch; crossorigin";
        return word_is_listed(extension, " mjs ") ? "rel=modulepreload" : "rel=preload; as=script";
    case MINE_TYPE_FONT:
        return "rel=preload; as=font; crossorigin";
    case MINE_TYPE_IMAGE:
        return is_site_icon(file) ? NULL : "rel=preload; as=image";
    default:
        return NULL;
    }
}

/* RFC 3986, and three more that browsers send as they are. Encoding any of these would make it
 * another URL to a browser or a cache. */
static bool is_allowed(char byte)
{
    return is_one_of(byte, "-._~!$&'()*+,;=:@/?%[]|");
}

void address_write_target(mine_output *output, mine_text target)
{
    while (target.length) {
        const char byte = address_take_byte(&target);
        if (is_allowed(byte))
            mine_write_char(output, byte);
        else
            mine_writef(output, "%%%02X", (unsigned char)byte);
    }
}

size_t address_target_length(mine_text target)
{
    size_t length = 0;
    while (target.length)
        length += is_allowed(address_take_byte(&target)) ? 1 : strlen("%HH");
    return length;
}
