/* The words in which servers and CDNs say what their cache did. */
#ifndef LOG_FORMAT_VERDICT_H
#define LOG_FORMAT_VERDICT_H

#include <mine/reader.h>

/* For a value that may be anything: it must be one of the servers' words and no more. */
mine_verdict verdict_of_word(mine_text word);
/* The same where a name or a referrer could stand: there "miss" may be a user. */
static inline mine_verdict verdict_in_capitals(mine_text word)
{
    return word.length > 1 && word.data[1] >= 'A' && word.data[1] <= 'Z' ? verdict_of_word(word)
                                                                         : MINE_VERDICT_NONE;
}
/* For a value that may be anything, and may hold a verdict among other words. */
mine_verdict verdict_of_phrase(mine_text text);
/* For a field that is known to hold a verdict. It may also be a flag, a phrase or a header. */
mine_verdict verdict_of_field(mine_text text);

#endif
