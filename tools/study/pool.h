/* The processes that do runs on this machine. Each has a slot, numbered from 0. */
#ifndef TOOLS_STUDY_POOL_H
#define TOOLS_STUDY_POOL_H

#include "tools/study/study.h"

typedef struct Pool Pool;

/* What is still running when `memory` goes is killed. */
Pool *pool_create(size_t slot_count, Memory *memory);
/* The slot must be idle. */
bool pool_start(Pool *pool, size_t slot, const Variant *variant, uint64_t seed, Error *error);
/* A reply as run_process.h describes it, whose slot is idle again, or NULL if none comes in time.
 */
const char *pool_wait(Pool *pool, int wait_ms, size_t *slot);

#endif
