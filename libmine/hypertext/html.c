#include "hypertext/html.h"

#include <gumbo.h>
#include <setjmp.h>

#include "base/text.h"

#define BLOCK_SIZE ((size_t)1 << 18)
#define TREE_MEMORY_LIMIT ((size_t)256 << 20)

/* Gumbo neither checks its allocations nor frees a deep tree without deep recursion. So it takes
 * its memory from blocks that are freed together, and a failure jumps out of it. */
typedef struct {
    ARRAY(char *) blocks;
    char *next;
    size_t room, total;
    jmp_buf escape;
    mine_error *error;
} tree_memory;

static void *take_memory(void *state, size_t size)
{
    tree_memory *memory = state;
    size = (size / sizeof(max_align_t) + 1) * sizeof(max_align_t);
    if (size > memory->room) {
        memory->room = MAX(size, BLOCK_SIZE);
        memory->total += memory->room;
        if (memory->total > TREE_MEMORY_LIMIT ||
            !ARRAY_RESERVE(&memory->blocks, memory->blocks.count + 1, memory->error))
            longjmp(memory->escape, 1);
        memory->next = NEW(char, memory->room, memory->error);
        if (!memory->next)
            longjmp(memory->escape, 1);
        memory->blocks.items[memory->blocks.count++] = memory->next;
    }
    memory->room -= size;
    memory->next += size;
    return memory->next - size;
}

static void keep_memory(void *state, void *pointer)
{
    (void)state;
    (void)pointer;
}

static const GumboNode *parse(tree_memory *memory, const mine_text *html)
{
    GumboOptions options = kGumboDefaultOptions;
    options.allocator = take_memory;
    options.deallocator = keep_memory;
    options.userdata = memory;
    options.max_errors = 0;
    if (setjmp(memory->escape))
        return NULL;
    return gumbo_parse_with_options(&options, html->data, html->length)->root;
}

static bool is_hidden(const GumboNode *node)
{
    const GumboTag tag = node->v.element.tag;
    return tag == GUMBO_TAG_SCRIPT || tag == GUMBO_TAG_STYLE || tag == GUMBO_TAG_IFRAME ||
           tag == GUMBO_TAG_NOFRAMES || tag == GUMBO_TAG_NOEMBED;
}

static bool is_tag(const GumboNode *node, GumboTag tag)
{
    return node->type == GUMBO_NODE_ELEMENT && node->v.element.tag == tag &&
           node->v.element.tag_namespace == GUMBO_NAMESPACE_HTML;
}

/* NULL unless the node is that element and has that attribute. */
static const char *attribute_of(const GumboNode *node, GumboTag tag, const char *name)
{
    const GumboAttribute *attribute =
        is_tag(node, tag) ? gumbo_get_attribute(&node->v.element.attributes, name) : NULL;
    return attribute ? attribute->value : NULL;
}

/* Every other element ends a word, but "<b>W</b>elcome" is one. */
static bool is_within_words(const GumboNode *node)
{
    static const GumboTag tags[] = {
        GUMBO_TAG_B,    GUMBO_TAG_I,   GUMBO_TAG_U,     GUMBO_TAG_EM,   GUMBO_TAG_STRONG,
        GUMBO_TAG_FONT, GUMBO_TAG_BIG, GUMBO_TAG_SMALL, GUMBO_TAG_MARK, GUMBO_TAG_WBR};
    for (size_t i = 0; i < COUNT_OF(tags); i++)
        if (is_tag(node, tags[i]))
            return true;
    return false;
}

static bool end_word(html_page *page, const GumboNode *node, mine_error *error)
{
    const bool ends = node->type == GUMBO_NODE_WHITESPACE ||
                      (node->type == GUMBO_NODE_ELEMENT && !is_within_words(node));
    byte_array *text = is_tag(node, GUMBO_TAG_TITLE) ? &page->title : &page->body;
    return !ends || text->count == 0 || ARRAY_PUSH(text, ' ', error);
}

static bool add_target(html_page *page, const char *href, html_span *span, mine_error *error)
{
    const mine_text target = text_trim(mine_text_of(href));
    *span = (html_span){page->targets.count, page->targets.count + target.length};
    return bytes_append(&page->targets, target, error);
}

static bool enter(html_page *page, const GumboNode *node, mine_error *error)
{
    if (node->type == GUMBO_NODE_TEXT || node->type == GUMBO_NODE_CDATA)
        return bytes_append(is_tag(node->parent, GUMBO_TAG_TITLE) ? &page->title : &page->body,
                            mine_text_of(node->v.text.text), error);
    if (!end_word(page, node, error))
        return false;
    const char *value = attribute_of(node, GUMBO_TAG_IMG, "alt");
    if (value)
        return bytes_append(&page->body, mine_text_of(value), error);
    value = attribute_of(node, GUMBO_TAG_BASE, "href");
    if (value && page->base.end == 0)
        return add_target(page, value, &page->base, error);
    value = attribute_of(node, GUMBO_TAG_A, "href");
    html_anchor anchor = {.text = {page->body.count, page->body.count}};
    return !value || (add_target(page, value, &anchor.target, error) &&
                      ARRAY_PUSH(&page->anchors, anchor, error));
}

static bool leave(html_page *page, const GumboNode *node, mine_error *error)
{
    if (page->anchors.count && attribute_of(node, GUMBO_TAG_A, "href"))
        page->anchors.items[page->anchors.count - 1].text.end = page->body.count;
    return end_word(page, node, error);
}

/* In document order, and with no recursion: a page may nest to any depth. */
static bool walk(html_page *page, const GumboNode *root, mine_error *error)
{
    const GumboNode *node = root;
    size_t next_child = 0;
    id_array places = {0}; /* For each ancestor: its next child. */
    bool ok = true;
    while (ok) {
        if (node->type == GUMBO_NODE_ELEMENT && !is_hidden(node) &&
            next_child < node->v.element.children.length) {
            node = node->v.element.children.data[next_child];
            ok = ARRAY_PUSH(&places, (uint32_t)next_child + 1, error) && enter(page, node, error);
            next_child = 0;
        } else if (places.count) {
            ok = leave(page, node, error);
            node = node->parent;
            next_child = places.items[--places.count];
        } else {
            break;
        }
    }
    free(places.items);
    return ok;
}

static mine_text within_limits(mine_text html)
{
    html = text_head(html, HTML_BYTE_LIMIT);
    size_t tags = 0;
    for (size_t i = 0; i < html.length; i++)
        if (html.data[i] == '<' && ++tags > HTML_TAG_LIMIT)
            return text_head(html, i);
    return html;
}

/* Gumbo knows only UTF-8. Any other byte is taken for Latin-1, as older pages have it. */
static bool convert_to_utf8(mine_text html, byte_array *utf8, mine_error *error)
{
    utf8->count = 0;
    if (!ARRAY_RESERVE(utf8, 2 * html.length + 1, error))
        return false;
    while (html.length) {
        const size_t length = utf8_length(html);
        const unsigned char byte = (unsigned char)html.data[0];
        const char latin[] = {(char)(0xc0 | byte >> 6), (char)(0x80 | (byte & 0x3f))};
        const mine_text character = length ? text_head(html, length) : (mine_text){latin, 2};
        memcpy(utf8->items + utf8->count, character.data, character.length);
        utf8->count += character.length;
        html = text_from(html, MAX(length, 1));
    }
    return true;
}

bool html_read(html_page *page, mine_text html, mine_error *error)
{
    page->title.count = page->body.count = page->targets.count = page->anchors.count = 0;
    page->base = (html_span){0};
    const mine_text part = within_limits(html);
    if (!convert_to_utf8(part, &page->source, error))
        return false;
    tree_memory memory = {.error = error};
    const GumboNode *root = parse(&memory, &(mine_text){page->source.items, page->source.count});
    const bool ok = root ? walk(page, root, error) : memory.total > TREE_MEMORY_LIMIT;
    page->is_partial = !root || part.length < html.length;
    for (size_t i = 0; i < memory.blocks.count; i++)
        free(memory.blocks.items[i]);
    free(memory.blocks.items);
    return ok;
}

void html_clear(html_page *page)
{
    free(page->source.items);
    free(page->title.items);
    free(page->body.items);
    free(page->targets.items);
    free(page->anchors.items);
    *page = (html_page){0};
}
