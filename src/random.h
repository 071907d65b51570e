/* Random streams keyed by seed, owner and purpose, so that no stream disturbs another.
 * C leaves the order of operands and arguments open: make at most one draw per statement. */
#ifndef SRC_RANDOM_H
#define SRC_RANDOM_H

#include "src/base.h"

typedef struct Random {
    uint64_t seed;
    uint64_t drawn; /* words */
    uint32_t owner, purpose;
    uint32_t words[4]; /* the latest block */
} Random;

/* `owner` is a node or an item, or 0 for a stream that the whole run shares. `purpose` is a name
 * such as "mac.backoff"; changing it changes every published run. */
Random random_stream(uint64_t seed, uint32_t owner, const char *purpose);

uint32_t random_word(Random *random);
/* Uniform in [0, 1). */
double random_unit(Random *random);
/* Uniform in [low, high). */
double random_between(Random *random, double low, double high);
/* Uniform among 0 to bound - 1, without bias. The bound is at least 1. */
uint32_t random_below(Random *random, uint32_t bound);
/* Uniform in [0, span), or 0 for an empty span. */
TimeNs random_time(Random *random, TimeNs span);
double random_exponential(Random *random, double mean);
/* Mean 0, standard deviation 1. */
double random_normal(Random *random);

#endif
