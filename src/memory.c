#include "src/memory.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

/* Precedes each block. Two pointers keep malloc's alignment. */
typedef struct Block {
    struct Block *previous, *next;
} Block;

typedef struct Deferred {
    struct Deferred *next;
    void (*release)(void *resource);
    void *resource;
} Deferred;

struct Memory {
    Block ring;
    Deferred *deferred;
    jmp_buf *guard;
};

Memory *memory_create(void)
{
    Memory *memory = calloc(1, sizeof *memory);
    if (memory != NULL) {
        memory->ring = (Block){&memory->ring, &memory->ring};
    }
    return memory;
}

void memory_destroy(Memory *memory)
{
    if (memory == NULL) {
        return;
    }
    for (const Deferred *deferred = memory->deferred; deferred != NULL; deferred = deferred->next) {
        deferred->release(deferred->resource);
    }
    for (Block *block = memory->ring.next; block != &memory->ring;) {
        Block *next = block->next;
        free(block);
        block = next;
    }
    free(memory);
}

bool memory_guard(Memory *memory, bool (*work)(void *context, Error *error), void *context,
                  Error *error)
{
    jmp_buf *const outer = memory->guard;
    jmp_buf here;
    if (setjmp(here) != 0) {
        memory->guard = outer;
        return error_failure(error, "out of memory; use fewer nodes or items, or smaller caches");
    }
    memory->guard = &here;
    const bool succeeded = work(context, error);
    memory->guard = outer;
    return succeeded;
}

void memory_exhausted(Memory *memory)
{
    if (memory->guard == NULL) {
        abort();
    }
    longjmp(*memory->guard, 1);
}

static size_t block_size(Memory *memory, size_t count, size_t size)
{
    if (size != 0 && count > (SIZE_MAX / 2) / size) {
        memory_exhausted(memory);
    }
    return sizeof(Block) + count * size;
}

void *memory_allocate(Memory *memory, size_t count, size_t size)
{
    Block *block = calloc(1, block_size(memory, count, size));
    if (block == NULL) {
        memory_exhausted(memory);
    }
    *block = (Block){&memory->ring, memory->ring.next};
    block->previous->next = block->next->previous = block;
    return block + 1;
}

void *memory_allocate_aligned(Memory *memory, size_t count, size_t size)
{
    char *block = memory_allocate(memory, 1, block_size(memory, count, size) + CACHE_LINE_BYTES);
    return block + -(uintptr_t)block % CACHE_LINE_BYTES;
}

void *memory_resize(Memory *memory, void *block, size_t count, size_t size)
{
    if (block == NULL) {
        return memory_allocate(memory, count, size);
    }
    Block *moved = realloc((Block *)block - 1, block_size(memory, count, size));
    if (moved == NULL) {
        memory_exhausted(memory);
    }
    moved->previous->next = moved->next->previous = moved;
    return moved + 1;
}

void memory_free(Memory *memory, void *block)
{
    (void)memory;
    if (block != NULL) {
        Block *header = (Block *)block - 1;
        header->previous->next = header->next;
        header->next->previous = header->previous;
        free(header);
    }
}

char *memory_format(Memory *memory, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    if (length < 0) {
        memory_exhausted(memory);
    }

    char *text = memory_allocate(memory, (size_t)length + 1, 1);
    va_start(arguments, format);
    vsnprintf(text, (size_t)length + 1, format, arguments);
    va_end(arguments);
    return text;
}

void memory_defer(Memory *memory, void (*release)(void *resource), void *resource)
{
    Deferred *deferred = NEW(memory, Deferred);
    *deferred = (Deferred){memory->deferred, release, resource};
    memory->deferred = deferred;
}
