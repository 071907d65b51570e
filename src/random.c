#include "src/random.h"

#include <Random123/philox.h>

/* FNV-1a. */
static uint32_t hash_of(const char *text)
{
    uint32_t hash = 2166136261U;
    for (; *text != '\0'; text++) {
        hash = (hash ^ (uint8_t)*text) * 16777619U;
    }
    return hash;
}

Random random_stream(uint64_t seed, uint32_t owner, const char *purpose)
{
    return (Random){.seed = seed, .owner = owner, .purpose = hash_of(purpose)};
}

uint32_t random_word(Random *random)
{
    const uint64_t number = random->drawn / COUNT_OF(random->words);
    const size_t place = random->drawn++ % COUNT_OF(random->words);
    if (place == 0) {
        const philox4x32_ctr_t counter = {
            {(uint32_t)number, (uint32_t)(number >> 32), random->owner, random->purpose}};
        const philox4x32_key_t key = {{(uint32_t)random->seed, (uint32_t)(random->seed >> 32)}};
        const philox4x32_ctr_t block = philox4x32(counter, key);
        for (size_t i = 0; i < COUNT_OF(random->words); i++) {
            random->words[i] = block.v[i];
        }
    }
    return random->words[place];
}

double random_unit(Random *random)
{
    const uint64_t high = random_word(random);
    const uint64_t low = random_word(random);
    return (double)((high << 32 | low) >> 11) * 0x1p-53;
}

double random_between(Random *random, double low, double high)
{
    return low + (high - low) * random_unit(random);
}

/* Lemire's multiply and reject: the division is needed only near a rejection. */
uint32_t random_below(Random *random, uint32_t bound)
{
    uint64_t product = (uint64_t)random_word(random) * bound;
    while ((uint32_t)product < bound && (uint32_t)product < (0U - bound) % bound) {
        product = (uint64_t)random_word(random) * bound;
    }
    return (uint32_t)(product >> 32);
}

TimeNs random_time(Random *random, TimeNs span)
{
    return (TimeNs)(random_unit(random) * (double)span);
}

double random_exponential(Random *random, double mean)
{
    return -mean * log1p(-random_unit(random));
}

/* Box and Muller. */
double random_normal(Random *random)
{
    const double radius = sqrt(random_exponential(random, 2));
    return radius * cos(2 * M_PI * random_unit(random));
}
