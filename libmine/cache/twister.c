#include "cache/twister.h"

#include "base/map.h"

#define MIDDLE 397
#define SEED_FOR_ZERO 4357

void twister_seed(twister *random, uint64_t seed)
{
    uint32_t word = (uint32_t)mix_bits(mix_bits(seed + 1));
    if (word == 0)
        word = SEED_FOR_ZERO;
    for (uint32_t i = 0; i < TWISTER_WORDS; i++) {
        random->words[i] = word;
        word = 1812433253U * (word ^ word >> 30) + i + 1;
    }
    random->used = TWISTER_WORDS;
}

static uint32_t twisted(uint32_t word, uint32_t next, uint32_t middle)
{
    const uint32_t joined = (word & 0x80000000U) | (next & 0x7fffffffU);
    return middle ^ joined >> 1 ^ (-(joined & 1) & 0x9908b0dfU);
}

static void twist(uint32_t *words)
{
    const uint32_t turn = TWISTER_WORDS - MIDDLE, last = TWISTER_WORDS - 1;
    for (uint32_t i = 0; i < turn; i++)
        words[i] = twisted(words[i], words[i + 1], words[i + MIDDLE]);
    for (uint32_t i = turn; i < last; i++)
        words[i] = twisted(words[i], words[i + 1], words[i - turn]);
    words[last] = twisted(words[last], words[0], words[MIDDLE - 1]);
}

uint32_t twister_next(twister *random)
{
    if (random->used == TWISTER_WORDS) {
        twist(random->words);
        random->used = 0;
    }
    uint32_t word = random->words[random->used++];
    word ^= word >> 11;
    word ^= word << 7 & 0x9d2c5680U;
    word ^= word << 15 & 0xefc60000U;
    return word ^ word >> 18;
}

/* Draws beyond the last whole share would favour low numbers, so they are thrown away. */
uint32_t twister_below(twister *random, uint32_t count)
{
    const uint32_t share = UINT32_MAX / count;
    uint32_t drawn;
    do
        drawn = twister_next(random) / share;
    while (drawn >= count);
    return drawn;
}
