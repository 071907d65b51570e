/* The gnuplot script of a sheet. It is meant to be read and edited. */
#ifndef TOOLS_REPORT_GNUPLOT_SCRIPT_H
#define TOOLS_REPORT_GNUPLOT_SCRIPT_H

#include "tools/report/figure_files.h"

void gnuplot_script_write(FILE *out, const Sheet *sheet, Memory *memory);

#endif
