#include "src/spelling.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

enum {
    LONGEST = 64
};

static bool same_letter(char a, char b)
{
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* Insertions, deletions, substitutions and swaps of neighbours, over the first LONGEST letters. */
static size_t edit_distance(const char *a, const char *b)
{
    const size_t rows = strnlen(a, LONGEST);
    const size_t columns = strnlen(b, LONGEST);
    uint8_t cost[LONGEST + 1][LONGEST + 1] = {{0}};
    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            int best = (int)(i + j);
            if (i > 0 && j > 0) {
                best = MIN(cost[i - 1][j], cost[i][j - 1]) + 1;
                best = MIN(best, cost[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]));
            }
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
                same_letter(a[i - 2], b[j - 1])) {
                best = MIN(best, cost[i - 2][j - 2] + 1);
            }
            cost[i][j] = (uint8_t)best;
        }
    }
    return cost[rows][columns];
}

static const char *without_section(const char *name)
{
    const char *dot = strchr(name, '.');
    return dot != NULL ? dot + 1 : name;
}

void spelling_offer(Spelling *spelling, const char *candidate)
{
    /* The right name in the wrong section, or in none, counts as a slip and a half. */
    size_t distance = 2 * edit_distance(spelling->typed, candidate);
    if (strcasecmp(without_section(spelling->typed), without_section(candidate)) == 0) {
        distance = MIN(distance, 3);
    }
    /* So does a section without a name. */
    const size_t length = strlen(spelling->typed);
    if (strncasecmp(spelling->typed, candidate, length) == 0 && candidate[length] == '.') {
        distance = MIN(distance, 3);
    }
    if (distance < spelling->distance) {
        spelling->nearest = candidate;
        spelling->distance = distance;
    }
}

bool spelling_is_close(const Spelling *spelling)
{
    /* Distances count half slips, so this allows a slip in every second letter. */
    return spelling->nearest != NULL && spelling->distance <= MAX(3, strlen(spelling->typed));
}
