/* The two ways in which users' text enters a page. */
#ifndef TOOLS_REPORT_HTML_H
#define TOOLS_REPORT_HTML_H

#include "src/memory.h"

#include <jansson.h>
#include <stdio.h>

/* For an element's content or a quoted attribute. Control characters, and bytes that are not
 * UTF-8, become '?'. */
const char *html(const char *text, Memory *memory);
/* As the content of a <script type="application/json">, which no string in it can end. */
void html_write_json(FILE *out, const json_t *json);

#endif
