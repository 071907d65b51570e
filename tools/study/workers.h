/* The processes that do a batch's runs. */
#ifndef TOOLS_STUDY_WORKERS_H
#define TOOLS_STUDY_WORKERS_H

#include "tools/study/study.h"

typedef struct Workers Workers;

/* Reads --jobs. They are stopped when the arguments' memory goes. NULL on error. */
Workers *workers_create(const Arguments *arguments, Error *error);
bool workers_have_room(const Workers *workers);
/* `tag` comes back with the reply. */
bool workers_start(Workers *workers, const Variant *variant, uint64_t seed, const void *tag,
                   Error *error);
/* A reply as child.h describes it, or NULL if none comes within a moment. */
const char *workers_wait(Workers *workers, const void **tag);
/* "2 at a time" */
const char *workers_describe(const Workers *workers);

#endif
