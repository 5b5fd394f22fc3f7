/* The little-endian values that a section of the model file is made of. */
#ifndef MODEL_FILE_CODEC_H
#define MODEL_FILE_CODEC_H

#include <mine/model.h>

#include "session/lists.h"

void put_u32(mine_output *output, uint32_t value);
void put_u64(mine_output *output, uint64_t value);
void put_f32(mine_output *output, float value);
void put_f64(mine_output *output, double value);
void put_text(mine_output *output, mine_text text);
/* Its length, then each item, with its weight if the lists have weights. */
void put_list(mine_output *output, const mine_lists *lists, uint32_t list);

/* Reads a section. After the first fault every value is 0, so a decoder checks only before it
 * indexes or allocates. */
typedef struct {
    mine_text rest;
    const char *fault;
} section_cursor;

/* Records `fault` unless `condition` holds. Returns whether all is well so far. */
bool cursor_expect(section_cursor *cursor, bool condition, const char *fault);

uint32_t get_u32(section_cursor *cursor);
uint64_t get_u64(section_cursor *cursor);
/* Finite. */
double get_f64(section_cursor *cursor);
/* From 0 to `highest`. */
float get_f32(section_cursor *cursor, float highest);
mine_text get_text(section_cursor *cursor);
/* A count of items of at least `item_size` bytes each, which the section must have room for. */
uint32_t get_count(section_cursor *cursor, size_t item_size);

/* The file's numbers for objects or terms, and the ids that they stand for. */
typedef struct {
    uint32_t *id;
    uint32_t count;
} id_translation;

uint32_t get_id(section_cursor *cursor, const id_translation *ids);
/* Adds one closed list, whose weights are at most `heaviest`. False only if memory runs out. */
bool get_list(section_cursor *cursor, const id_translation *ids, float heaviest,
              list_builder *lists, mine_error *error);

#endif
