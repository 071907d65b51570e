/* Feeds a node's outbox one value at a time: replies first, then its jettison, then extras. Queries
 * take turns, so that a small one does not wait in silence behind a large one. */
#include "cache/node/server.h"
#include "cache/schemes/spatial/spatial.h"
#include "cache/transport/retrace.h"

typedef struct Owed {
    Value value;
    SupplyNote note;
} Owed;

/* What one attempt of one query is owed. */
typedef struct Job {
    struct Job *next;
    QueryId query;
    TimeNs issued;
    uint8_t attempt;
    Path path;
    ARRAY(Owed) owed;
} Job;

static void push(JobQueue *queue, Job *job)
{
    job->next = NULL;
    *(queue->first == NULL ? &queue->first : &queue->last->next) = job;
    queue->last = job;
}

static void free_job(const Member *member, Job *job)
{
    memory_free(spatial_memory(member->spatial), job->owed.at);
    memory_free(spatial_memory(member->spatial), job);
}

void sender_add(Member *member, MessageType type, const ItemList *list, const Value *value,
                SupplyNote note)
{
    Memory *memory = spatial_memory(member->spatial);
    JobQueue *queue = type == MESSAGE_REPLY ? &member->replies : &member->extras;
    Job *job = queue->first;
    while (job != NULL && (job->query != list->query || job->attempt != list->attempt)) {
        job = job->next;
    }
    if (job == NULL) {
        job = NEW(memory, Job);
        *job = (Job){.query = list->query,
                     .issued = list->issued,
                     .attempt = list->attempt,
                     .path = list->path};
        push(queue, job);
    }
    ARRAY_PUSH(memory, &job->owed, (Owed){*value, note});
}

static void cancel_in(Member *member, JobQueue *queue, QueryId query, unsigned attempt)
{
    Job *job = queue->first;
    *queue = (JobQueue){0};
    for (Job *next = NULL; job != NULL; job = next) {
        next = job->next;
        if (job->query == query && job->attempt < attempt) {
            free_job(member, job);
        } else {
            push(queue, job);
        }
    }
}

void sender_cancel(Member *member, QueryId query, unsigned attempt)
{
    cancel_in(member, &member->replies, query, attempt);
    cancel_in(member, &member->extras, query, attempt);
}

static void cancel_every_attempt(Member *member, QueryId query)
{
    sender_cancel(member, query, UINT8_MAX + 1);
}

void sender_clear(Member *member)
{
    while (member->replies.first != NULL) {
        cancel_every_attempt(member, member->replies.first->query);
    }
    while (member->extras.first != NULL) {
        cancel_every_attempt(member, member->extras.first->query);
    }
}

/* Lists are sorted, and ids follow popularity. Sent in that order, a large answer would leave only
 * its least popular end in the caches that it passes through. */
static Owed take_at_random(Member *member, Job *job)
{
    Owed *place = &job->owed.at[random_below(&member->shuffles, (uint32_t)job->owed.count)];
    const Owed owed = *place;
    *place = job->owed.at[--job->owed.count];
    return owed;
}

/* Draws on a copy of the stream, and so only guesses what the next call of take_at_random needs. */
static void prefetch_next(const Member *member, const Job *job)
{
    if (job != NULL) {
        Random shuffles = member->shuffles;
        PREFETCH(&job->owed.at[random_below(&shuffles, (uint32_t)job->owed.count)]);
    }
}

static bool send_from(Member *member, JobQueue *queue, MessageType type)
{
    const Spatial *spatial = member->spatial;
    Job *job = queue->first;
    if (job == NULL) {
        return false;
    }
    Owed owed = take_at_random(member, job);
    if (node_is_server(member->node)) {
        const Descriptor *descriptor = owed.value.descriptor;
        owed.value = server_value(member->node, owed.value.item, owed.value.scope);
        owed.value.descriptor = descriptor;
    }
    Transfer transfer = transfer_make(member_radio(member), type, &owed.value);
    Message *message = &transfer.message;
    message->query = job->query;
    message->issued = job->issued;
    message->attempt = job->attempt;
    message->path = job->path;
    message->segment.note = supply_note_write(owed.note);
    if (spatial->answers_stale && owed.value.expiry <= spatial_now(spatial)) {
        message->flags |= SPATIAL_FLAG_STALE;
    }
    queue->first = job->next;
    if (job->owed.count > 0) {
        push(queue, job);
    } else {
        free_job(member, job);
    }
    prefetch_next(member, queue->first);
    outbox_add(member_radio(member), &transfer);
    return true;
}

void sender_next(Endpoint *at)
{
    Member *member = member_at(at);
    if (!send_from(member, &member->replies, MESSAGE_REPLY) && !jettison_next(member)) {
        send_from(member, &member->extras, MESSAGE_EXTRA);
    }
}

/* A cache answers neighbours only, and a server those whom routing can reach. */
void sender_finished(void *context, Endpoint *at, const Message *answer, const Packet *packet,
                     DropCause cause)
{
    if (cause != DROP_NONE && answer->segment.holder == at->id &&
        (packet->routed || !at->is_server)) {
        cancel_every_attempt(member_at(at), answer->query);
    }
    retrace_finished(context, at, answer, packet, cause);
}
