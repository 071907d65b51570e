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
static inline uint32_t hash_home(uint64_t key, uint32_t capacity)
{
    return (uint32_t)((key * UINT64_C(0x9e3779b97f4a7c15)) >> (64 - __builtin_ctz(capacity)));
}

static inline bool hash_is_full(uint32_t count, uint32_t capacity)
{
    return count >= capacity / 2 + capacity / 8;
}

static inline uint32_t hash_grown_capacity(uint32_t capacity)
{
    return capacity > 0 ? 2 * capacity : 4;
}

/* Whether the probe from `home` to `slot` passed over `hole`, so that the entry must move there. */
static inline bool hash_probe_passed(uint32_t home, uint32_t hole, uint32_t slot, uint32_t capacity)
{
    return ((slot - home) & (capacity - 1)) >= ((slot - hole) & (capacity - 1));
}

static inline uint32_t map_home(const Map *map, uint64_t key)
{
    return hash_home(key, map->capacity);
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
    memory_prefetch_if_any(map->count > 0 ? &map->slots[map_home(map, key)] : NULL);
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
