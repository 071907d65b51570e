#include "cache/consistency/invalidation.h"

extern const Invalidation invalidation_ttl;
extern const Invalidation invalidation_scoped_ir;

static const Invalidation *const invalidations[] = {
    &invalidation_ttl,
    &invalidation_scoped_ir,
};

const Invalidation *invalidation_at(size_t index)
{
    return index < COUNT_OF(invalidations) ? invalidations[index] : NULL;
}
