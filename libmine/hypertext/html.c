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

static bool add_words(byte_array *text, const char *words, mine_error *error)
{
    return bytes_append(text, mine_text_of(words), error) && ARRAY_PUSH(text, ' ', error);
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
        return add_words(is_tag(node->parent, GUMBO_TAG_TITLE) ? &page->title : &page->body,
                         node->v.text.text, error);
    const char *value = attribute_of(node, GUMBO_TAG_IMG, "alt");
    if (value)
        return add_words(&page->body, value, error);
    value = attribute_of(node, GUMBO_TAG_BASE, "href");
    if (value && page->base.end == 0)
        return add_target(page, value, &page->base, error);
    value = attribute_of(node, GUMBO_TAG_A, "href");
    html_anchor anchor = {.text = {page->body.count, page->body.count}};
    return !value || (add_target(page, value, &anchor.target, error) &&
                      ARRAY_PUSH(&page->anchors, anchor, error));
}

static void leave(html_page *page, const GumboNode *node)
{
    if (page->anchors.count && attribute_of(node, GUMBO_TAG_A, "href"))
        page->anchors.items[page->anchors.count - 1].text.end = page->body.count;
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
            leave(page, node);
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

bool html_read(html_page *page, mine_text html, mine_error *error)
{
    page->title.count = page->body.count = page->targets.count = page->anchors.count = 0;
    page->base = (html_span){0};
    const mine_text part = within_limits(html);
    tree_memory memory = {.error = error};
    const GumboNode *root = parse(&memory, &part);
    const bool ok = root ? walk(page, root, error) : memory.total > TREE_MEMORY_LIMIT;
    page->is_partial = !root || part.length < html.length;
    for (size_t i = 0; i < memory.blocks.count; i++)
        free(memory.blocks.items[i]);
    free(memory.blocks.items);
    return ok;
}

void html_clear(html_page *page)
{
    free(page->title.items);
    free(page->body.items);
    free(page->targets.items);
    free(page->anchors.items);
    *page = (html_page){0};
}
