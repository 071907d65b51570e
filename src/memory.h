/* An owner of allocations. Destroying it frees them all, so modules need no destructors, and
 * running out of memory unwinds to memory_guard, so they need no checks for NULL either. */
#ifndef SRC_MEMORY_H
#define SRC_MEMORY_H

#include "src/error.h"

typedef struct Memory Memory;

enum {
    CACHE_LINE_BYTES = 64
};

/* NULL when even that much memory is lacking. */
Memory *memory_create(void);
void memory_destroy(Memory *memory);

/* Runs `work`, and turns an allocation that fails inside it into an error. After such an error
 * the only safe use of what `memory` holds is to destroy it. */
bool memory_guard(Memory *memory, bool (*work)(void *context, Error *error), void *context,
                  Error *error);
/* For a library's allocation that failed: unwinds as one of ours would. */
_Noreturn void memory_exhausted(Memory *memory);
/* The same, for another lack that no caller could mend. `reason` becomes the error's message. */
_Noreturn void memory_unwind(Memory *memory, const char *reason);

/* Zeroed, and never NULL. */
void *memory_allocate(Memory *memory, size_t count, size_t size) __attribute__((returns_nonnull));
/* The same, starting on a line of the processor's cache. It cannot be resized or freed early. */
void *memory_allocate_aligned(Memory *memory, size_t count, size_t size)
    __attribute__((returns_nonnull));
/* As realloc: `block` may be NULL, and added bytes are not zeroed. */
void *memory_resize(Memory *memory, void *block, size_t count, size_t size)
    __attribute__((returns_nonnull));
/* Frees one block early. NULL is allowed. */
void memory_free(Memory *memory, void *block);
char *memory_format(Memory *memory, const char *format, ...) PRINTF_LIKE(2)
    __attribute__((returns_nonnull));

/* Has `release` called when the owner is destroyed: latest first, before any block is freed. */
void memory_defer(Memory *memory, void (*release)(void *resource), void *resource);

/* Asks the processor to fetch what will soon be needed, and does not wait for it. Any address will
 * do. Without the empty statement, gcc drops calls of functions that do nothing else. */
static inline void memory_prefetch_line(const void *address)
{
    __builtin_prefetch(address);
    __asm__ volatile("");
}

/* For an address that may be NULL: no page is there, and the processor would search each time. */
static inline void memory_prefetch_if_any(const void *address)
{
    memory_prefetch_line(address != NULL ? address : (const void *)&address);
}

/* `size` may be a guess that runs past the object, so the sums are made in integers. */
static inline void memory_prefetch(const void *object, size_t size)
{
    const uintptr_t start = (uintptr_t)object;
    /* NOLINTBEGIN(performance-no-int-to-ptr) */
    for (size_t offset = 0; offset < size; offset += CACHE_LINE_BYTES) {
        memory_prefetch_line((const void *)(start + offset));
    }
    memory_prefetch_line((const void *)(start + size - 1));
    /* NOLINTEND(performance-no-int-to-ptr) */
}

#define PREFETCH(object) memory_prefetch(object, sizeof *(object))
#define NEW(memory, Type) ((Type *)memory_allocate(memory, 1, sizeof(Type)))
#define NEW_ARRAY(memory, Type, count) ((Type *)memory_allocate(memory, count, sizeof(Type)))
#define NEW_ALIGNED_ARRAY(memory, Type, count)                                                     \
    ((Type *)memory_allocate_aligned(memory, count, sizeof(Type)))

/* A growing array; all zeros is an empty one. */
#define ARRAY(Type)                                                                                \
    struct {                                                                                       \
        Type *at; /* NOLINT(bugprone-macro-parentheses) */                                         \
        size_t count, capacity;                                                                    \
    }

#define ARRAY_PUSH(memory, array, ...)                                                             \
    do {                                                                                           \
        if ((array)->count == (array)->capacity) {                                                 \
            (array)->capacity = (array)->capacity > 0 ? 2 * (array)->capacity : 4;                 \
            (array)->at =                                                                          \
                memory_resize(memory, (array)->at, (array)->capacity, sizeof *(array)->at);        \
        }                                                                                          \
        (array)->at[(array)->count] = __VA_ARGS__;                                                 \
        (array)->count++;                                                                          \
    } while (false)

#endif
