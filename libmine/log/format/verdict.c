#include "log/format/verdict.h"

#include "base/array.h"
#include "log/scan.h"

#define WORD_LIMIT 48

const char *mine_verdict_name(mine_verdict verdict)
{
    static const char *const names[] = {"-", "hit", "miss", "expired", "pass"};
    return names[(size_t)verdict < COUNT_OF(names) ? verdict : MINE_VERDICT_NONE];
}

/* A stale copy that was served is a hit. One that the origin confirmed first is not. */
static const struct {
    mine_text word;
    mine_verdict verdict;
} words[] = {
#define WORD(literal, verdict)                                                                     \
    {                                                                                              \
        {(literal), sizeof(literal) - 1}, MINE_VERDICT_##verdict                                   \
    }
    WORD("hit", HIT),
    WORD("miss", MISS),
    WORD("expired", EXPIRED),
    WORD("pass", PASS),
    /* nginx and Cloudflare */
    WORD("stale", HIT),
    WORD("updating", HIT),
    WORD("revalidated", EXPIRED),
    WORD("bypass", PASS),
    WORD("dynamic", PASS),
    /* Varnish */
    WORD("pipe", PASS),
    WORD("hitpass", PASS),
    WORD("hitmiss", PASS),
    /* CloudFront */
    WORD("refreshhit", EXPIRED),
    WORD("originshieldhit", HIT),
    /* Azure */
    WORD("remote_hit", HIT),
    WORD("partial_hit", HIT),
    WORD("cache_noconfig", PASS),
    WORD("config_nocache", PASS),
    WORD("private_nostore", PASS),
    WORD("uncacheable", PASS),
#undef WORD
};

/* Squid, Traffic Server and Akamai build their codes from parts, as in TCP_REFRESH_MISS. */
static mine_verdict verdict_of_result(mine_text code)
{
    if (text_holds_nocase(code, "_REF") && !text_holds_nocase(code, "_CLIENT_REFRESH"))
        return MINE_VERDICT_EXPIRED;
    if (text_holds_nocase(code, "_HIT"))
        return MINE_VERDICT_HIT;
    if (text_holds_nocase(code, "_MISS") || text_holds_nocase(code, "_CLIENT_REFRESH"))
        return MINE_VERDICT_MISS;
    return text_holds_nocase(code, "_TUNNEL") ? MINE_VERDICT_PASS : MINE_VERDICT_NONE;
}

/* Fastly adds to its state, as in HIT-STALE-CLUSTER. A reply that it made up is no hit. */
static mine_text without_fastly_suffixes(mine_text word)
{
    static const char *const suffixes[] = {"-WAIT", "-REFRESH", "-CLUSTER", "-STALE"};
    for (size_t i = 0; i < 2 * COUNT_OF(suffixes); i++)
        if (text_ends_nocase(word, suffixes[i % COUNT_OF(suffixes)]))
            word.length -= strlen(suffixes[i % COUNT_OF(suffixes)]);
    return word;
}

mine_verdict verdict_of_word(mine_text word)
{
    if (word.length < 3 || word.length > WORD_LIMIT || !is_letter(word.data[0]))
        return MINE_VERDICT_NONE;
    if (text_starts(word, "TCP_"))
        return verdict_of_result(text_take(&word, ':'));
    if (text_holds(word, '-'))
        word = without_fastly_suffixes(word);
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (word.length == words[i].word.length && text_equal_nocase(word, words[i].word))
            return words[i].verdict;
    return MINE_VERDICT_NONE;
}

/* RFC 9211's Cache-Status: "name; hit" or "name; fwd=stale". */
static mine_verdict verdict_of_parameters(mine_text parameters)
{
    while (parameters.length) {
        mine_text parameter = text_trim(text_take(&parameters, ';'));
        if (text_is(parameter, "hit"))
            return MINE_VERDICT_HIT;
        if (!take_prefix(&parameter, "fwd="))
            continue;
        if (text_is(parameter, "stale"))
            return MINE_VERDICT_EXPIRED;
        const bool passed = text_is(parameter, "bypass") || text_is(parameter, "method");
        return passed ? MINE_VERDICT_PASS : MINE_VERDICT_MISS;
    }
    return MINE_VERDICT_NONE;
}

mine_verdict verdict_of_field(mine_text text)
{
    if (is_absent(text))
        return MINE_VERDICT_NONE;
    /* Of a chain of caches, the last is the one that wrote the log. */
    const char *comma = memrchr(text.data, ',', text.length);
    text = text_trim(comma ? text_between(comma + 1, text.data + text.length) : text);
    if (text_is(text, "1") || text_equal_nocase(text, TEXT("true")))
        return MINE_VERDICT_HIT;
    if (text_is(text, "0") || text_equal_nocase(text, TEXT("false")))
        return MINE_VERDICT_MISS;
    if (text_holds(text, ';'))
        return verdict_of_parameters(text);
    /* Apache writes "cache hit", "cache miss: why" and "conditional cache hit: why". */
    if (text_starts(text, "conditional cache hit"))
        return MINE_VERDICT_EXPIRED;
    take_prefix(&text, "cache ");
    const mine_text word = take_word(&text); /* As in "HIT from proxy". */
    return verdict_of_word(text_head(word, word.length - text_ends_with(word, ':')));
}

mine_verdict verdict_of_phrase(mine_text text)
{
    const mine_text marks = TEXT(" ,;|:=\"[]()");
    if (text_starts(text, "cache ") || text_starts(text, "conditional cache "))
        return verdict_of_field(text_take(&text, ':'));
    mine_verdict last = text_holds(text, ';') ? verdict_of_parameters(text) : MINE_VERDICT_NONE;
    for (size_t start = 0, end; start < text.length; start = end + 1) {
        for (end = start; end < text.length && !text_holds(marks, text.data[end]);)
            end++;
        const mine_verdict verdict = verdict_in_capitals(text_from(text_head(text, end), start));
        if (verdict && !text_starts(text_from(text, end), "="))
            last = verdict;
    }
    return last;
}
