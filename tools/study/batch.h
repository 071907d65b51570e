/* Runs what some studies still lack, on all cores or all ranks. A run that several variants share
 * is done once. */
#ifndef TOOLS_STUDY_BATCH_H
#define TOOLS_STUDY_BATCH_H

#include "tools/study/study.h"

#define BATCH_FLAGS                                                                                \
    {"--jobs", "N", "run so many at once; by default one for each core, or for each rank"},        \
    {                                                                                              \
        "--force", NULL, "discard stored runs from another build, scenario or input file"          \
    }

typedef struct Batch Batch;

/* Reads BATCH_FLAGS, and calls `lead` with an empty batch. Under mpirun only the first rank does;
 * the others do the runs that it hands out. */
bool batch_execute(const Arguments *arguments,
                   bool (*lead)(Batch *batch, const Arguments *arguments, Error *error),
                   Error *error);
/* `folder` may be NULL, for results that are not to be kept. */
bool batch_add(Batch *batch, Study *study, const char *folder, Error *error);
/* Afterwards each run has a summary or a failure, and the folders are complete. A failed run is
 * told on standard error at once, but is no error here. */
bool batch_run(Batch *batch, Error *error);
/* The error that ends a command whose runs did not all finish. */
bool batch_check_failures(const Batch *batch, Error *error);

#endif
