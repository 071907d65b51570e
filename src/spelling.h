/* Finds the valid word nearest to a misspelt one: offer each candidate, then read `nearest`. */
#ifndef SRC_SPELLING_H
#define SRC_SPELLING_H

#include "src/base.h"

typedef struct Spelling {
    const char *typed;
    const char *nearest; /* NULL until a candidate has been offered */
    size_t distance;
} Spelling;

static inline Spelling spelling_of(const char *typed)
{
    return (Spelling){.typed = typed, .distance = SIZE_MAX};
}

void spelling_offer(Spelling *spelling, const char *candidate);
/* Whether `nearest` is likely what was meant. */
bool spelling_is_close(const Spelling *spelling);

#endif
