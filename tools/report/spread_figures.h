/* Figures of what lies behind a study's means. Each seed has the same weight, as in the means. */
#ifndef TOOLS_REPORT_SPREAD_FIGURES_H
#define TOOLS_REPORT_SPREAD_FIGURES_H

#include "tools/report/figure.h"
#include "tools/study/study.h"

/* These two have a series for each value of the last axis, and a figure for each combination of
 * the others. */
Figures figures_of_hops(const Study *study);
/* The percentiles of the seeds' answers taken together. Those that are 0 have no place on the
 * scale. */
Figures figures_of_latency(const Study *study);

/* Who served the items that were wanted, in a bar for each variant. */
Figures figures_of_hits(const Study *study);
/* Frames and bytes by message, and drops by cause, of the study's first variant. */
Figures figures_of_traffic(const Study *study);

#endif
