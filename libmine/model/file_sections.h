/* The sections of the model file: one row each. mine-model(5) gives their layout. */
#ifndef MODEL_FILE_SECTIONS_H
#define MODEL_FILE_SECTIONS_H

#include "model/file_codec.h"

/* One file on its way into a model. */
typedef struct {
    mine_model *model;
    id_translation objects;
    section_cursor cursor;
    mine_error *error;
} model_decoder;

typedef struct {
    const char *tag;
    bool required;
    /* Writes nothing if the model has no such part. */
    void (*encode)(const mine_model *model, mine_output *output);
    /* False only if memory runs out; a faulty section shows in the cursor. */
    bool (*decode)(model_decoder *decoder);
} model_section;

void encode_clients(const mine_model *model, mine_output *output);
bool decode_clients(model_decoder *decoder);

/* In the order in which they are written, and ended by a row with no tag. */
extern const model_section model_sections[];

#endif
