/* An inspection as JSON, which docs/captures.md lays out, and as text. */
#ifndef TOOLS_INSPECT_FINDINGS_H
#define TOOLS_INSPECT_FINDINGS_H

#include "src/results.h"
#include "tools/inspect/story.h"

#include <stdio.h>

typedef struct CaptureFile {
    const char *path, *link_type;
    const char *cut_off; /* why it could not be read to its end, or NULL */
} CaptureFile;

/* Everything but the lists, which may be long. */
Results *findings_summarise(const Inspection *inspection, const CaptureFile *file);
void findings_add_lists(const Inspection *inspection, Results *results);
Results *findings_of_story(const Story *story, const CaptureFile *file, Memory *memory);

void findings_print(FILE *out, const Inspection *inspection, const Results *summary);
void findings_print_story(FILE *out, const Story *story, Memory *memory);

const char *address_text(NodeId node, Memory *memory);

#endif
