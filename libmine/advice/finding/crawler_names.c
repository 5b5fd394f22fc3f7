#include "advice/finding/crawler_names.h"

#include "base/array.h"
#include "base/text.h"
#include "log/cacheable.h"

#define LONGEST_NAME 60

static bool is_name_byte(char byte)
{
    return is_letter(byte) || is_digit(byte) || byte == '-' || byte == '_' || byte == '.';
}

mine_text crawler_program(mine_text agent)
{
    static const char browser_words[] =
        " mozilla compatible applewebkit khtml like gecko chrome safari firefox version mobile ";
    mine_text first = {0};
    mine_text after_compatible = {0};
    bool follows_compatible = false;
    for (mine_text rest = agent; rest.length;) {
        size_t length = 0;
        while (length < rest.length && is_name_byte(rest.data[length]))
            length++;
        const mine_text word = text_head(rest, MIN(length, LONGEST_NAME));
        rest = text_from(rest, MAX(length, 1));
        if (length == 0 || !is_letter(word.data[0]))
            continue;
        if (text_starts(word, "http") && text_starts(rest, "://"))
            break;
        /* Alone, such a word would match other crawlers too, as in google.com/bot.html. */
        const bool is_generic = word_is_listed(word, " bot robot spider crawler crawl scraper ");
        if (is_generic && first.length)
            return text_head(agent, MIN(agent.length - rest.length, LONGEST_NAME));
        if (is_generic)
            continue;
        if (agent_is_crawler(word))
            return word;
        if (word.data == agent.data && !word_is_listed(word, browser_words))
            first = word;
        if (follows_compatible && !text_is(word, "MSIE"))
            after_compatible = word;
        follows_compatible = text_is(word, "compatible");
    }
    return first.length ? first : after_compatible;
}

mine_text crawler_network(mine_text client, unsigned parts)
{
    size_t length = 0;
    unsigned dots = 0;
    for (size_t i = 0; i < client.length && client.data[i] != '\t'; i++) {
        if (client.data[i] != '.' && !is_digit(client.data[i]))
            return (mine_text){0};
        if (client.data[i] == '.' && ++dots == parts)
            length = i + 1;
    }
    return text_head(client, dots == 3 ? length : 0);
}

bool crawler_is_wanted(mine_text name)
{
    static const char *const marks[] = {"google",   "bing",     "msnbot", "duckduck", "yandex",
                                        "baidu",    "applebot", "slurp",  "facebook", "twitter",
                                        "linkedin", "uptime",   "pingdom"};
    for (size_t i = 0; i < COUNT_OF(marks); i++)
        if (text_holds_nocase(name, marks[i]))
            return true;
    return false;
}
