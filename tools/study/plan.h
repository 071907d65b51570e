/* From a design to the variants that are to run. */
#ifndef TOOLS_STUDY_PLAN_H
#define TOOLS_STUDY_PLAN_H

#include "tools/study/design.h"

enum {
    MOST_VARIANTS = 10000,
    MOST_RUNS = 100000,
};

/* A study with no run done yet, in the design's memory. NULL on error. */
Study *plan_study(const Design *design, Error *error);
/* The scenario with the variant's assignments, for the caller to close. NULL on error. */
Scenario *plan_scenario(const Variant *variant, Error *error);

#endif
