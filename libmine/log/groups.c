/* Walks down the site's folders. In each, what is heavy enough gets a pattern: folders first, then
 * single programs, then extensions. The folder's own pattern comes last and takes what is left. */
#include "log/groups.h"

#include <mine/url.h>

#include "base/array.h"
#include "base/text.h"
#include "log/filter.h"

#define DEEPEST 4
#define LONGEST_WORD 48
#define PATTERN_SIZE ((DEEPEST + 2) * (LONGEST_WORD + 2))
/* With more patterns than this, the walk is repeated with higher thresholds. */
#define MOST_WANTED 48
/* More names than this side by side are the items of a collection, not the parts of a site. */
#define FEW_SIBLINGS 16
/* A path that stands for this many URLs is a program. */
#define PROGRAM_URLS 8

/* The least shares of the site that earn a pattern. */
#define TOP_FOLDER_SHARE 0.001
#define INNER_FOLDER_SHARE 0.015
#define FILE_SHARE 0.01
#define EXTENSION_SHARE 0.008

typedef struct {
    mine_text rest; /* Of its path, below the folder in hand. */
    double weight;
    uint32_t word;    /* In the tally in hand, or MINE_NONE. */
    bool varies;      /* It has a query, or a star stands for one of its folders. */
    bool is_personal; /* One client alone asked for it. */
} member;

typedef struct {
    member *items;
    size_t count;
} member_list;

typedef struct {
    double weight;
    uint32_t varying;
    bool is_shared;
} word_total;

typedef struct {
    mine_strings *words;
    ARRAY(word_total) totals;
    double weight; /* Of all members, with a word or not. */
} word_tally;

typedef struct {
    mine_strings *patterns;
    double site; /* The weight that shares are taken of. */
    mine_error *error;
} group_walk;

typedef enum {
    BY_FOLDER,
    BY_FILE,
    BY_EXTENSION
} word_kind;

static mine_text path_of(mine_text name)
{
    const mine_text path = mine_url_split(mine_name_split(name).url).path;
    return path.length ? path : TEXT("/");
}

/* False for numbers, hashes and tokens, and for what would need quoting in a configuration. */
static bool is_word(mine_text text, bool may_be_year)
{
    size_t digits = 0;
    for (size_t i = 0; i < text.length; i++) {
        const char byte = text.data[i];
        if (byte == '%' && text_hex_pair(text_from(text, i + 1)) >= 0x80)
            i += 2;
        else if (is_digit(byte))
            digits++;
        else if (!is_letter(byte) && !(byte && strchr("-_.~", byte)))
            return false;
    }
    if (text_is(text, ".") || text_is(text, ".."))
        return false;
    if (digits && digits == text.length)
        return may_be_year && digits == 4 && (text_starts(text, "19") || text_starts(text, "20"));
    return text.length <= LONGEST_WORD && (text.length < 8 || digits < 4 + (text.length < 12));
}

/* NULL data if the path has no such word. */
static mine_text word_of(mine_text rest, word_kind kind, uint32_t depth)
{
    const mine_text none = {0};
    const size_t slash = text_find(rest, '/');
    if (kind == BY_FOLDER) {
        const mine_text folder = text_head(rest, slash);
        if (slash == 0 || slash + 1 >= rest.length)
            return none;
        return is_word(folder, depth == 0) ? folder : TEXT("*");
    }
    if (kind == BY_FILE)
        return slash + 1 >= rest.length && is_word(text_head(rest, slash), false) ? rest : none;
    for (size_t i = rest.length; i > 0 && rest.length - i <= 5 && rest.data[i - 1] != '/'; i--)
        if (rest.data[i - 1] == '.')
            return i < rest.length && is_word(text_from(rest, i), false) ? text_from(rest, i - 1)
                                                                         : none;
    return none;
}

static bool tally_words(word_tally *tally, member_list members, word_kind kind, uint32_t depth,
                        mine_error *error)
{
    if (!(tally->words = mine_strings_new(error)))
        return false;
    for (size_t i = 0; i < members.count; i++) {
        member *one = &members.items[i];
        const mine_text word = word_of(one->rest, kind, depth);
        tally->weight += one->weight;
        one->word = MINE_NONE;
        if (!word.data)
            continue;
        one->word = mine_strings_add(tally->words, word, error);
        if (one->word == MINE_NONE || (one->word >= tally->totals.count &&
                                       !ARRAY_PUSH(&tally->totals, (word_total){0}, error)))
            return false;
        tally->totals.items[one->word].weight += one->weight;
        tally->totals.items[one->word].varying += one->varies;
        tally->totals.items[one->word].is_shared |= !one->is_personal;
    }
    return true;
}

static bool earns_pattern(const group_walk *walk, const word_tally *tally, uint32_t word,
                          word_kind kind, uint32_t depth)
{
    const word_total total = tally->totals.items[word];
    const double share = total.weight / walk->site;
    const bool stands_out = tally->totals.count <= FEW_SIBLINGS || total.weight * 4 > tally->weight;
    if (kind == BY_EXTENSION)
        return share >= EXTENSION_SHARE && (depth == 0 || total.weight < 0.95 * tally->weight);
    if (kind == BY_FOLDER)
        return depth == 0 ? share >= TOP_FOLDER_SHARE : share >= INNER_FOLDER_SHARE && stands_out;
    const mine_text text = mine_strings_get(tally->words, word);
    const bool is_program = total.varying >= PROGRAM_URLS;
    const mine_type type = mine_url_type(text);
    if (share < FILE_SHARE || !(total.is_shared || is_program) ||
        strpbrk(text.data, "0123456789") ||
        (type != MINE_TYPE_UNKNOWN && type != MINE_TYPE_DOCUMENT))
        return false;
    return depth == 0 || (is_program && stands_out && text.length > 0);
}

/* Moves the members that have the word to the list's end, and takes them off it. */
static member_list take_members(member_list *members, uint32_t word)
{
    const size_t count = members->count;
    for (size_t i = 0; i < members->count;) {
        const member one = members->items[i];
        if (one.word != word) {
            i++;
            continue;
        }
        members->items[i] = members->items[--members->count];
        members->items[members->count] = one;
    }
    return (member_list){members->items + members->count, count - members->count};
}

static bool add_pattern(group_walk *walk, const char *folder, const char *star, const char *word)
{
    char text[PATTERN_SIZE];
    stpcpy(stpcpy(stpcpy(text, folder), star), word);
    return mine_strings_add(walk->patterns, mine_text_of(text), walk->error) != MINE_NONE;
}

static bool split_folder(group_walk *walk, const char *folder, uint32_t depth,
                         member_list *members);

/* NOLINTNEXTLINE(misc-no-recursion): at most DEEPEST levels. */
static bool enter_folder(group_walk *walk, const char *parent, const char *word, uint32_t depth,
                         member_list members)
{
    char folder[PATTERN_SIZE];
    stpcpy(stpcpy(stpcpy(folder, parent), word), "/");
    const bool is_star = word[0] == '*';
    for (size_t i = 0; i < members.count; i++) {
        text_take(&members.items[i].rest, '/');
        members.items[i].varies |= is_star;
    }
    /* What is left below a star belongs to the folder above it. */
    return split_folder(walk, folder, depth + 1, &members) &&
           (is_star || add_pattern(walk, folder, "*", ""));
}

/* Gives the patterns of one kind, heaviest first, and takes their members off the list. */
/* NOLINTNEXTLINE(misc-no-recursion) */
static bool split_by(group_walk *walk, const char *folder, uint32_t depth, word_kind kind,
                     member_list *members)
{
    word_tally tally = {0};
    id_array chosen = {0};
    bool ok = tally_words(&tally, *members, kind, depth, walk->error);
    const uint32_t star = ok ? mine_strings_find(tally.words, TEXT("*")) : MINE_NONE;
    for (uint32_t word = 0; ok && word < tally.totals.count; word++) {
        if (word == star || !earns_pattern(walk, &tally, word, kind, depth))
            continue;
        ok = ARRAY_PUSH(&chosen, word, walk->error);
        for (size_t i = chosen.count - 1;
             ok && i > 0 &&
             tally.totals.items[chosen.items[i - 1]].weight < tally.totals.items[word].weight;
             i--) {
            chosen.items[i] = chosen.items[i - 1];
            chosen.items[i - 1] = word;
        }
    }
    for (size_t i = 0; ok && i < chosen.count; i++) {
        const char *word = mine_strings_get(tally.words, chosen.items[i]).data;
        const member_list taken = take_members(members, chosen.items[i]);
        ok = kind == BY_FOLDER ? enter_folder(walk, folder, word, depth, taken)
                               : add_pattern(walk, folder, kind == BY_FILE ? "" : "*", word);
    }
    /* Numbered folders that are most of their parent may have named parts. */
    if (ok && star != MINE_NONE && depth > 0 && !strchr(folder, '*') && chosen.count == 0 &&
        tally.totals.items[star].weight > tally.weight / 2)
        ok = enter_folder(walk, folder, "*", depth, take_members(members, star));
    mine_strings_free(tally.words);
    free(tally.totals.items);
    free(chosen.items);
    return ok;
}

/* NOLINTNEXTLINE(misc-no-recursion) */
static bool split_folder(group_walk *walk, const char *folder, uint32_t depth, member_list *members)
{
    return (depth == DEEPEST || split_by(walk, folder, depth, BY_FOLDER, members)) &&
           split_by(walk, folder, depth, BY_FILE, members) &&
           (strchr(folder, '*') || split_by(walk, folder, depth, BY_EXTENSION, members));
}

/* Lists the names whose paths start with a slash, or the others. Returns the weight of both. */
static double list_members(member_list *members, const mine_strings *names, const double *weight,
                           const bool *is_personal, bool rooted)
{
    double site = 0;
    members->count = 0;
    for (uint32_t id = 0; id < mine_strings_count(names); id++) {
        if (weight[id] <= 0)
            continue;
        const mine_text name = mine_strings_get(names, id);
        const mine_text path = path_of(name);
        site += weight[id];
        if ((path.data[0] == '/') == rooted)
            members->items[members->count++] =
                (member){.rest = text_from(path, rooted),
                         .weight = weight[id],
                         .varies = text_find(name, '?') < name.length,
                         .is_personal = is_personal && is_personal[id]};
    }
    return site;
}

static mine_strings *find_patterns(const mine_strings *names, const double *weight,
                                   const bool *is_personal, mine_error *error)
{
    member_list members = {.items = NEW(member, mine_strings_count(names), error)};
    group_walk walk = {.error = error};
    bool ok = members.items != NULL;
    for (uint32_t strictness = 1; ok; strictness *= 2) {
        walk.site = list_members(&members, names, weight, is_personal, true) * strictness;
        ok = (walk.patterns = mine_strings_new(error)) && split_folder(&walk, "/", 0, &members);
        list_members(&members, names, weight, is_personal, false);
        ok =
            ok && split_by(&walk, "", 0, BY_EXTENSION, &members) && add_pattern(&walk, "", "*", "");
        if (ok && mine_strings_count(walk.patterns) <= MOST_WANTED)
            break;
        mine_strings_free(walk.patterns);
        walk.patterns = NULL;
    }
    free(members.items);
    return walk.patterns;
}

mine_strings *groups_find(const mine_strings *names, const double *weight, mine_error *error)
{
    return find_patterns(names, weight, NULL, error);
}

/* By object, for free(). In a log of very few clients, such as proxies, none is. */
static bool *find_personal(const mine_log *log, mine_error *error)
{
    uint32_t *last = new_ids(mine_strings_count(log->objects), error);
    bool *is_personal = last ? NEW(bool, mine_strings_count(log->objects), error) : NULL;
    for (uint32_t i = 0; is_personal && mine_strings_count(log->clients) > 2 && i < log->count;
         i++) {
        const uint32_t object = log->object[i];
        is_personal[object] =
            last[object] == MINE_NONE || (is_personal[object] && last[object] == log->client[i]);
        last[object] = log->client[i];
    }
    free(last);
    return is_personal;
}

mine_strings *groups_of_log(const mine_log *log, mine_error *error)
{
    double *weight = NEW(double, mine_strings_count(log->objects), error);
    if (!weight)
        return NULL;
    double bytes = 0;
    for (uint32_t i = 0; i < log->count; i++)
        bytes += (double)log->bytes[i];
    /* All bytes together weigh half as much as all requests. */
    const double per_byte = bytes > 0 ? log->count / bytes / 2 : 0;
    for (uint32_t i = 0; i < log->count; i++)
        weight[log->object[i]] += 1 + (double)log->bytes[i] * per_byte;
    bool *is_personal = find_personal(log, error);
    mine_strings *groups =
        is_personal ? find_patterns(log->objects, weight, is_personal, error) : NULL;
    free(is_personal);
    free(weight);
    return groups;
}

static bool path_matches(mine_text pattern, mine_text path)
{
    /* Most patterns fail at their first or last letter. */
    if (pattern.length > 1 && path.length > 1 && pattern.data[0] == '/') {
        const char last = pattern.data[pattern.length - 1];
        if ((pattern.data[1] != '*' && pattern.data[1] != path.data[1]) ||
            (last != '*' && last != path.data[path.length - 1]))
            return false;
    }
    return pattern_matches(pattern, path, false);
}

uint32_t group_of(const mine_strings *groups, mine_text name)
{
    const mine_text path = path_of(name);
    const uint32_t count = mine_strings_count(groups);
    uint32_t group = 0;
    while (group + 1 < count && !path_matches(mine_strings_get(groups, group), path))
        group++;
    return group;
}

uint8_t *groups_assign(const mine_strings *groups, const mine_strings *names, mine_error *error)
{
    uint8_t *group = NEW(uint8_t, mine_strings_count(names), error);
    for (uint32_t id = 0; group && id < mine_strings_count(names); id++)
        group[id] = (uint8_t)group_of(groups, mine_strings_get(names, id));
    return group;
}
