/* All that goes into a report. A single run is a study of one variant and one seed. */
#ifndef TOOLS_REPORT_REPORT_H
#define TOOLS_REPORT_REPORT_H

#include "tools/report/figure.h"
#include "tools/study/study.h"

typedef struct Gallery {
    const char *id, *heading, *caption;
    Figures figures; /* each has data */
} Gallery;

typedef struct Report {
    const Study *study;
    json_t *summary; /* of a single run; NULL for a study */
    Words metrics;   /* those of the table */
    ARRAY(Gallery) galleries;
    bool has_pictures; /* gnuplot has drawn the figures */
    json_t *replay;    /* may be NULL */
    Words omissions;   /* sentences that say what is left out, and why */
} Report;

/* Reads the folder of `compare --out` or of `run --out`. `metrics` replace the study's own choice,
 * if there are any. NULL on error. */
Report *report_of_folder(const char *folder, Words metrics, Memory *memory, Error *error);
/* Takes a phrase and a cause in an error's form: "The replay", "the file is gone". */
void report_omit(Report *report, const char *what, const char *why);

#endif
