/* What stands between a rule's brackets: "luv", "cache.size=200KB lru,luv", "last". */
#ifndef TOOLS_STUDY_REPRODUCE_SELECTION_H
#define TOOLS_STUDY_REPRODUCE_SELECTION_H

#include "tools/study/study.h"

typedef struct Selection Selection;

/* NULL on error. */
const Selection *selection_parse(const char *text, const Study *study, Error *error);
bool selection_names(const Selection *selection, size_t axis);
/* Of the combinations of its lists. */
size_t selection_count(const Selection *selection);
/* One of those combinations, with `base`'s values on the axes that are not named. */
const Variant *selection_variant(const Selection *selection, const Variant *base, size_t index);

#endif
