#include "src/pool.h"

#include <stdalign.h>
#include <string.h>

/* Recycling would hide use after free from AddressSanitizer, so there each object is a block. */
#ifdef __SANITIZE_ADDRESS__
static const bool recycles = false;
#else
static const bool recycles = true;
#endif

enum {
    SLAB_BYTES = 16 * KILOBYTE
};

Pool pool_make(Memory *memory, size_t object_size)
{
    const size_t alignment = alignof(max_align_t);
    return (Pool){.memory = memory,
                  .object_size = (object_size + alignment - 1) / alignment * alignment};
}

void *pool_take(Pool *pool)
{
    pool->in_use++;
    if (!recycles) {
        return memset(memory_allocate(pool->memory, 1, pool->object_size), 0xa5, pool->object_size);
    }
    if (pool->spare != NULL) {
        void *object = pool->spare;
        memcpy(&pool->spare, object, sizeof pool->spare);
        memory_prefetch_line(pool->spare);
        return object;
    }
    if (pool->unused_count == 0) {
        pool->unused_count = SLAB_BYTES / pool->object_size + 1;
        pool->unused = memory_allocate_aligned(pool->memory, pool->unused_count, pool->object_size);
    }
    pool->unused_count--;
    pool->unused += pool->object_size;
    return pool->unused - pool->object_size;
}

void pool_give(Pool *pool, void *object)
{
    pool->in_use--;
    if (!recycles) {
        memory_free(pool->memory, object);
        return;
    }
    memcpy(object, &pool->spare, sizeof pool->spare);
    pool->spare = object;
}
