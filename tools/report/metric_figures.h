/* A study's metrics as figures: means over the seeds, with their 95% intervals. */
#ifndef TOOLS_REPORT_METRIC_FIGURES_H
#define TOOLS_REPORT_METRIC_FIGURES_H

#include "tools/report/figure.h"
#include "tools/study/study.h"

/* The metric against the numeric axis with the most values, or as bars if no axis is numeric. The
 * last of the other axes gives the series. There is one figure for each combination of any further
 * axes, so exactly one for a study of up to two. */
Figures figures_of_metric(const Study *study, const char *metric);
/* The same figures of each variant's paired difference from its baseline. */
Figures figures_of_difference(const Study *study, const char *metric);

#endif
