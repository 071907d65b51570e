#include "cache/consistency/invalidation.h"

extern const Invalidation invalidation_ttl;

static const Invalidation *const invalidations[] = {
    &invalidation_ttl,
};

const Invalidation *invalidation_at(size_t index)
{
    return index < COUNT_OF(invalidations) ? invalidations[index] : NULL;
}
