/* From page views to paths, vectors and regions. */
#include <mine/hypertext.h>

#include "hypertext/kmedian.h"
#include "hypertext/paths.h"
#include "hypertext/tfidf.h"
#include "hypertext/topic_regions.h"
#include "hypertext/vectors.h"

#define TERMS_OF_A_REGION 20

mine_structure_options mine_structure_defaults(void)
{
    return (mine_structure_options){.paths = {.length = 8,
                                              .link_time = 120 * MINE_SECOND,
                                              .thresholds = {.support = 3, .probability = 0.5}},
                                    .regions = 20,
                                    .title_weight = 2,
                                    .seed = 1};
}

static bool check_options(const mine_structure_options *options, mine_error *error)
{
    const mine_path_options *paths = &options->paths;
    return (options->regions >= 1 && options->regions <= MINE_TOPIC_LIMIT && paths->length >= 1 &&
            paths->length <= MINE_PATH_LENGTH_LIMIT && paths->thresholds.support >= 1 &&
            options->title_weight >= 0) ||
           MINE_FAIL(error, MINE_BAD_USAGE,
                     "the regions, path length, support or title weight are out of range");
}

/* Numbers the regions that have a path from 0, in the order of their most traversed paths. */
static bool renumber_regions(mine_structure *structure, uint32_t limit, mine_error *error)
{
    uint32_t *number = new_ids(limit, error);
    if (!number)
        return false;
    for (uint32_t path = 0; path < structure->paths.count; path++) {
        uint32_t *region = &structure->path_region[path];
        if (number[*region] == MINE_NONE)
            number[*region] = structure->region_count++;
        *region = number[*region];
    }
    free(number);
    return true;
}

static bool find_centroids(mine_structure *structure, const mine_lists *vectors,
                           uint32_t term_count, mine_error *error)
{
    mine_lists members = {0};
    list_builder centroids = {0};
    vector_sum sum;
    bool ok = sum_init(&sum, term_count, error) &&
              lists_group(&members, structure->path_region, structure->paths.count,
                          structure->region_count, error);
    for (uint32_t region = 0; ok && region < structure->region_count; region++) {
        for (uint32_t i = members.start[region]; i < members.start[region + 1]; i++)
            sum_add(&sum, vectors, members.item[i], 1);
        ok = sum_write(&sum, TERMS_OF_A_REGION, &centroids, error);
        sum_reset(&sum);
    }
    sum_clear(&sum);
    mine_lists_clear(&members);
    return lists_finish(&centroids, ok, &structure->region_terms, error);
}

/* The model keeps only the terms that describe a region. */
static bool keep_terms(mine_structure *structure, const mine_strings *terms, mine_error *error)
{
    mine_lists *lists = &structure->region_terms;
    structure->terms = mine_strings_new(error);
    bool ok = structure->terms != NULL;
    for (uint32_t i = 0; ok && i < lists->start[lists->count]; i++) {
        lists->item[i] =
            mine_strings_add(structure->terms, mine_strings_get(terms, lists->item[i]), error);
        ok = lists->item[i] != MINE_NONE;
    }
    return ok;
}

static bool find_vectors(mine_lists *vectors, mine_strings *terms, const mine_lists *paths,
                         const mine_visits *visits, const mine_structure_options *options,
                         const mine_runtime *runtime, mine_error *error)
{
    site_docroot *root = options->docroot ? docroot_open(options->docroot, error) : NULL;
    site_content content = {0};
    const bool ok = (root || !options->docroot) &&
                    content_read(&content, paths, visits->objects, root, terms, runtime, error) &&
                    tfidf_vectors(vectors, paths, &content, mine_strings_count(terms),
                                  options->title_weight, error);
    content_clear(&content);
    docroot_close(root);
    return ok;
}

static bool find_regions(mine_structure *structure, const mine_visits *visits,
                         const mine_structure_options *options, const mine_runtime *runtime,
                         mine_error *error)
{
    mine_strings *terms = mine_strings_new(error);
    mine_lists vectors = {0};
    structure->path_region = NEW(uint32_t, structure->paths.count, error);
    bool ok = terms && structure->path_region &&
              find_vectors(&vectors, terms, &structure->paths, visits, options, runtime, error);
    if (ok && options->source == MINE_REGIONS_FROM_TERMS && mine_strings_count(terms) == 0)
        mine_note(
            runtime, MINE_WARNING,
            "the pages have no words to cluster by: try --docroot DIR or --cluster-by topics");
    if (ok && options->source == MINE_REGIONS_FROM_TOPICS)
        ok = topic_regions_find(&structure->paths, visits, options->regions, options->seed,
                                structure->path_region, runtime, error);
    else if (ok)
        ok = kmedian_cluster(&vectors, mine_strings_count(terms), options->regions, options->seed,
                             structure->path_region, runtime, error);
    ok = ok && renumber_regions(structure, options->regions, error) &&
         find_centroids(structure, &vectors, mine_strings_count(terms), error) &&
         keep_terms(structure, terms, error);
    mine_lists_clear(&vectors);
    mine_strings_free(terms);
    return ok;
}

bool mine_structure_mine(mine_structure *structure, const mine_visits *visits,
                         const mine_structure_options *options, const mine_runtime *runtime,
                         mine_error *error)
{
    *structure = (mine_structure){0};
    if (!check_options(options, error) || !paths_mine(structure, visits, &options->paths, error) ||
        !find_regions(structure, visits, options, runtime, error)) {
        mine_structure_clear(structure);
        return false;
    }
    uint32_t lone_pages = 0;
    for (uint32_t path = 0; path < structure->paths.count; path++)
        lone_pages += list_length(&structure->paths, path) == 1;
    mine_note(runtime, MINE_SUMMARY, "paths: %s of several pages, %s of one; regions: %s",
              mine_format_count(structure->paths.count - lone_pages).text,
              mine_format_count(lone_pages).text, mine_format_count(structure->region_count).text);
    return true;
}
