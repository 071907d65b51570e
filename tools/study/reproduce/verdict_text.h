/* Experiments and their verdicts for the terminal. */
#ifndef TOOLS_STUDY_REPRODUCE_VERDICT_TEXT_H
#define TOOLS_STUDY_REPRODUCE_VERDICT_TEXT_H

#include "tools/study/reproduce/experiment.h"

/* Each experiment with its runs, claims and rules, before any has run. */
void verdicts_print_plan(FILE *out, const Experiments *experiments);
/* A table of claims by settings. An experiment without claims gets its table of means. */
void verdicts_print(FILE *out, const Experiments *experiments);
/* The means, and every comparison with its figures. */
void verdicts_print_details(FILE *out, const Experiments *experiments);

/* "undecided 3/0/1" */
const char *verdict_with_counts(const Claim *claim, Memory *memory);

#endif
