#include "log/merged_sizes.h"

#include <mine/units.h>

#include "base/map.h"
#include "base/text.h"
#include "log/private_url.h"

bool stripped_replies_add(stripped_replies *replies, const mine_request *request, mine_text logged,
                          mine_error *error)
{
    if (request->status != 200 || request->bytes == 0 || !text_is(request->method, "GET"))
        return true;
    const stripped_reply one = {
        {.key = mix_bits(text_hash(request->host)) ^ text_hash(request->url),
         .spelling = text_hash(logged),
         .bytes = request->bytes},
        request->url};
    return ARRAY_PUSH(replies, one, error);
}

void merged_sizes_add(merged_sizes *sizes, const stripped_replies *replies)
{
    for (size_t i = 0; i < replies->count; i++) {
        const merged_reply reply = replies->items[i].reply;
        const merged_reply before = sizes->latest[reply.key % MERGED_SLOTS];
        sizes->latest[reply.key % MERGED_SLOTS] = reply;
        if (before.bytes == 0 || before.key != reply.key)
            continue;
        const bool apart = !sizes_are_close(before.bytes, reply.bytes);
        if (before.spelling == reply.spelling) {
            sizes->same++;
            sizes->same_apart += apart;
            continue;
        }
        sizes->merged++;
        if (apart && sizes->merged_apart++ == 0) {
            private_mask_copy(replies->items[i].url, sizes->example, sizeof sizes->example);
            sizes->example_bytes[0] = before.bytes;
            sizes->example_bytes[1] = reply.bytes;
        }
    }
}

void merged_sizes_report(const merged_sizes *sizes, const mine_runtime *runtime)
{
    /* Replies to one URL also differ, when pages change or are compressed for some clients only. */
    const double usual = (double)sizes->same_apart / (double)MAX(sizes->same, 1);
    if ((double)sizes->merged_apart <= (0.01 + MIN(1.5 * usual, 0.5)) * (double)sizes->merged)
        return;
    mine_note(runtime, MINE_WARNING,
              "--strip-query merges replies of different sizes (%s of %s), such as %s and %s bytes "
              "for %s; a cache that did so would serve wrong content, and cacheadvise says which "
              "parameters may go",
              mine_format_count(sizes->merged_apart).text, mine_format_count(sizes->merged).text,
              mine_format_count(sizes->example_bytes[0]).text,
              mine_format_count(sizes->example_bytes[1]).text, sizes->example);
}
