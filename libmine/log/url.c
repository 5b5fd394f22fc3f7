#include <mine/url.h>

#include "base/array.h"
#include "base/table.h"
#include "base/text.h"
#include "log/url.h"

/* The length of a leading "scheme://", or 0. */
static size_t scheme_length(mine_text url)
{
    size_t length = 0;
    while (length < url.length && is_letter(url.data[length]))
        length++;
    return length > 0 && text_starts(text_from(url, length), "://") ? length + 3 : 0;
}

mine_url mine_url_split(mine_text url)
{
    mine_url parts = {.host = TEXT(""), .target = text_head(url, text_find(url, '#'))};
    const size_t scheme = scheme_length(parts.target);
    if (scheme) {
        const mine_text rest = text_from(parts.target, scheme);
        parts.host = text_head(rest, MIN(text_find(rest, '/'), text_find(rest, '?')));
        parts.target = text_from(rest, parts.host.length);
    }
    parts.query = parts.target;
    parts.path = text_take(&parts.query, '?');
    parts.has_query = parts.path.length < parts.target.length;
    return parts;
}

mine_text url_extension(mine_text path)
{
    path = text_head(path, text_find(path, ';')); /* As in "logo.png;jsessionid=1". */
    for (size_t i = path.length; i > 0 && path.data[i - 1] != '/'; i--)
        if (path.data[i - 1] == '.')
            return text_from(path, i);
    return TEXT("");
}

bool word_is_listed(mine_text word, const char *list)
{
    char spaced[32] = " ";
    if (word.length == 0 || word.length > sizeof spaced - 3)
        return false;
    for (size_t i = 0; i < word.length; i++) {
        if ((unsigned char)word.data[i] <= ' ')
            return false;
        spaced[i + 1] = to_lower(word.data[i]);
    }
    spaced[word.length + 1] = ' ';
    return strstr(list, spaced) != NULL;
}

static mine_type type_of_path(mine_text path)
{
    static const struct {
        mine_type type;
        const char *extensions; /* Each between spaces. */
    } types[] = {
        {MINE_TYPE_IMAGE, " gif jpg png jpeg webp svg ico avif xbm bmp apng jpe jxl heic tif tiff "
                          "svgz xpm cur "},
        {MINE_TYPE_DOCUMENT, " html htm php asp aspx jsp shtml xhtml cfm cgi pl txt pdf ps doc "
                             "docx xls xlsx ppt pptx csv zip gz tgz tar z exe dmg iso "},
        {MINE_TYPE_STYLE, " css "},
        {MINE_TYPE_SCRIPT, " js mjs wasm "},
        {MINE_TYPE_FONT, " woff2 woff ttf otf eot "},
        {MINE_TYPE_MEDIA, " mp4 webm mp3 m4s m4a m4v ts m3u8 mpd ogg ogv opus flac aac wav au mpg "
                          "mpeg mov avi flv swf vtt "},
    };
    if (path.length == 0 || path.data[path.length - 1] == '/')
        return MINE_TYPE_DOCUMENT;
    const mine_text extension = url_extension(path);
    for (size_t i = 0; i < COUNT_OF(types); i++)
        if (word_is_listed(extension, types[i].extensions))
            return types[i].type;
    return MINE_TYPE_UNKNOWN;
}

static bool runs_a_program(mine_text path)
{
    for (mine_text rest = path; rest.length > 0; rest = text_from(rest, 1))
        if (rest.data[0] == '/' && text_equal_nocase(text_head(rest, 9), TEXT("/cgi-bin/")))
            return true;
    return text_ends_nocase(path, ".cgi") || text_ends_nocase(path, ".pl");
}

url_traits url_traits_of(mine_text url)
{
    const mine_url parts = mine_url_split(url);
    const mine_type type = type_of_path(parts.path);
    const bool asset = type != MINE_TYPE_UNKNOWN && type != MINE_TYPE_DOCUMENT;
    return (url_traits){.type = (uint8_t)type,
                        .has_query = parts.has_query,
                        .dynamic = runs_a_program(parts.path) || (parts.has_query && !asset),
                        .robots = text_is(parts.path, "/robots.txt")};
}

static url_role role_of_word(mine_text word, bool last)
{
    if (word_is_listed(word,
                       " api apis _api graphql gql trpc rpc jsonrpc rest odata ajax xhr wp-json "
                       "admin-ajax socket sockjs signalr _next beacon heartbeat "))
        return ROLE_CALL;
    if (word_is_listed(word, " wp-cron cron xmlrpc rss rss2 atom trackback healthz ") ||
        (last && word_is_listed(word, " feed feeds sitemap_index ping ")))
        return ROLE_MACHINE;
    /* "/downloads/" lists files, and "/downloads/7" is one. */
    return word_is_listed(word, last ? " export attachment "
                                     : " download downloads dl export "
                                       "attachment attachments ")
               ? ROLE_DOWNLOAD
               : ROLE_UNCLEAR;
}

url_role url_role_of(mine_text url)
{
    mine_text path = mine_url_split(url).path;
    const mine_text extension = url_extension(path);
    if (word_is_listed(extension, " html htm shtml xhtml "))
        return ROLE_HTML;
    if (word_is_listed(extension, " json jsonp geojson ndjson webmanifest map ashx asmx axd svc "))
        return ROLE_CALL;
    if (word_is_listed(extension, " xml rss atom rdf ics opml "))
        return ROLE_MACHINE;
    if (word_is_listed(
            extension,
            " txt pdf ps eps doc docx xls xlsx ppt pptx odt ods odp rtf epub mobi csv tsv "
            "zip gz tgz tar bz2 xz zst z 7z rar exe msi dmg pkg deb rpm apk ipa jar war "
            "whl iso img bin dat appimage torrent sql sh asc sig pem crt vcf hqx sit wpd "
            "wp wp5 w51 wk1 dbf parquet ipynb sqlite numbers sketch nupkg flatpak msixbundle "))
        return ROLE_DOWNLOAD;
    while (path.length) {
        mine_text segment = text_take(&path, '/');
        const url_role role = role_of_word(text_take(&segment, '.'), path.length == 0);
        if (role != ROLE_UNCLEAR)
            return role;
    }
    return ROLE_UNCLEAR;
}

/* "api-v2" and "api2" are "api", and "v2" is nothing. */
static mine_text without_version(mine_text word)
{
    const size_t length = word.length;
    while (word.length && is_digit(word.data[word.length - 1]))
        word.length--;
    if (word.length == length || word.length == 0)
        return (mine_text){word.data, length};
    word.length -= text_ends_nocase(word, "v");
    word.length -= text_ends_nocase(word, "-") || text_ends_nocase(word, "_");
    return word;
}

/* Some pages have these names too, so they count only where nothing else can tell. */
static bool sounds_like_no_page(mine_text segment, mine_text before, bool last)
{
    const bool is_script = text_find(segment, '.') < segment.length;
    const mine_text stem = text_head(segment, text_find(segment, '.'));
    const mine_text word = without_version(stem);
    if (text_is(segment, ".well-known") || (stem.length > 0 && word.length == 0 && !last) ||
        role_of_word(word, last && !is_script) != ROLE_UNCLEAR ||
        word_is_listed(word, " webhook webhooks callback cdn-cgi actuator ws sse feeds ") ||
        word_is_listed(url_extension(segment), " asmx svc ashx "))
        return true;
    if (!last || is_script)
        for (mine_text rest = word; rest.length;)
            if (word_is_listed(text_take(&rest, text_find(word, '_') < word.length ? '_' : '-'),
                               " api ajax rpc json rss feed getfile "))
                return true;
    const bool of_an_item = before.length > 0 && is_digit(before.data[before.length - 1]);
    return last &&
           (word_is_listed(word, " health healthcheck livez readyz metrics poll track "
                                 "collect pixel telemetry token keepalive autocomplete "
                                 "suggest sitemap count unread unread-count refresh negotiate ") ||
            (of_an_item && word_is_listed(word, " download raw pdf file read seen ")));
}

bool url_may_be_a_page(mine_text url)
{
    mine_text path = mine_url_split(url).path;
    const mine_text extension = url_extension(path);
    if (extension.length > 0 && extension.length <= 4 && is_letter(extension.data[0]) &&
        !word_is_listed(extension, " html htm php asp aspx jsp jsf cfm do "))
        return false;
    for (mine_text before = TEXT(""), segment; path.length; before = segment) {
        segment = text_take(&path, '/');
        if (sounds_like_no_page(segment, before, path.length == 0))
            return false;
    }
    return true;
}

mine_type mine_url_type(mine_text url)
{
    return type_of_path(mine_url_split(url).path);
}

bool mine_url_is_dynamic(mine_text url)
{
    return url_traits_of(url).dynamic;
}

mine_name mine_name_split(mine_text name)
{
    const size_t tab = text_find(name, '\t');
    if (tab == name.length)
        return (mine_name){TEXT(""), name};
    return (mine_name){text_head(name, tab), text_from(name, tab + 1)};
}

mine_name name_as_shown(mine_text name)
{
    mine_name parts = mine_name_split(name);
    if (scheme_length(parts.url))
        parts.host.length = 0;
    return parts;
}

bool name_is_valid(mine_text name)
{
    const size_t tab = text_find(name, '\t');
    for (size_t i = 0; i < name.length; i++)
        if (is_control(name.data[i]) && i != tab)
            return false;
    return name.length > 0;
}

void mine_write_name(mine_output *output, mine_text name)
{
    const mine_name parts = name_as_shown(name);
    mine_write_printable(output, parts.host);
    mine_write_printable(output, parts.url);
}

void mine_table_name(mine_table *table, mine_text name)
{
    const mine_name parts = name_as_shown(name);
    table_add_part(table, parts.host);
    mine_table_text(table, parts.url);
}
