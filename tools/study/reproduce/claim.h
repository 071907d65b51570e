/* A [claim] of a study file, and what the runs of one setting say about it. */
#ifndef TOOLS_STUDY_REPRODUCE_CLAIM_H
#define TOOLS_STUDY_REPRODUCE_CLAIM_H

#include "tools/study/reproduce/rule.h"
#include "tools/study/study_file.h"

typedef enum Verdict {
    VERDICT_HOLDS,
    VERDICT_DOES_NOT_HOLD,
    VERDICT_UNDECIDED,
    VERDICT_COUNT,
} Verdict;

/* What the runs say about one comparison. */
typedef struct Finding {
    double left, right;  /* the means of its sides */
    Estimate difference; /* left - right, paired by seed */
    Verdict verdict;
} Finding;

typedef struct Claim {
    const char *name, *says;
    Words rules;
    Origin origin;
    Comparisons comparisons;

    /* After claim_judge. */
    Finding *findings; /* one for each comparison */
    size_t counts[VERDICT_COUNT];
    Verdict verdict;
} Claim;

/* Needs only the study's plan, so a mistake shows before any run. */
bool claim_read(Claim *claim, const StudyFile *file, const Section *section, const Study *study,
                Error *error);
/* A claim holds if all its comparisons do, and does not if any does not. Fails if no run has a
 * rule's metric. */
bool claim_judge(Claim *claim, const Study *study, Error *error);

const char *verdict_name(Verdict verdict);

#endif
