/* libFuzzer's entry points. FUZZ_TARGET names the target; without it, the names are listed. */
#include "tests/fuzz/targets.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const FuzzTarget *chosen;

/* NOLINTBEGIN(readability-identifier-naming, readability-non-const-parameter) */
int LLVMFuzzerInitialize(int *argc, char ***argv)
{
    (void)argc, (void)argv;
    const char *name = getenv("FUZZ_TARGET");
    for (size_t i = 0; (chosen = fuzz_target_at(i)) != NULL; i++) {
        if (name == NULL) {
            puts(chosen->name);
        } else if (strcmp(chosen->name, name) == 0) {
            return 0;
        }
    }
    exit(name != NULL);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    if (chosen->feed(bytes, length, chosen->command) == VERDICT_BROKEN) {
        abort();
    }
    return 0;
}
/* NOLINTEND(readability-identifier-naming, readability-non-const-parameter) */
