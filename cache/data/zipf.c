#include "cache/data/zipf.h"

Zipf zipf_make(Memory *memory, uint32_t count, double skew)
{
    double *cumulative = NEW_ARRAY(memory, double, count);
    double sum = 0;
    for (uint32_t i = 0; i < count; i++) {
        sum += pow(i + 1, -skew);
        cumulative[i] = sum;
    }
    for (uint32_t i = 0; i < count; i++) {
        cumulative[i] /= sum;
    }
    return (Zipf){count, cumulative};
}

uint32_t zipf_draw(const Zipf *zipf, Random *random)
{
    const double draw = random_unit(random);
    uint32_t first = 0;
    for (uint32_t left = zipf->count; left > 1; left -= left / 2) {
        first += zipf->cumulative[first + left / 2 - 1] <= draw ? left / 2 : 0;
    }
    return first;
}

double zipf_probability(const Zipf *zipf, uint32_t rank)
{
    return zipf->cumulative[rank] - (rank > 0 ? zipf->cumulative[rank - 1] : 0);
}
