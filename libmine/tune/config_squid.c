/* squid.conf: a directive a line, read in order. */
#include "tune/config.h"

#include <inttypes.h>

#include "base/array.h"
#include "base/text.h"
#include "base/wording.h"
#include "tune/write.h"

#define MOST_WORDS 32

typedef struct {
    config_place place;
    mine_text words[MOST_WORDS + 1]; /* Empty after the last. */
    bool has_head_room;
} squid_line;

typedef struct {
    config_reader *reader;
    mine_squid_policy disk_policy,
        memory_policy; /* The first holds for the directories after it. */
    uint64_t largest, largest_in_memory, memory;
    uint32_t directories;
    uint64_t main_bytes, main_largest; /* Of the largest directory. */
    config_place late_policy;          /* A policy that no directory follows. */
    uint32_t depth, skipped_depth;     /* Of "if"; the second is 0 where lines count. */
} squid_parser;

static bool read_file(void *parser, config_file file);

static bool bad_value(squid_parser *squid, const squid_line *line, size_t word)
{
    const mine_label name = label_printf("%.*s", MINE_TEXT_ARGS(line->words[0]));
    return config_bad_value(squid->reader, line->place, name.text, line->words[word]);
}

static bool read_size(squid_parser *squid, const squid_line *line, uint64_t *bytes)
{
    const bool in_bytes = text_equal_nocase(line->words[2], TEXT("bytes"));
    const mine_label size =
        label_printf("%.*s%.*s", MINE_TEXT_ARGS(line->words[1]),
                     MINE_TEXT_ARGS(text_head(line->words[2], in_bytes ? 0 : 8)));
    return config_size(mine_text_of(size.text), bytes) ||
           bad_value(squid, line, 1 + !!line->words[2].length);
}

static bool read_policy(squid_parser *squid, const squid_line *line, mine_squid_policy *policy)
{
    const bool heap = text_is(line->words[1], "heap");
    const mine_text name = line->words[1 + heap];
    if (heap && text_is(name, "GDSF"))
        *policy = MINE_SQUID_GDSF;
    else if (heap && text_is(name, "LFUDA"))
        *policy = MINE_SQUID_LFUDA;
    else if (text_is(name, heap ? "LRU" : "lru") || (heap && name.length == 0))
        *policy = MINE_SQUID_LRU;
    else
        return bad_value(squid, line, 1 + heap);
    return true;
}

static bool read_directory(squid_parser *squid, const squid_line *line)
{
    config_reader *reader = squid->reader;
    uint64_t megabytes, largest = 0;
    if (!mine_parse_count(line->words[3], &megabytes, reader->error) || megabytes > INT32_MAX)
        return bad_value(squid, line, 3);
    if (!config_is_among(line->words[1], " ufs aufs diskd "))
        config_warn(reader, line->place, "the model is of the ufs store, not of %.*s",
                    MINE_TEXT_ARGS(line->words[1]));
    for (size_t i = 4; line->words[i].length; i++) {
        mine_text value = line->words[i];
        const mine_text key = text_take(&value, '=');
        if (text_is(key, "max-size") && !config_size(value, &largest))
            return bad_value(squid, line, i);
        if (config_is_among(key, " min-size no-store read-only "))
            config_warn(reader, line->place, "the model leaves out %.*s", MINE_TEXT_ARGS(key));
    }
    if (squid->directories++ > 0)
        config_warn(reader, line->place,
                    "the model adds the directories up, under the rules of the largest");
    reader->current->cache_bytes += megabytes * MEBIBYTE;
    if (megabytes * MEBIBYTE > squid->main_bytes) {
        squid->main_bytes = megabytes * MEBIBYTE;
        squid->main_largest = largest;
        reader->current->settings.policy = squid->disk_policy;
    }
    squid->late_policy.line = 0;
    return true;
}

static bool read_includes(squid_parser *squid, const squid_line *line)
{
    for (size_t i = 1; line->words[i].length; i++) {
        const char *pattern = config_keep(squid->reader, line->words[i]);
        if (!pattern || !config_include(squid->reader, line->place, pattern, line->place.file,
                                        read_file, squid))
            return false;
    }
    return true;
}

/* True if the line is part of a condition, or lies in a branch that is not taken. */
static bool skips(squid_parser *squid, const squid_line *line)
{
    const mine_text name = line->words[0];
    if (text_is(name, "if")) {
        squid->depth++;
        if (!squid->skipped_depth && text_is(line->words[1], "false"))
            squid->skipped_depth = squid->depth;
        else if (!squid->skipped_depth && !text_is(line->words[1], "true"))
            config_warn(squid->reader, line->place, "the model takes this condition to be true");
    } else if (text_is(name, "else") &&
               (!squid->skipped_depth || squid->skipped_depth == squid->depth)) {
        squid->skipped_depth = squid->skipped_depth ? 0 : squid->depth;
    } else if (text_is(name, "endif") && squid->depth > 0) {
        if (squid->skipped_depth == squid->depth--)
            squid->skipped_depth = 0;
    }
    return squid->skipped_depth || config_is_among(name, " if else endif ");
}

static bool read_line(squid_parser *squid, const squid_line *line)
{
    const mine_text name = line->words[0], value = line->words[1];
    if (skips(squid, line))
        return true;
    if (text_is(name, "include"))
        return read_includes(squid, line);
    if (text_is(name, "cache_dir"))
        return read_directory(squid, line);
    if (text_is(name, "cache_replacement_policy")) {
        squid->late_policy = line->place;
        return read_policy(squid, line, &squid->disk_policy);
    }
    if (text_is(name, "memory_replacement_policy"))
        return read_policy(squid, line, &squid->memory_policy);
    if (text_is(name, "maximum_object_size")) {
        const bool ok = read_size(squid, line, &squid->largest);
        squid->largest -= line->has_head_room ? MIN(squid->largest, SQUID_HEAD_ROOM) : 0;
        return ok;
    }
    if (text_is(name, "maximum_object_size_in_memory"))
        return read_size(squid, line, &squid->largest_in_memory);
    if (text_is(name, "cache_mem"))
        return read_size(squid, line, &squid->memory);
    if (text_is(name, "refresh_pattern"))
        config_ask_for_ttl(squid->reader, line->place, "refresh_pattern");
    if (config_is_among(name, " cache no_cache store_miss send_hit store_id_program workers "
                              "cache_miss_revalidate ") ||
        (config_is_among(name, " minimum_object_size range_offset_limit ") &&
         !text_is(value, "0")) ||
        (text_is(name, "cache_swap_low") && !text_is(value, "90")) ||
        (text_is(name, "cache_swap_high") && !text_is(value, "95")))
        config_warn(squid->reader, line->place, "the model leaves out \"%.*s %.*s\"",
                    MINE_TEXT_ARGS(name), MINE_TEXT_ARGS(value));
    return true;
}

static void add_words(squid_line *line, size_t *count, mine_text text)
{
    while (*count < MOST_WORDS && (text = text_trim(text)).length && text.data[0] != '#') {
        mine_text word = text_head(text, MIN(text_find(text, ' '), text_find(text, '\t')));
        text = text_from(text, word.length);
        if (word.length > 2 && word.data[0] == '"' && text_ends_nocase(word, "\""))
            word = text_from(text_head(word, word.length - 1), 1);
        line->words[(*count)++] = word;
    }
}

static bool read_file(void *parser, config_file file)
{
    squid_line line = {0};
    size_t count = 0;
    mine_text rest = file.text;
    for (uint32_t number = 1; rest.length; number++) {
        const mine_text text = text_trim(text_take(&rest, '\n'));
        if (text_starts(text, "#"))
            continue;
        const bool goes_on = text_ends_nocase(text, "\\");
        line.place = count ? line.place : (config_place){file.name, number};
        line.has_head_room = text_ends_nocase(text, SQUID_HEAD_COMMENT);
        add_words(&line, &count, text_head(text, text.length - goes_on));
        if (goes_on && rest.length)
            continue;
        if (count && !read_line(parser, &line))
            return false;
        line = (squid_line){0};
        count = 0;
    }
    return true;
}

bool config_read_squid(config_reader *reader, config_file file)
{
    mine_current *current = reader->current;
    squid_parser squid = {.reader = reader,
                          .largest = current->settings.max_object,
                          .largest_in_memory = MEBIBYTE / 2,
                          .memory = 256 * MEBIBYTE};
    if (!read_file(&squid, file))
        return false;
    const config_place whole = {file.name, 0};
    uint64_t largest = squid.main_largest ? squid.main_largest : squid.largest;
    if (squid.directories == 0) {
        config_warn(
            reader, whole,
            "with no cache_dir Squid caches in memory; the model is of a directory of that size");
        current->cache_bytes = squid.memory;
        current->settings.policy = squid.memory_policy;
        largest = MIN(largest, squid.largest_in_memory);
    } else if (squid.memory > 0) {
        config_warn(reader, whole, "the model leaves out the %s of cache_mem",
                    label_size(squid.memory).text);
    }
    if (squid.late_policy.line)
        config_warn(reader, squid.late_policy,
                    "this policy has no effect: no cache_dir follows it");
    current->settings.max_object = MAX(largest, 1); /* To the model, 0 is no limit. */
    return true;
}
