/* A hash map from integers to pointers, by linear probing. All zeros is an empty map.
 * The order of its slots depends on the keys alone, so walking them keeps runs repeatable. */
#ifndef SRC_MAP_H
#define SRC_MAP_H

#include "src/memory.h"

typedef struct MapSlot {
    uint64_t key;
    void *value; /* NULL in an empty slot */
} MapSlot;

typedef struct Map {
    MapSlot *slots;
    uint32_t count, capacity;
} Map;

/* Fibonacci hashing: the high bits of the product mix every bit of the key. */
static inline uint32_t map_home(const Map *map, uint64_t key)
{
    return (uint32_t)((key * UINT64_C(0x9e3779b97f4a7c15)) >> (64 - __builtin_ctz(map->capacity)));
}

static inline void *map_get(const Map *map, uint64_t key)
{
    if (map->count == 0) {
        return NULL;
    }
    uint32_t i = map_home(map, key);
    while (map->slots[i].value != NULL && map->slots[i].key != key) {
        i = (i + 1) & (map->capacity - 1);
    }
    return map->slots[i].value;
}

/* Asks the processor to fetch where a search for the key would start. */
static inline void map_prefetch_slot(const Map *map, uint64_t key)
{
    memory_prefetch_line(map->count > 0 ? &map->slots[map_home(map, key)] : NULL);
}

static inline uint64_t map_key_pair(uint32_t high, uint32_t low)
{
    return (uint64_t)high << 32 | low;
}

/* Adds or replaces. `value` is not NULL. */
void map_put(Map *map, Memory *memory, uint64_t key, void *value);
/* Returns the value that was there, or NULL. It may move other entries between slots. */
void *map_remove(Map *map, uint64_t key);
void map_clear(Map *map, Memory *memory);

#endif
