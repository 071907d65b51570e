/* A figure inside the page, which needs neither gnuplot nor a script. assets/style.css gives it
 * its fonts and greys. */
#ifndef TOOLS_REPORT_FIGURE_SVG_H
#define TOOLS_REPORT_FIGURE_SVG_H

#include "tools/report/figure.h"

/* Writes the legend and the <svg> of a figure that has data. */
void figure_svg_write(FILE *out, const Figure *figure, Memory *memory);
/* Whether its names need twice the usual width. */
bool figure_svg_is_wide(const Figure *figure);

#endif
