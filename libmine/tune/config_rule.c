/* Servers compare sizes with regular expressions, in more spellings than could be listed. So a rule
 * is understood by running it on chosen sizes. */
#include "tune/config.h"

#include "base/array.h"
#include "base/text.h"

#define LONGEST_PATTERN 1000
#define LONGEST_REPEAT 64
#define LARGEST_SIZE UINT64_C(9999999999999999)

/* Gives the POSIX text for the start of the pattern, and moves past it. NULL where there is none.
 */
static const char *translate_escape(const char **at, bool in_set)
{
    const char *pattern = *at;
    if (pattern[0] == '\\' && pattern[1] == 'd') {
        *at += 2;
        return in_set ? "0-9" : "[0-9]";
    }
    if (strncmp(pattern, "(?:", 3) == 0 || strncmp(pattern, "(?i)", 4) == 0) {
        *at += pattern[2] == ':' ? 3 : 4;
        return pattern[2] == ':' ? "(" : ""; /* Digits have no case. */
    }
    return NULL;
}

bool config_compile(const char *pattern, bool any_case, regex_t *compiled)
{
    char posix[3 * LONGEST_PATTERN] = "";
    if (strlen(pattern) > LONGEST_PATTERN)
        return false;
    char *end = posix;
    bool in_set = false;
    uint64_t copies = 1; /* regcomp writes each repeat out. */
    for (const char *at = pattern; *at;) {
        if (*at == '\\' || strncmp(at, "(?", 2) == 0) {
            const char *translated = translate_escape(&at, in_set);
            if (!translated)
                return false;
            end = stpcpy(end, translated);
            continue;
        }
        if ((*at == '{' || *at == ',') && is_digit(at[1])) {
            const uint64_t repeats = strtoull(at + 1, NULL, 10);
            copies *= at > pattern && strchr("})", at[-1]) ? MAX(repeats, 1) : 1;
            if (repeats > LONGEST_REPEAT || copies > LONGEST_REPEAT)
                return false;
        }
        in_set = *at == '[' || (in_set && *at != ']');
        *end++ = *at++;
    }
    return regcomp(compiled, posix, REG_EXTENDED | REG_NOSUB | (any_case ? REG_ICASE : 0)) == 0;
}

bool config_find_limit(size_test *holds, void *rule, uint64_t *limit)
{
    uint64_t low = 0, high = LARGEST_SIZE;
    while (low < high) {
        const uint64_t middle = high - (high - low) / 2;
        if (holds(rule, middle))
            low = middle;
        else
            high = middle - 1;
    }
    *limit = low == LARGEST_SIZE ? UINT64_MAX : low;

    /* A pattern can only tell sizes apart by their digits. */
    for (uint64_t unit = 1; unit < LARGEST_SIZE; unit *= 10)
        for (uint64_t digit = 1; digit <= 9; digit++) {
            const uint64_t step = digit * unit;
            const uint64_t sizes[] = {step, step + unit - 1, low + step, low - MIN(step, low)};
            for (size_t i = 0; i < COUNT_OF(sizes); i++)
                if (sizes[i] && sizes[i] <= LARGEST_SIZE &&
                    holds(rule, sizes[i]) != (sizes[i] <= low))
                    return false;
        }
    return low > 0;
}
