/* For sched_getaffinity, which sees the cores that taskset or a batch system has granted. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier) */

#include "tools/study/workers.h"

#include "tools/study/child.h"

#include <poll.h>
#include <sched.h>
#include <signal.h>

enum {
    MOST_JOBS = 1000,
    WAIT_MS = 100,
};

struct Workers {
    Memory *memory;
    size_t count, busy_count;
    Child **children;
    const void **tags; /* NULL for an idle worker */
    struct pollfd *pipes;
};

static int core_count(void)
{
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) == 0 ? MIN(CPU_COUNT(&cores), MOST_JOBS) : 1;
}

Workers *workers_create(const Arguments *arguments, Error *error)
{
    static const Key flag = {.name = "--jobs", .type = KEY_COUNT, .min = 1, .max = MOST_JOBS};
    double jobs = core_count();
    if (!arguments_number(arguments, &flag, &jobs, error)) {
        return NULL;
    }
    Memory *memory = arguments->memory;
    const size_t count = (size_t)jobs;
    Workers *workers = NEW(memory, Workers);
    *workers = (Workers){.memory = memory,
                         .count = count,
                         .children = NEW_ARRAY(memory, Child *, count),
                         .tags = NEW_ARRAY(memory, const void *, count),
                         .pipes = NEW_ARRAY(memory, struct pollfd, count)};
    for (size_t i = 0; i < count; i++) {
        workers->children[i] = child_create(memory);
    }
    signal(SIGCHLD, SIG_DFL); /* if it is ignored, waitpid learns nothing */
    return workers;
}

bool workers_have_room(const Workers *workers)
{
    return workers->busy_count < workers->count;
}

bool workers_start(Workers *workers, const Variant *variant, uint64_t seed, const void *tag,
                   Error *error)
{
    size_t idle = 0;
    while (workers->tags[idle] != NULL) {
        idle++;
    }
    workers->tags[idle] = tag;
    workers->busy_count++;
    return child_start(workers->children[idle], variant, seed, error);
}

const char *workers_wait(Workers *workers, const void **tag)
{
    for (size_t i = 0; i < workers->count; i++) {
        workers->pipes[i] = (struct pollfd){.fd = workers->children[i]->pipe, .events = POLLIN};
    }
    poll(workers->pipes, workers->count, WAIT_MS);
    for (size_t i = 0; i < workers->count; i++) {
        const char *reply =
            workers->pipes[i].revents != 0 ? child_read(workers->children[i]) : NULL;
        if (reply != NULL) {
            *tag = workers->tags[i];
            workers->tags[i] = NULL;
            workers->busy_count--;
            return reply;
        }
    }
    return NULL;
}

const char *workers_describe(const Workers *workers)
{
    return memory_format(workers->memory, "%zu at a time", workers->count);
}
