/* A value is private by its name ("sig=", "/users/7"), or by its look. Versions and fingerprints
 * look the same as tokens, so the look counts only where a version is not expected. */
#include "log/private_url.h"

#include "base/array.h"
#include "base/text.h"
#include "log/private_looks.h"
#include "log/private_words.h"

static size_t find_any(mine_text text, const char *bytes)
{
    size_t place = 0;
    while (place < text.length && !(text.data[place] && strchr(bytes, text.data[place])))
        place++;
    return place;
}

static bool has_expiry(mine_text query)
{
    while (query.length) {
        mine_text value = text_take(&query, '&');
        const mine_text name = text_take(&value, '=');
        if (private_names_expiry(name, value))
            return true;
    }
    return false;
}

static private_scan scan_of(mine_text url)
{
    const mine_url parts = mine_url_split(url);
    const mine_text host = parts.host;
    size_t at = host.length;
    while (at > 0 && host.data[at - 1] != '@')
        at--;
    return (private_scan){
        .rest = host.length ? text_from(url, (size_t)(host.data - url.data) + host.length) : url,
        .password = text_head(host, at ? at - 1 : 0),
        .type = mine_url_type(url),
        .expires = has_expiry(parts.query)};
}

/* Style sheets, scripts and fonts are the same for everyone, and build tools put hashes in them. */
static bool is_code(mine_type type)
{
    return type == MINE_TYPE_STYLE || type == MINE_TYPE_SCRIPT || type == MINE_TYPE_FONT;
}

static bool is_asset(mine_type type)
{
    return type != MINE_TYPE_UNKNOWN && type != MINE_TYPE_DOCUMENT;
}

/* A value may be a URL or a list in its turn, as in "next=%2Freset%3Ftoken%3D1". */
static bool nests_a_secret(mine_text value)
{
    for (size_t i = 1; i + 1 < value.length; i++) {
        size_t start = i;
        while (value.data[i] == '=' && start > 0 && private_is_name_byte(value.data[start - 1]))
            start--;
        const mine_text inner = text_from(value, i + 1);
        if (start < i && private_name_tells(text_from(text_head(value, i), start),
                                            text_head(inner, find_any(inner, "&;~"))))
            return true;
    }
    return false;
}

static bool is_private_value(const private_scan *scan, mine_text name, mine_text value)
{
    char buffers[3][2048];
    value = text_head(value, sizeof buffers[0]);
    for (size_t round = 0; round < 2; round++)
        value = text_percent_decode(value, '+', buffers[round]);
    name = text_percent_decode(text_head(name, sizeof buffers[2]), '+', buffers[2]);
    if (private_name_tells(name, value) || nests_a_secret(value) || private_has_identity(value))
        return true;
    const bool version = name.length
                             ? private_names_version(name, is_code(scan->type) && !scan->expires)
                             : is_asset(scan->type);
    if (version || private_names_expiry(name, value))
        return false;
    /* What runs out is signed, however short the signature and whatever its name. */
    return scan->expires ? private_looks_opaque(value) : private_looks_random(value);
}

/* ASP.NET writes a session that has no cookie as "(S(...))", and Cloudinary a signature as
 * "s--...--". */
static bool is_marked(mine_text segment)
{
    return segment.length > 5 && ((segment.data[0] == '(' && segment.data[2] == '(') ||
                                  (text_starts(segment, "s--") && text_ends_nocase(segment, "--")));
}

/* It may be a fingerprint, "logo@dark.png", or "user-128.png". */
static bool is_private_asset_name(const private_scan *scan, mine_text name)
{
    const mine_text stem = text_head(name, text_find(name, '.'));
    if (is_code(scan->type))
        return private_digit_count(stem) == stem.length && private_folder_tells(scan->folder, stem);
    const char *extension = memrchr(name.data, '.', name.length);
    return private_folder_tells(scan->folder, stem) || private_segment_tells(stem, 4) ||
           (extension && private_has_identity(text_head(name, (size_t)(extension - name.data))));
}

static bool is_private_segment(const private_scan *scan, mine_text segment, bool last)
{
    char buffer[2048];
    segment = text_percent_decode(text_head(segment, sizeof buffer), '+', buffer);
    if (is_marked(segment) || nests_a_secret(segment))
        return true;
    if (last && is_asset(scan->type))
        return is_private_asset_name(scan, segment);
    const mine_text stem = text_head(segment, text_find(segment, '.'));
    if (private_has_identity(segment) || private_folder_tells(scan->folder, stem) ||
        private_segment_tells(stem, 2))
        return true;
    if (is_code(scan->type) || (is_asset(scan->type) && private_holds_builds(scan->folder) &&
                                private_is_hexadecimal(segment)))
        return false;
    return (!last && private_parent_tells(scan->folder, segment)) || private_looks_random(segment);
}

/* The private part of a path segment or a parameter; empty if it has none. */
static mine_text judge_part(const private_scan *scan, mine_text part, bool last)
{
    const size_t equals = text_find(part, '=');
    const mine_text value = text_from(part, MIN(equals + 1, part.length));
    const bool named = value.length > 0 && value.data[0] != '='; /* Not base64's padding. */
    if (named && is_private_value(scan, text_head(part, equals), value))
        return value;
    if (scan->in_query)
        return !named && is_private_value(scan, TEXT(""), part) ? part : TEXT("");
    return is_private_segment(scan, named ? text_head(part, equals) : part, last) ? part : TEXT("");
}

static mine_text scan_next(private_scan *scan)
{
    mine_text secret = scan->password;
    scan->password.length = 0;
    while (secret.length == 0 && scan->rest.length) {
        const mine_text part =
            text_head(scan->rest, find_any(scan->rest, scan->in_query ? "?&;#" : "/?&;#"));
        const mine_text end = text_head(text_from(scan->rest, part.length), 1);
        if (part.length)
            secret = judge_part(scan, part, !text_is(end, "/"));
        scan->rest = text_from(scan->rest, part.length + end.length);
        if (!text_is(part, "id")) /* As in "/user/id/7". */
            scan->folder = part;
        scan->in_query |= text_is(end, "?") || text_is(end, "#");
    }
    return secret;
}

bool mine_url_is_private(mine_text url)
{
    private_scan scan = scan_of(url);
    return scan_next(&scan).length > 0;
}

private_masker private_mask_url(mine_text url)
{
    return (private_masker){.rest = url, .one_url = true};
}

private_masker private_mask_prose(mine_text text)
{
    return (private_masker){.rest = text};
}

static void start_word(private_masker *masker)
{
    const mine_text rest = masker->rest;
    const mine_text word = masker->one_url ? rest : text_head(rest, find_any(rest, " \n"));
    const bool url = masker->one_url || find_any(word, "/?") < word.length;
    masker->word_left = MIN(word.length + 1, rest.length);
    masker->scan = scan_of(url ? word : TEXT(""));
    masker->secret = scan_next(&masker->scan);
}

mine_text private_mask_next(private_masker *masker)
{
    if (masker->word_left == 0 && masker->rest.length)
        start_word(masker);
    const mine_text secret = masker->secret;
    const bool hide = secret.length && secret.data == masker->rest.data;
    const size_t before =
        secret.length ? (size_t)(secret.data - masker->rest.data) : masker->word_left;
    const mine_text taken = text_head(masker->rest, hide ? secret.length : before);
    masker->rest = text_from(masker->rest, taken.length);
    masker->word_left -= taken.length;
    if (hide)
        masker->secret = scan_next(&masker->scan);
    return hide ? TEXT(PRIVATE_MASK) : taken;
}

mine_text private_mask_copy(mine_text url, char *buffer, size_t capacity)
{
    private_masker masker = private_mask_url(url);
    size_t length = 0;
    for (mine_text piece; (piece = private_mask_next(&masker)).length;) {
        piece = text_head(piece, capacity - 1 - length);
        memcpy(buffer + length, piece.data, piece.length);
        length += piece.length;
    }
    buffer[length] = '\0';
    return (mine_text){buffer, length};
}

void mine_write_masked(mine_output *output, mine_text url)
{
    private_masker masker = private_mask_url(url);
    for (mine_text piece; (piece = private_mask_next(&masker)).length;)
        mine_write_printable(output, piece);
}
