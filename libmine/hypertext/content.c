#include "hypertext/content.h"

#include <mine/url.h>

#include "base/runtime.h"
#include "base/text.h"
#include "hypertext/html.h"
#include "hypertext/location.h"
#include "hypertext/terms.h"

#define LONGEST_EXTENSION 5
#define PAGES_BETWEEN_REPORTS 256

typedef struct {
    site_content *content;
    const mine_strings *objects;
    site_docroot *root;
    bag_builder bags;
    mine_strings *locations;
    html_page html;
    byte_array scratch;
    uint32_t results[DOCROOT_RESULTS], partial;
    mine_error *error;
} content_reader;

static mine_text url_of(const content_reader *reader, uint32_t page)
{
    return mine_name_split(mine_strings_get(reader->objects, page)).url;
}

static bool locate_page(content_reader *reader, uint32_t page)
{
    uint32_t *location = &reader->content->location[page];
    if (*location == MINE_NONE &&
        location_resolve(url_of(reader, page), TEXT(""), &reader->scratch, reader->error))
        *location =
            mine_strings_add(reader->locations, location_text(&reader->scratch), reader->error);
    return *location != MINE_NONE;
}

static bool add_link(site_content *content, uint32_t from, uint32_t to, mine_error *error)
{
    const uint32_t link = id_map_add(&content->links, pair_key(from, content->location[to]),
                                     (uint32_t)content->anchor.count, error);
    return link != MINE_NONE &&
           (link < content->anchor.count || ARRAY_PUSH(&content->anchor, MINE_NONE, error));
}

static bool note_paths(content_reader *reader, const mine_lists *paths)
{
    for (uint32_t path = 0; path < paths->count; path++) {
        const uint32_t *pages = list_items(paths, path);
        for (uint32_t i = 0; i < list_length(paths, path); i++)
            if (!locate_page(reader, pages[i]) ||
                (i > 0 && !add_link(reader->content, pages[i - 1], pages[i], reader->error)))
                return false;
    }
    return true;
}

static mine_text without_extension(mine_text path)
{
    for (size_t i = 1; i <= MIN(path.length, LONGEST_EXTENSION + 1); i++) {
        if (path.data[path.length - i] == '/')
            break;
        if (path.data[path.length - i] == '.')
            return text_head(path, path.length - i);
    }
    return path;
}

static bool use_url(content_reader *reader, uint32_t page)
{
    const mine_text location = mine_strings_get(reader->locations, reader->content->location[page]);
    const uint32_t bag = bags_add(&reader->bags, without_extension(location), reader->error);
    reader->content->title[page] = reader->content->body[page] = bag;
    return bag != MINE_NONE;
}

/* Keeps the text of the first anchor that has any, for each link that a path follows. */
static bool use_anchor(content_reader *reader, uint32_t page, mine_text base, html_anchor anchor)
{
    site_content *content = reader->content;
    const mine_text text = html_text(&reader->html.body, anchor.text);
    if (!location_resolve(base, html_text(&reader->html.targets, anchor.target), &reader->scratch,
                          reader->error))
        return false;
    const uint32_t location = mine_strings_find(reader->locations, location_text(&reader->scratch));
    const uint32_t link = id_map_find(&content->links, pair_key(page, location));
    if (link == MINE_NONE || content->anchor.items[link] != MINE_NONE || text.length == 0)
        return true;
    content->anchor.items[link] = bags_add(&reader->bags, text, reader->error);
    return content->anchor.items[link] != MINE_NONE;
}

static bool use_html(content_reader *reader, uint32_t page)
{
    const html_page *html = &reader->html;
    site_content *content = reader->content;
    content->title[page] = bags_add(
        &reader->bags, html_text(&html->title, (html_span){0, html->title.count}), reader->error);
    content->body[page] = bags_add(
        &reader->bags, html_text(&html->body, (html_span){0, html->body.count}), reader->error);
    bool ok = content->title[page] != MINE_NONE && content->body[page] != MINE_NONE;
    const mine_text base = html_text(&html->targets, html->base);
    for (size_t i = 0; ok && i < html->anchors.count; i++)
        ok = use_anchor(reader, page, base.length ? base : url_of(reader, page),
                        html->anchors.items[i]);
    return ok;
}

static bool read_page(content_reader *reader, uint32_t page)
{
    mine_text html = {0};
    const docroot_result result = reader->root
                                      ? docroot_read(reader->root, url_of(reader, page),
                                                     HTML_BYTE_LIMIT + 1, &html, reader->error)
                                      : DOCROOT_ABSENT;
    reader->results[result]++;
    if (result != DOCROOT_READ)
        return result != DOCROOT_FAILED && use_url(reader, page);
    if (!html_read(&reader->html, html, reader->error))
        return false;
    reader->partial += reader->html.is_partial;
    return reader->html.title.count + reader->html.body.count ? use_html(reader, page)
                                                              : use_url(reader, page);
}

static void warn_of(const mine_runtime *runtime, const char *what, uint32_t pages)
{
    if (pages)
        mine_note(runtime, MINE_WARNING, "%s: %s", what, mine_format_count(pages).text);
}

static void report(const content_reader *reader, const mine_runtime *runtime)
{
    const uint32_t *results = reader->results;
    mine_note(runtime, MINE_SUMMARY, "read the HTML of %s pages; %s have no HTML file",
              mine_format_count(results[DOCROOT_READ]).text,
              mine_format_count(results[DOCROOT_ABSENT]).text);
    warn_of(runtime, "pages that lead outside the docroot, and were not read",
            results[DOCROOT_OUTSIDE]);
    warn_of(runtime, "pages whose files could not be read", results[DOCROOT_UNREADABLE]);
    warn_of(runtime, "pages too large to read whole", reader->partial);
    if (results[DOCROOT_READ] == 0)
        mine_note(runtime, MINE_WARNING,
                  "the docroot holds none of the log's pages, so all terms come from URLs");
}

bool content_read(site_content *content, const mine_lists *paths, const mine_strings *objects,
                  site_docroot *root, mine_strings *terms, const mine_runtime *runtime,
                  mine_error *error)
{
    const uint32_t count = mine_strings_count(objects);
    *content = (site_content){.title = new_ids(count, error),
                              .body = new_ids(count, error),
                              .location = new_ids(count, error)};
    content_reader reader = {.content = content,
                             .objects = objects,
                             .root = root,
                             .bags = {.terms = terms},
                             .locations = mine_strings_new(error),
                             .error = error};
    bool ok = content->title && content->body && content->location && reader.locations &&
              note_paths(&reader, paths);
    for (uint32_t page = 0; ok && page < count; page++) {
        if (page % PAGES_BETWEEN_REPORTS == 0)
            runtime_progress(runtime, "reading pages", "objects", page, count);
        ok = content->location[page] == MINE_NONE || read_page(&reader, page);
    }
    runtime_progress_end(runtime);
    if (ok && root)
        report(&reader, runtime);
    mine_strings_free(reader.locations);
    html_clear(&reader.html);
    free(reader.scratch.items);
    return bags_finish(&reader.bags, ok, &content->bags, error);
}

void content_clear(site_content *content)
{
    mine_lists_clear(&content->bags);
    free(content->title);
    free(content->body);
    free(content->location);
    id_map_clear(&content->links);
    free(content->anchor.items);
    *content = (site_content){0};
}

uint32_t content_anchor(const site_content *content, uint32_t from, uint32_t to)
{
    const uint32_t link = id_map_find(&content->links, pair_key(from, content->location[to]));
    const uint32_t bag = content->anchor.items[link];
    return bag != MINE_NONE ? bag : content->title[to];
}
