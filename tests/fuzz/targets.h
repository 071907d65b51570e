/* One fuzz target for each parser. `make fuzz` drives them with libFuzzer, and targets_test.c with
 * seeded damage. They work in the current folder. */
#ifndef TESTS_FUZZ_TARGETS_H
#define TESTS_FUZZ_TARGETS_H

#include "src/base.h"

typedef enum Verdict {
    VERDICT_TAKEN,
    VERDICT_REFUSED,
    VERDICT_BROKEN, /* it failed in a way that bad input must not cause */
} Verdict;

typedef struct FuzzTarget {
    const char *name; /* as seeds.sh knows it */
    Verdict (*feed)(const uint8_t *bytes, size_t length, const char *command);
    const char *command; /* hopcache's arguments, which read the file `input` */
} FuzzTarget;

/* NULL past the last. */
const FuzzTarget *fuzz_target_at(size_t index);

#endif
