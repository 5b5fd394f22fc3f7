/* nginx's configuration as a tree, and the size rule that its maps make. */
#ifndef TUNE_CONFIG_NGINX_H
#define TUNE_CONFIG_NGINX_H

#include "base/array.h"
#include "tune/config.h"

/* Directives are in the order of the text, so what a block holds lies between it and its `end`.
 * Number 0 is the whole configuration. */
typedef struct {
    config_place place;
    uint32_t parent, end;
    size_t first_word, word_count;
} nginx_directive;

typedef struct {
    config_reader *reader;
    ARRAY(nginx_directive) directives;
    ARRAY(const char *) words;
    uint32_t open; /* The block that is being read. */
} nginx_tree;

/* Start from a tree that is zeroed but for its reader, and free it whatever this returns. */
bool nginx_tree_read(nginx_tree *tree, config_file file);
void nginx_tree_free(nginx_tree *tree);
/* Word 0 is the directive's name. Past the last it is "". */
const char *nginx_word(const nginx_tree *tree, uint32_t directive, size_t word);
/* The first directive in a block, and the next one in the same block; 0 where there is none. */
uint32_t nginx_first(const nginx_tree *tree, uint32_t block);
uint32_t nginx_next(const nginx_tree *tree, uint32_t directive);

/* Does the text depend on the length of the reply, directly or through maps? */
bool nginx_reads_length(const nginx_tree *tree, const char *text);
/* Sets max_object and ladder from the texts of which any, if neither empty nor "0", keeps a reply
 * from being stored. Warns if they make neither. */
bool nginx_size_rule(const nginx_tree *tree, const char *const *texts, size_t count,
                     config_place place, mine_server_settings *settings);

#endif
