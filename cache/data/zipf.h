/* The Zipf distribution: rank i, counted from 1, has a probability in proportion to i^-skew. */
#ifndef CACHE_DATA_ZIPF_H
#define CACHE_DATA_ZIPF_H

#include "src/memory.h"
#include "src/random.h"

typedef struct Zipf {
    uint32_t count;
    const double *cumulative;
} Zipf;

Zipf zipf_make(Memory *memory, uint32_t count, double skew);
/* Ranks are counted from 0 here. */
uint32_t zipf_draw(const Zipf *zipf, Random *random);
double zipf_probability(const Zipf *zipf, uint32_t rank);

#endif
