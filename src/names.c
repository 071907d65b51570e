#include "src/names.h"

#include <stdlib.h>
#include <string.h>

/* FNV-1a. Names with the same hash take the keys that follow it. */
static uint64_t hash_of(const char *text)
{
    uint64_t hash = UINT64_C(0xcbf29ce484222325);
    for (; *text != '\0'; text++) {
        hash = (hash ^ (unsigned char)*text) * UINT64_C(0x100000001b3);
    }
    return hash;
}

uint32_t names_find(const Names *names, const char *text)
{
    const Name *name = NULL;
    for (uint64_t key = hash_of(text); (name = map_get(&names->by_hash, key)) != NULL; key++) {
        if (strcmp(name->text, text) == 0) {
            return name->number;
        }
    }
    return NAME_NONE;
}

uint32_t names_add(Names *names, Memory *memory, const char *text)
{
    const size_t size = strlen(text) + 1;
    Name *name = memory_allocate(memory, 1, sizeof *name + size);
    name->number = (uint32_t)names->all.count;
    memcpy(name->text, text, size);
    ARRAY_PUSH(memory, &names->all, name);

    uint64_t key = hash_of(text);
    while (map_get(&names->by_hash, key) != NULL) {
        key++;
    }
    map_put(&names->by_hash, memory, key, name);
    return name->number;
}

/* A whole number's digits without leading zeros, or NULL for any other name. */
static const char *digits_of(const char *text)
{
    return text[strspn(text, "0123456789")] == '\0' ? text + strspn(text, "0") : NULL;
}

static int compare_names(const void *left, const void *right)
{
    const Name *a = *(const Name *const *)left;
    const Name *b = *(const Name *const *)right;
    const char *a_digits = digits_of(a->text);
    const char *b_digits = digits_of(b->text);
    int order = (a_digits == NULL) - (b_digits == NULL);
    if (a_digits != NULL && b_digits != NULL) {
        const size_t a_length = strlen(a_digits);
        const size_t b_length = strlen(b_digits);
        order = a_length == b_length ? strcmp(a_digits, b_digits) : (a_length > b_length ? 1 : -1);
    }
    return order != 0 ? order : (a->number > b->number) - (a->number < b->number);
}

uint32_t *names_sort(Names *names, Memory *memory)
{
    if (names->all.count > 1) {
        qsort(names->all.at, names->all.count, sizeof *names->all.at, compare_names);
    }
    uint32_t *renumbered = NEW_ARRAY(memory, uint32_t, names->all.count);
    for (uint32_t number = 0; number < names->all.count; number++) {
        renumbered[names->all.at[number]->number] = number;
        names->all.at[number]->number = number;
    }
    return renumbered;
}
