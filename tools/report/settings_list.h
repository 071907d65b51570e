/* The page's list of settings, from the runs' own summaries. */
#ifndef TOOLS_REPORT_SETTINGS_LIST_H
#define TOOLS_REPORT_SETTINGS_LIST_H

#include "tools/study/study.h"

/* What sets each variant apart and how to repeat it, and then what all have in common. */
void settings_list_write(FILE *out, const Study *study);
/* What the key came to in the run, or else what it was set to. NULL if there is no such key. */
const char *setting_in_effect(json_t *summary, const char *key, Memory *memory);

#endif
