/* The report as one HTML page that loads nothing. Only the replay needs JavaScript. */
#ifndef TOOLS_REPORT_PAGE_H
#define TOOLS_REPORT_PAGE_H

#include "tools/report/report.h"

void page_write(FILE *out, const Report *report);

#endif
