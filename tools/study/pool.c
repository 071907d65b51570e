#include "tools/study/pool.h"

#include "tools/study/run_process.h"

#include <poll.h>
#include <signal.h>

struct Pool {
    size_t count;
    RunProcess **processes;
    struct pollfd *pipes;
};

Pool *pool_create(size_t slot_count, Memory *memory)
{
    Pool *pool = NEW(memory, Pool);
    *pool = (Pool){slot_count, NEW_ARRAY(memory, RunProcess *, slot_count),
                   NEW_ARRAY(memory, struct pollfd, slot_count)};
    for (size_t i = 0; i < slot_count; i++) {
        pool->processes[i] = run_process_create(memory);
    }
    signal(SIGCHLD, SIG_DFL); /* if it is ignored, waitpid learns nothing */
    return pool;
}

bool pool_start(Pool *pool, size_t slot, const Variant *variant, uint64_t seed, Error *error)
{
    return run_process_start(pool->processes[slot], variant, seed, error);
}

const char *pool_wait(Pool *pool, int wait_ms, size_t *slot)
{
    for (size_t i = 0; i < pool->count; i++) {
        pool->pipes[i] = (struct pollfd){.fd = pool->processes[i]->pipe, .events = POLLIN};
    }
    poll(pool->pipes, pool->count, wait_ms);
    for (*slot = 0; *slot < pool->count; ++*slot) {
        const char *reply =
            pool->pipes[*slot].revents != 0 ? run_process_read(pool->processes[*slot]) : NULL;
        if (reply != NULL) {
            return reply;
        }
    }
    return NULL;
}
