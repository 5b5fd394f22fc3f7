/* Sends lines of "time key size" through a live cache, and prints the number of hits last.
 *
 *     cc live_cache.c $(pkg-config --cflags --libs libmine-cache) -o live_cache
 *     ./live_cache gdsf 10000000 < requests.txt
 *
 * A server would put the reply as the value, and free it in a `leave` callback. */
#define _POSIX_C_SOURCE 200809L /* NOLINT: it asks for getline. */

#include <mine/live.h>

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define BLANKS " \t\r\n"

typedef struct {
    mine_time time;
    mine_live_item item;
} request;

static bool read_count(const char *word, uint64_t *count)
{
    if (!word || word[0] == '\0' || word[strspn(word, "0123456789")] != '\0')
        return false;
    *count = strtoull(word, NULL, 10);
    return true;
}

static bool read_request(char *line, request *read)
{
    const char *time = strtok(line, BLANKS), *key = strtok(NULL, BLANKS);
    char *end = NULL;
    const double seconds = key ? strtod(time, &end) : 0;
    if (!key || *end || !(seconds >= 0 && seconds < 1e12))
        return false;
    *read = (request){(mine_time)(seconds * MINE_SECOND), {.key = {key, strlen(key)}}};
    return read_count(strtok(NULL, BLANKS), &read->item.size);
}

static bool serve_lines(mine_live *cache, mine_error *error)
{
    uint64_t requests = 0, hits = 0;
    char *line = NULL;
    size_t room = 0;
    bool ok = true;
    for (uint64_t number = 1; ok && getline(&line, &room, stdin) >= 0; number++) {
        if (line[strspn(line, BLANKS)] == '\0' || line[0] == '#')
            continue;
        request next;
        requests++;
        if (!(ok = read_request(line, &next)))
            snprintf(error->message, sizeof error->message,
                     "line %" PRIu64 ": expected a time, a key and a size", number);
        else if (mine_live_get(cache, next.item.key, next.time, NULL))
            hits++;
        else
            ok = mine_live_put(cache, next.item, next.time, 0, error) != MINE_LIVE_FAILED;
    }
    free(line);
    if (ok)
        printf("requests %" PRIu64 " hits %" PRIu64 "\n", requests, hits);
    return ok;
}

int main(int argc, char **argv)
{
    mine_live_options options = {.seed = 1};
    if (argc != 3 || !read_count(argv[2], &options.capacity)) {
        fputs("Usage: live_cache POLICY BYTES < lines of time, key and size\n", stderr);
        return 2;
    }
    options.policy = argv[1];

    mine_error error;
    mine_live *cache = mine_live_new(&options, &error);
    const bool ok = cache && serve_lines(cache, &error);
    if (!ok)
        fprintf(stderr, "live_cache: %s\n", error.message);
    mine_live_free(cache);
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
