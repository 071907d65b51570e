/* Recycles objects of one size, so that a run in its steady state allocates nothing. */
#ifndef SRC_POOL_H
#define SRC_POOL_H

#include "src/memory.h"

typedef struct Pool {
    Memory *memory;
    size_t object_size;
    void *spare;  /* a list threaded through the objects given back */
    char *unused; /* the rest of the newest slab */
    size_t unused_count;
    size_t in_use;
} Pool;

Pool pool_make(Memory *memory, size_t object_size);
/* The object's bytes are unspecified. */
void *pool_take(Pool *pool) __attribute__((returns_nonnull));
void pool_give(Pool *pool, void *object);

#endif
