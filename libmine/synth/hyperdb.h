/* HyperDB, the virtual hypertext database of Cheng and Kambayashi. */
#ifndef SYNTH_HYPERDB_H
#define SYNTH_HYPERDB_H

#include <mine/output.h>

#include "base/array.h"
#include "synth/site.h"

#define HYPERDB_COMPONENT_LIMIT 4
#define HYPERDB_PATH_LIMIT 5

typedef struct {
    uint32_t size;
    uint16_t region;
    uint8_t media; /* Of a component. */
} hyperdb_file;

typedef struct {
    hyperdb_file container;
    uint32_t components[HYPERDB_COMPONENT_LIMIT]; /* As objects. */
    uint32_t component_count;
} hyperdb_document;

typedef struct {
    uint32_t documents[HYPERDB_PATH_LIMIT];
    uint32_t length;
} hyperdb_path;

/* Objects are numbered documents first, then components. Path p is in region p % region_count,
 * and every region has a path. */
typedef struct {
    uint64_t seed;
    uint32_t document_count, path_count, region_count;
    hyperdb_document *documents;
    ARRAY(hyperdb_file) components;
    hyperdb_path *paths;
} hyperdb;

/* There are at least as many documents as regions. Call hyperdb_clear even if it fails. */
bool hyperdb_build(hyperdb *database, uint32_t documents, uint32_t regions, uint64_t seed,
                   mine_error *error);
void hyperdb_clear(hyperdb *database);

uint32_t hyperdb_object_count(const hyperdb *database);
uint32_t hyperdb_size(const hyperdb *database, uint32_t object);
site_url hyperdb_url(const hyperdb *database, uint32_t object);
/* The file of mine-site(5). */
bool hyperdb_write(const hyperdb *database, mine_output *output, mine_error *error);

#endif
