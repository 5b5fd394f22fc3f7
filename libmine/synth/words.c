#include "synth/words.h"

#include <string.h>

#include "base/array.h"

static const char *const topics[] = {
    "science", "travel",  "music",   "sport",   "food",    "health",  "finance", "garden",
    "film",    "history", "weather", "books",   "cars",    "games",   "nature",  "politics",
    "art",     "careers", "fashion", "housing", "schools", "theatre", "energy",  "sailing",
};

static const char *const common[] = {
    "guide",   "review",  "news",    "story",  "report",  "notes",    "basics",  "interview",
    "gallery", "diary",   "preview", "survey", "tips",    "answers",  "letters", "profile",
    "outlook", "archive", "essay",   "primer", "roundup", "timeline", "opinion", "glossary",
};

mine_label words_topic(uint32_t topic)
{
    mine_label word = {{0}};
    const char *stem = topics[topic % COUNT_OF(topics)];
    size_t length = strlen(stem);
    memcpy(word.text, stem, length);
    /* Letters, since a digit would end the word. */
    for (size_t rest = topic / COUNT_OF(topics); rest; rest /= 26)
        word.text[length++] = (char)('a' + rest % 26);
    return word;
}

mine_label words_coined(uint32_t number)
{
    static const char consonants[] = "bdfgklmnprstvz";
    static const char vowels[] = "aeiou";
    const uint32_t syllables = (sizeof consonants - 1) * (sizeof vowels - 1);
    /* The factor shares no divisor with the number of words, so it only shuffles them. */
    uint64_t rest = (number + 1) * UINT64_C(100003);
    mine_label word = {{0}};
    for (size_t length = 0; length < 6; length += 2, rest /= syllables) {
        word.text[length] = consonants[rest % syllables / (sizeof vowels - 1)];
        word.text[length + 1] = vowels[rest % (sizeof vowels - 1)];
    }
    return word;
}

const char *words_common(double draw)
{
    const size_t count = COUNT_OF(common);
    return common[(size_t)(draw * (double)count)];
}
