#include "src/map.h"

static MapSlot *slot_for(const Map *map, uint64_t key)
{
    uint32_t i = map_home(map, key);
    while (map->slots[i].value != NULL && map->slots[i].key != key) {
        i = (i + 1) & (map->capacity - 1);
    }
    return &map->slots[i];
}

static void grow(Map *map, Memory *memory)
{
    const Map old = *map;
    if (old.capacity > UINT32_MAX / 4) {
        memory_exhausted(memory);
    }
    map->capacity = hash_grown_capacity(old.capacity);
    map->slots = NEW_ARRAY(memory, MapSlot, map->capacity);
    for (uint32_t i = 0; i < old.capacity; i++) {
        if (old.slots[i].value != NULL) {
            *slot_for(map, old.slots[i].key) = old.slots[i];
        }
    }
    memory_free(memory, old.slots);
}

void map_put(Map *map, Memory *memory, uint64_t key, void *value)
{
    if (hash_is_full(map->count, map->capacity)) {
        grow(map, memory);
    }
    MapSlot *slot = slot_for(map, key);
    map->count += slot->value == NULL;
    *slot = (MapSlot){key, value};
}

void *map_remove(Map *map, uint64_t key)
{
    if (map->count == 0) {
        return NULL;
    }
    uint32_t hole = (uint32_t)(slot_for(map, key) - map->slots);
    void *value = map->slots[hole].value;
    if (value == NULL) {
        return NULL;
    }
    const uint32_t mask = map->capacity - 1;
    for (uint32_t i = (hole + 1) & mask; map->slots[i].value != NULL; i = (i + 1) & mask) {
        if (hash_probe_passed(map_home(map, map->slots[i].key), hole, i, map->capacity)) {
            map->slots[hole] = map->slots[i];
            hole = i;
        }
    }
    map->slots[hole].value = NULL;
    map->count--;
    return value;
}

void map_clear(Map *map, Memory *memory)
{
    memory_free(memory, map->slots);
    *map = (Map){0};
}
