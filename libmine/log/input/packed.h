/* Packed bytes on their way into libarchive, which stops at an end mark and says nothing of what
 * follows. Here they stay at hand until it has used them, so that the rest can be accounted for. */
#ifndef LOG_INPUT_PACKED_H
#define LOG_INPUT_PACKED_H

#include "log/input/stream.h"

/* Start it zeroed but for `below`. Free `held.items`. */
typedef struct {
    byte_stream *below;
    byte_array held;
    size_t used;       /* Of `held`. */
    uint64_t position; /* In `below`, of the first byte that is not used. */
    bool ended;
} packed_bytes;

/* Shows the bytes that are not used yet: at least `wanted`, if there are so many. */
bool packed_look(packed_bytes *packed, size_t wanted, mine_text *bytes, mine_error *error);
/* Marks as used some bytes that packed_look has shown. */
void packed_use(packed_bytes *packed, size_t count);
/* Goes past the NULs that fill a tape's or a disk's last block. */
bool packed_skip_padding(packed_bytes *packed, mine_error *error);

/* Goes past the directory that ends a zip file. `*agrees` says whether it is whole, and lists
 * `entries` files that take `size` bytes: a reader that streams passes over a damaged one. */
bool zip_pass_directory(packed_bytes *packed, uint64_t entries, uint64_t size, bool *agrees,
                        mine_error *error);

/* .Z has no end mark, so its end is told by what follows it, from this many bytes. */
#define LZW_LOOKAHEAD 64
/* The first place from `from` at which another .Z file starts, or the length of the bytes. */
size_t lzw_find_start(mine_text bytes, size_t from);
/* Whether the bytes end in text, as LZW codes never do. */
bool lzw_ends_in_text(mine_text bytes);

#endif
