/* Recycles objects of one size, so that a run in its steady state allocates nothing. */
#ifndef SRC_POOL_H
#define SRC_POOL_H

#include "src/memory.h"

#include <string.h>

/* Recycling would hide use after free from AddressSanitizer, so there each object is a block. */
#ifdef __SANITIZE_ADDRESS__
#define POOL_RECYCLES false
#else
#define POOL_RECYCLES true
#endif

typedef struct Pool {
    Memory *memory;
    size_t object_size;
    void *spare;  /* a list threaded through the objects given back */
    char *unused; /* the rest of the newest slab */
    size_t unused_count;
    size_t in_use;
} Pool;

Pool pool_make(Memory *memory, size_t object_size);
/* For pool_take alone. */
void *pool_take_new(Pool *pool) __attribute__((returns_nonnull));

/* The object's bytes are unspecified. */
static inline void *pool_take(Pool *pool)
{
    pool->in_use++;
    void *object = pool->spare;
    if (object == NULL) {
        return pool_take_new(pool);
    }
    memcpy(&pool->spare, object, sizeof pool->spare);
    memory_prefetch_if_any(pool->spare);
    return object;
}

static inline void pool_give(Pool *pool, void *object)
{
    pool->in_use--;
    if (!POOL_RECYCLES) {
        memory_free(pool->memory, object);
        return;
    }
    memcpy(object, &pool->spare, sizeof pool->spare);
    pool->spare = object;
}

#endif
