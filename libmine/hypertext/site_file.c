/* Reading the site file of mine-site(5). */
#include <mine/hypertext.h>

#include "base/blame.h"
#include "base/map.h"
#include "base/text.h"
#include "log/url.h"
#include "session/lists.h"

#define HEADER "kind\tname\tvalue"

/* Rows that each give a list one more item. */
typedef struct {
    id_array lists, items;
} site_pairs;

typedef struct {
    mine_model *model;
    uint32_t covered;        /* The objects that the model's arrays have room for. */
    ARRAY(uint64_t) size;    /* By object of the model: 0 until it is declared. */
    ARRAY(bool) is_document; /* Likewise by object. */
    mine_strings *paths, *regions, *terms;
    id_array path_region;
    site_pairs embedded, path_pages, region_terms;
    id_map embedded_seen;
    mine_error *error;
} site_reader;

static bool fail_about(const site_reader *reader, const char *kind, mine_text name,
                       const char *fault)
{
    return MINE_FAIL(reader->error, MINE_BAD_INPUT, "%s '%.*s' %s", kind,
                     MINE_TEXT_ARGS(text_head(name, 200)), fault);
}

static bool add_pair(site_pairs *pairs, uint32_t list, uint32_t item, mine_error *error)
{
    return list != MINE_NONE && item != MINE_NONE && ARRAY_PUSH(&pairs->lists, list, error) &&
           ARRAY_PUSH(&pairs->items, item, error);
}

static bool declare(site_reader *reader, mine_text url, mine_text value, bool is_document)
{
    mine_error *error = reader->error;
    uint64_t size;
    if (!mine_parse_count(value, &size, error) || size == 0)
        return fail_about(reader, "the size", value, "is not a number of bytes above 0");
    if (!name_is_valid(url))
        return fail_about(reader, "the URL", url, "holds a control byte");
    const uint32_t object = mine_strings_add(reader->model->objects, url, error);
    if (object == MINE_NONE)
        return false;
    while (reader->size.count <= object)
        if (!ARRAY_PUSH(&reader->size, 0, error) || !ARRAY_PUSH(&reader->is_document, false, error))
            return false;
    if (reader->size.items[object])
        return fail_about(reader, "the URL", url, "is declared twice");
    reader->size.items[object] = size;
    reader->is_document.items[object] = is_document;
    return true;
}

/* MINE_NONE, with the error set, unless an earlier row declared it as that kind. */
static uint32_t find_declared(const site_reader *reader, mine_text url, bool is_document)
{
    const uint32_t object = mine_strings_find(reader->model->objects, url);
    if (object < reader->size.count && reader->size.items[object] &&
        reader->is_document.items[object] == is_document)
        return object;
    fail_about(reader, is_document ? "document" : "component", url,
               "is not declared on an earlier line");
    return MINE_NONE;
}

static bool read_component(site_reader *reader, mine_text name, mine_text value)
{
    return declare(reader, name, value, false);
}

static bool read_document(site_reader *reader, mine_text name, mine_text value)
{
    return declare(reader, name, value, true);
}

static bool read_embeds(site_reader *reader, mine_text name, mine_text value)
{
    const uint32_t document = find_declared(reader, name, true);
    const uint32_t component =
        document == MINE_NONE ? MINE_NONE : find_declared(reader, value, false);
    if (component == MINE_NONE)
        return false;
    const uint64_t key = pair_key(document, component);
    if (id_map_find(&reader->embedded_seen, key) != MINE_NONE)
        return fail_about(reader, "component", value, "is already embedded in that document");
    return id_map_add(&reader->embedded_seen, key, 0, reader->error) != MINE_NONE &&
           add_pair(&reader->embedded, document, component, reader->error);
}

static bool read_path(site_reader *reader, mine_text name, mine_text value)
{
    const uint32_t document = find_declared(reader, value, true);
    if (document == MINE_NONE)
        return false;
    const uint32_t path = mine_strings_add(reader->paths, name, reader->error);
    return add_pair(&reader->path_pages, path, document, reader->error) &&
           (path < reader->path_region.count ||
            ARRAY_PUSH(&reader->path_region, MINE_NONE, reader->error));
}

static bool read_region(site_reader *reader, mine_text name, mine_text value)
{
    const uint32_t path = mine_strings_find(reader->paths, value);
    if (path >= reader->path_region.count)
        return fail_about(reader, "path", value, "is not declared on an earlier line");
    if (reader->path_region.items[path] != MINE_NONE)
        return fail_about(reader, "path", value, "is already in a region");
    reader->path_region.items[path] = mine_strings_add(reader->regions, name, reader->error);
    return reader->path_region.items[path] != MINE_NONE;
}

static bool read_term(site_reader *reader, mine_text name, mine_text value)
{
    const uint32_t region = mine_strings_find(reader->regions, name);
    if (region == MINE_NONE)
        return fail_about(reader, "region", name, "is not declared on an earlier line");
    if (!name_is_valid(value))
        return fail_about(reader, "the term", value, "holds a control byte");
    return add_pair(&reader->region_terms, region,
                    mine_strings_add(reader->terms, value, reader->error), reader->error);
}

static bool read_row(site_reader *reader, mine_text row)
{
    static const struct {
        const char *kind;
        bool (*read)(site_reader *reader, mine_text name, mine_text value);
    } kinds[] = {{"component", read_component}, {"document", read_document},
                 {"embeds", read_embeds},       {"path", read_path},
                 {"region", read_region},       {"term", read_term}};
    const mine_text kind = text_take(&row, '\t');
    const mine_text name = text_take(&row, '\t');
    if (name.length == 0 || row.length == 0 || text_find(row, '\t') < row.length)
        return MINE_FAIL(reader->error, MINE_BAD_INPUT,
                         "expected a kind, a name and a value, separated by tabs");
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        if (text_is(kind, kinds[i].kind))
            return kinds[i].read(reader, name, row);
    return fail_about(reader, "the kind", kind,
                      "is not component, document, embeds, path, region or term");
}

static bool read_rows(site_reader *reader, mine_input *input)
{
    mine_text line;
    mine_step step = mine_input_line(input, &line, reader->error);
    if (step == MINE_ERROR)
        return false;
    if (step == MINE_END || !text_is(line, HEADER))
        return MINE_FAIL(reader->error, MINE_BAD_INPUT,
                         "%s:1: not a site file, which starts with the columns kind, name and "
                         "value; `loggen --workload D --site FILE` writes one",
                         mine_input_name(input));
    while ((step = mine_input_line(input, &line, reader->error)) == MINE_RECORD)
        if (line.length && line.data[0] != '#' && !read_row(reader, line))
            return blame_line(mine_input_name(input), mine_input_line_number(input), reader->error);
    return step == MINE_END;
}

static bool check_whole(const site_reader *reader, const char *file)
{
    if (reader->size.count == 0)
        return MINE_FAIL(reader->error, MINE_BAD_INPUT, "%s: the site file declares nothing", file);
    for (uint32_t path = 0; path < reader->path_region.count; path++)
        if (reader->path_region.items[path] == MINE_NONE) {
            fail_about(reader, "path", mine_strings_get(reader->paths, path), "is in no region");
            mine_error_prefix(reader->error, "%s: ", file);
            return false;
        }
    return true;
}

/* `count` ones, for free(). */
static float *new_ones(size_t count, mine_error *error)
{
    float *ones = NEW(float, count, error);
    for (size_t i = 0; ones && i < count; i++)
        ones[i] = 1;
    return ones;
}

static bool group_pairs(const site_pairs *pairs, uint32_t list_count, bool weighted,
                        mine_lists *lists, mine_error *error)
{
    const uint32_t count = (uint32_t)pairs->items.count;
    if (!lists_group(lists, pairs->lists.items, count, list_count, error))
        return false;
    for (uint32_t i = 0; i < count; i++)
        lists->item[i] = pairs->items.items[lists->item[i]];
    lists->weight = weighted ? new_ones(count, error) : NULL;
    return !weighted || lists->weight;
}

static bool store_objects(const site_reader *reader)
{
    mine_model *model = reader->model;
    const uint32_t count = mine_strings_count(model->objects);
    mine_embedded_clear(&model->embedded);
    if (!mine_model_grow(model, reader->covered, reader->error))
        return false;
    model->embedded.views = NEW(float, count, reader->error);
    if (!model->embedded.views)
        return false;
    for (size_t object = 0; object < reader->size.count; object++) {
        if (reader->size.items[object])
            model->size[object] = reader->size.items[object];
        model->embedded.views[object] = reader->is_document.items[object];
    }
    return group_pairs(&reader->embedded, count, true, &model->embedded.objects, reader->error);
}

static bool store_structure(site_reader *reader)
{
    mine_structure *structure = &reader->model->structure;
    const uint32_t paths = mine_strings_count(reader->paths);
    mine_structure_clear(structure);
    if (paths == 0)
        return true;
    *structure = (mine_structure){.traversals = NEW(float, paths, reader->error),
                                  .path_region = reader->path_region.items,
                                  .region_count = mine_strings_count(reader->regions),
                                  .terms = reader->terms};
    reader->path_region.items = NULL;
    reader->terms = NULL;
    return structure->traversals &&
           group_pairs(&reader->path_pages, paths, false, &structure->paths, reader->error) &&
           group_pairs(&reader->region_terms, structure->region_count, true,
                       &structure->region_terms, reader->error);
}

static void clear_pairs(site_pairs *pairs)
{
    free(pairs->lists.items);
    free(pairs->items.items);
}

static bool read_site(mine_model *model, mine_input *input, mine_error *error)
{
    site_reader reader = {.model = model,
                          .covered = mine_strings_count(model->objects),
                          .paths = mine_strings_new(error),
                          .regions = mine_strings_new(error),
                          .terms = mine_strings_new(error),
                          .error = error};
    const bool ok = reader.paths && reader.regions && reader.terms && read_rows(&reader, input) &&
                    check_whole(&reader, mine_input_name(input)) && store_objects(&reader) &&
                    store_structure(&reader);
    free(reader.size.items);
    free(reader.is_document.items);
    mine_strings_free(reader.paths);
    mine_strings_free(reader.regions);
    mine_strings_free(reader.terms);
    free(reader.path_region.items);
    clear_pairs(&reader.embedded);
    clear_pairs(&reader.path_pages);
    clear_pairs(&reader.region_terms);
    id_map_clear(&reader.embedded_seen);
    return ok;
}

bool mine_site_load(mine_model *model, const char *path, mine_error *error)
{
    mine_input *input = mine_input_open(path, error);
    const bool ok = input && read_site(model, input, error);
    mine_input_close(input);
    return ok;
}
