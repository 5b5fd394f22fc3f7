#include "synth/hyperdb.h"

#include <math.h>
#include <stdio.h>

#include "base/map.h"
#include "base/random.h"
#include "synth/words.h"

#define SHARED_ENTRY_SHARE 0.4
#define SHARED_COMPONENT_SHARE 0.25
#define REGION_WORDS 6
#define STRAY_WORD_ODDS 5 /* One in so many of a URL's coined words is another region's. */
#define LARGEST_SIZE 16e6

static const struct {
    const char *extension;
    double share, median_size;
} media[] = {
    {"png", 0.55, 2500}, {"jpg", 0.42, 14000}, {"mp3", 0.02, 90000}, {"mp4", 0.01, 250000}};

static uint32_t draw_size(const gsl_rng *random, double median)
{
    const double size = gsl_ran_lognormal(random, log(median), 1);
    return 100 + (uint32_t)MIN(size, LARGEST_SIZE);
}

static uint16_t current_region(const hyperdb *database)
{
    return (uint16_t)(database->path_count % database->region_count);
}

/* Any earlier path of the region that is being added to, or NULL. */
static const hyperdb_path *draw_relative(const hyperdb *database, const gsl_rng *random)
{
    const uint32_t earlier = database->path_count / database->region_count;
    if (earlier == 0)
        return NULL;
    return &database->paths[current_region(database) +
                            random_below(random, earlier) * database->region_count];
}

/* A component of an earlier document in the region that `document` lacks, or MINE_NONE. */
static uint32_t draw_shared_component(const hyperdb *database, const hyperdb_document *document,
                                      const gsl_rng *random)
{
    const hyperdb_path *path = draw_relative(database, random);
    if (!path || gsl_rng_uniform(random) >= SHARED_COMPONENT_SHARE)
        return MINE_NONE;
    const hyperdb_document *other = &database->documents[path->documents[0]];
    if (other->component_count == 0)
        return MINE_NONE;
    for (uint32_t i = 0; i < document->component_count; i++)
        if (document->components[i] == other->components[0])
            return MINE_NONE;
    return other->components[0];
}

static uint32_t add_component(hyperdb *database, const gsl_rng *random, mine_error *error)
{
    uint8_t type = 0;
    double draw = gsl_rng_uniform(random);
    while (type + 1U < COUNT_OF(media) && draw >= media[type].share)
        draw -= media[type++].share;
    const hyperdb_file file = {draw_size(random, media[type].median_size), current_region(database),
                               type};
    const uint32_t object = hyperdb_object_count(database);
    return ARRAY_PUSH(&database->components, file, error) ? object : MINE_NONE;
}

static bool fill_document(hyperdb *database, hyperdb_document *document, const gsl_rng *random,
                          mine_error *error)
{
    document->container = (hyperdb_file){draw_size(random, 6000), current_region(database), 0};
    const uint32_t wanted = random_below(random, HYPERDB_COMPONENT_LIMIT + 1);
    while (document->component_count < wanted) {
        uint32_t component = draw_shared_component(database, document, random);
        if (component == MINE_NONE)
            component = add_component(database, random, error);
        if (component == MINE_NONE)
            return false;
        document->components[document->component_count++] = component;
    }
    return true;
}

/* Paths may branch from one entry document, as A-B-E and A-D-G do in the paper. */
static bool add_path(hyperdb *database, uint32_t *used, const gsl_rng *random, mine_error *error)
{
    hyperdb_path path = {0};
    const hyperdb_path *relative = draw_relative(database, random);
    if (relative && relative->length > 1 && gsl_rng_uniform(random) < SHARED_ENTRY_SHARE)
        path.documents[path.length++] = relative->documents[0];
    const uint32_t wanted = 1 + random_below(random, HYPERDB_PATH_LIMIT - 1);
    const uint32_t fair_share = database->document_count / database->region_count;
    for (uint32_t i = 0; i < MIN(wanted, fair_share) && *used < database->document_count; i++) {
        if (!fill_document(database, &database->documents[*used], random, error))
            return false;
        path.documents[path.length++] = (*used)++;
    }
    database->paths[database->path_count++] = path;
    return true;
}

bool hyperdb_build(hyperdb *database, uint32_t documents, uint32_t regions, uint64_t seed,
                   mine_error *error)
{
    *database = (hyperdb){.seed = seed, .document_count = documents, .region_count = regions};
    database->documents = NEW(hyperdb_document, documents, error);
    database->paths = NEW(hyperdb_path, documents, error); /* Each has a document of its own. */
    gsl_rng *random = random_new(seed, 1, error);
    bool ok = database->documents && database->paths && random;
    for (uint32_t used = 0; ok && used < documents;)
        ok = add_path(database, &used, random, error);
    free(random);
    return ok;
}

void hyperdb_clear(hyperdb *database)
{
    free(database->documents);
    free(database->components.items);
    free(database->paths);
    *database = (hyperdb){0};
}

uint32_t hyperdb_object_count(const hyperdb *database)
{
    return database->document_count + (uint32_t)database->components.count;
}

static hyperdb_file file_of(const hyperdb *database, uint32_t object)
{
    return object < database->document_count
               ? database->documents[object].container
               : database->components.items[object - database->document_count];
}

uint32_t hyperdb_size(const hyperdb *database, uint32_t object)
{
    return file_of(database, object).size;
}

static mine_label coined_word(const hyperdb *database, uint32_t region, uint64_t bits)
{
    if (bits % STRAY_WORD_ODDS == 0)
        region = (uint32_t)(bits >> 32) % database->region_count;
    return words_coined(region * REGION_WORDS + (uint32_t)(bits >> 16) % REGION_WORDS);
}

site_url hyperdb_url(const hyperdb *database, uint32_t object)
{
    const hyperdb_file file = file_of(database, object);
    const mine_label directory = words_topic(file.region);
    const uint64_t bits = mix_bits(mix_bits(database->seed + 1) + object);
    site_url url;
    if (object < database->document_count)
        url.length = (size_t)snprintf(url.text, sizeof url.text, "/%.12s/%.6s-%.6s-%s-%u.html",
                                      directory.text, coined_word(database, file.region, bits).text,
                                      coined_word(database, file.region, mix_bits(bits)).text,
                                      words_common((double)(bits & 0xffff) / 0x10000), object);
    else
        url.length = (size_t)snprintf(url.text, sizeof url.text, "/%s/media/%u.%s", directory.text,
                                      object, media[file.media].extension);
    return url;
}

static void write_files(const hyperdb *database, mine_output *output)
{
    for (uint32_t object = database->document_count; object < hyperdb_object_count(database);
         object++)
        mine_writef(output, "component\t%s\t%u\n", hyperdb_url(database, object).text,
                    hyperdb_size(database, object));
    for (uint32_t object = 0; object < database->document_count; object++) {
        const hyperdb_document *document = &database->documents[object];
        const site_url url = hyperdb_url(database, object);
        mine_writef(output, "document\t%s\t%u\n", url.text, document->container.size);
        for (uint32_t i = 0; i < document->component_count; i++)
            mine_writef(output, "embeds\t%s\t%s\n", url.text,
                        hyperdb_url(database, document->components[i]).text);
    }
}

static void write_region(const hyperdb *database, uint32_t region, mine_output *output)
{
    const mine_label name = words_topic(region);
    for (size_t id = region; id < database->path_count; id += database->region_count) {
        const hyperdb_path *path = &database->paths[id];
        for (uint32_t i = 0; i < path->length; i++)
            mine_writef(output, "path\tp%zu\t%s\n", id,
                        hyperdb_url(database, path->documents[i]).text);
        mine_writef(output, "region\t%s\tp%zu\n", name.text, id);
    }
    mine_writef(output, "term\t%s\t%s\n", name.text, name.text);
    for (uint32_t word = 0; word < REGION_WORDS; word++)
        mine_writef(output, "term\t%s\t%s\n", name.text,
                    words_coined(region * REGION_WORDS + word).text);
}

bool hyperdb_write(const hyperdb *database, mine_output *output, mine_error *error)
{
    mine_write_string(output, "kind\tname\tvalue\n");
    write_files(database, output);
    for (uint32_t region = 0; region < database->region_count; region++)
        write_region(database, region, output);
    return mine_output_check(output, error);
}
