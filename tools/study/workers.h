/* Who does a batch's runs: this machine's cores, or under mpirun every rank. */
#ifndef TOOLS_STUDY_WORKERS_H
#define TOOLS_STUDY_WORKERS_H

#include "tools/study/study.h"

typedef struct Workers Workers;

/* Reads --jobs. They are stopped when the arguments' memory goes. NULL on error. */
Workers *workers_create(const Arguments *arguments, Error *error);
/* False on every rank but the first, which may only call workers_serve. */
bool workers_are_led_here(const Workers *workers);
/* Does the runs that the first rank sends, until it has no more. */
void workers_serve(Workers *workers);

bool workers_have_room(const Workers *workers);
/* `tag` comes back with the reply. */
bool workers_start(Workers *workers, const Variant *variant, uint64_t seed, const void *tag,
                   Error *error);
/* A reply as run_process.h describes it, or NULL if none comes within a moment. */
const char *workers_wait(Workers *workers, const void **tag);
/* "2 at a time" */
const char *workers_describe(const Workers *workers);

#endif
