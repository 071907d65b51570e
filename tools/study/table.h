/* A study's results for the terminal. */
#ifndef TOOLS_STUDY_TABLE_H
#define TOOLS_STUDY_TABLE_H

#include "tools/study/study.h"

/* Means, paired differences, warnings and failures. */
void table_print(FILE *out, const Study *study);
/* Each kind of warning and of failure once. */
void table_print_notes(FILE *out, const Study *study);

#endif
