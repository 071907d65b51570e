/* A study's results as tidy tables. A failure to write shows in ferror. */
#ifndef TOOLS_STUDY_EXPORT_H
#define TOOLS_STUDY_EXPORT_H

#include "tools/study/study.h"

/* A row for each run, with a column for each metric. */
void export_runs_csv(FILE *out, const Study *study);
/* A row for each variant and metric. */
void export_means_csv(FILE *out, const Study *study);
/* The plan, the rows of both tables for the metrics that are shown, failures and warnings. */
void export_json(FILE *out, const Study *study);

/* Whether the tables have such a column whatever the study is. */
bool export_has_column(const char *name);

#endif
