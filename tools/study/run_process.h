/* One run in a process of its own, so that a crash costs that run alone. */
#ifndef TOOLS_STUDY_RUN_PROCESS_H
#define TOOLS_STUDY_RUN_PROCESS_H

#include "tools/study/study.h"

#include <sys/types.h>

/* A reply is text: one of these characters, then the summary or the error's message. */
typedef enum ReplyKind {
    REPLY_SUMMARY = 'S',
    REPLY_REFUSED = 'R',
    REPLY_FAILED = 'F',
} ReplyKind;

typedef struct RunProcess {
    Memory *memory;
    pid_t pid; /* 0 while idle */
    int pipe;  /* worth a run_process_read when poll says so; -1 while idle */
    char *received;
    size_t length;
} RunProcess;

/* An idle one. Whatever it is running when `memory` goes is killed. */
RunProcess *run_process_create(Memory *memory);
bool run_process_start(RunProcess *process, const Variant *variant, uint64_t seed, Error *error);
/* Reads once. Returns the reply when it is whole and the process is idle again, and NULL till then.
 */
const char *run_process_read(RunProcess *process);

const char *reply_of_error(const Error *error, Memory *memory);

#endif
