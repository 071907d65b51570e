/* A rule is an inequality between variants of a study: "hops.mean: [zc] < 0.9 [none, local]".
 * docs/studies.md has its grammar. It stands for one comparison for each value in its lists, and
 * for each value of the axes that it does not name. */
#ifndef TOOLS_STUDY_REPRODUCE_RULE_H
#define TOOLS_STUDY_REPRODUCE_RULE_H

#include "tools/study/study.h"

typedef struct Term {
    double factor;
    const Variant *variant; /* NULL for the factor alone */
} Term;

typedef ARRAY(Term) Sum;

typedef struct Comparison {
    const char *metric;
    Sum left, right;
    bool left_is_greater; /* as the rule has it */
} Comparison;

typedef ARRAY(Comparison) Comparisons;

/* Adds the rule's comparisons. The error gives cause and remedy, but not the place. */
bool rule_expand(const char *rule, const Study *study, Comparisons *comparisons, Error *error);
/* "[200KB zc] < 0.9 [200KB none]" */
const char *comparison_text(const Comparison *comparison, const Study *study);

#endif
