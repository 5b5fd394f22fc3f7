/* The words that synthetic URLs are made of. */
#ifndef SYNTH_WORDS_H
#define SYNTH_WORDS_H

#include <mine/units.h>

/* One word of lower-case letters, different for each topic. */
mine_label words_topic(uint32_t topic);
/* A made-up word, different for each number below 250,000. */
mine_label words_coined(uint32_t number);
/* The word that a uniform `draw` from [0, 1) picks among those that no topic owns. */
const char *words_common(double draw);

#endif
