/* VCL as a list of tokens, with its includes in place and its brackets paired. */
#ifndef TUNE_CONFIG_VCL_H
#define TUNE_CONFIG_VCL_H

#include "base/array.h"
#include "tune/config.h"

typedef struct {
    mine_text text;
    config_place place;
    size_t after; /* The next token; for an opening bracket, the one after its partner. */
} vcl_token;

typedef ARRAY(vcl_token) vcl_tokens;

/* Free the items whatever it returns. */
bool vcl_read_tokens(config_reader *reader, config_file file, vcl_tokens *tokens);

/* These take any place, and find an empty token beyond the last. Letter case does not count. */
mine_text vcl_text(const vcl_tokens *tokens, size_t at);
size_t vcl_after(const vcl_tokens *tokens, size_t at);
bool vcl_is(const vcl_tokens *tokens, size_t at, const char *word);
/* Do the tokens from `at` on start with these words? A "%" is any token, and goes into `found`. */
bool vcl_match(const vcl_tokens *tokens, size_t at, const char *words, mine_text *found);

#endif
