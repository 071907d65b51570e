#include "tools/inspect/trail.h"

#include "cache/client.h"
#include "src/map.h"

enum {
    MOST_STEPS_BACK = 1024
};

static const struct {
    const char *name, *text;
} doubts[DOUBT_COUNT] = {
    [DOUBT_NO_ANSWER] = {"no_answer", "no answer is seen to reach the requester"},
    [DOUBT_INCOMPLETE] = {"incomplete", "only part of the answer is seen to arrive"},
    [DOUBT_LATE] = {"late", "the answer came so late that the requester may have given up"},
    [DOUBT_ASKED_AGAIN] = {"asked_again", "the requester asked again, perhaps refusing an answer"},
    [DOUBT_CAPTURE_EDGE] = {"capture_edge", "it may reach past the capture's start or end"},
    [DOUBT_FRAMES_MISSING] = {"frames_missing", "the capture lacks frames of the requester"},
    [DOUBT_NO_RATE] = {"no_rate", "the frames give no rate, so their ends are unknown"},
};

const char *doubt_name(Doubt doubt)
{
    return doubts[doubt].name;
}

const char *doubt_text(Doubt doubt)
{
    return doubts[doubt].text;
}

bool step_is_own_ask(const Step *step, QueryId query)
{
    return step->from == query_id_node(query) && step->hops == 1 &&
           (step->type == MESSAGE_REQUEST || step->type == MESSAGE_VALIDATE);
}

Step step_make(const Record *record, const Message *message)
{
    Step step = {.frame = record->number,
                 .start = record->start,
                 .airtime = record->airtime,
                 .from = record->transmitter,
                 .to = record->receiver,
                 .bound_for = record->destination,
                 .is_retry = record->is_retry,
                 .is_on_ideal_link = record->is_on_ideal_link,
                 .type = message->type,
                 .flags = message->flags,
                 .hops = message->hops,
                 .attempt = message->attempt,
                 .item = message->item};
    if (!step_is_answer(&step)) {
        step.lacks_part = message->ask.holding.gap_count > 0;
        return step;
    }
    const Segment *segment = &message->segment;
    step.holder = segment->holder;
    step.scope = segment->value.scope;
    step.version = segment->value.version;
    step.offset = segment->offset;
    step.length = segment->length;
    step.total = segment->descriptor_length + segment->value.size;
    step.expiry = segment->value.expiry;
    return step;
}

/* A node whose frame was lost routes the same segment afresh. */
static void note_sent_again(Trail *trail, const Step *again)
{
    const size_t count = trail->steps.count;
    for (size_t back = 1; back <= MIN(count, MOST_STEPS_BACK); back++) {
        Step *step = &trail->steps.at[count - back];
        if (step->from == again->from && step->type == again->type && step->item == again->item &&
            step->attempt == again->attempt && step->offset == again->offset) {
            step->was_sent_again = true;
            return;
        }
    }
}

void trail_add(Trail *trail, const Step *step, Memory *memory)
{
    if (step->is_on_ideal_link && step_is_answer(step) && (step->flags & FLAG_PATH_LOST) != 0) {
        note_sent_again(trail, step);
    }
    ARRAY_PUSH(memory, &trail->steps, *step);
}

static bool has_arrived(const Step *step)
{
    return step->ack_frame != 0 || (step->is_on_ideal_link && !step->was_sent_again);
}

static bool is_received_answer(const Step *step, QueryId query)
{
    return step_is_answer(step) && step->to == query_id_node(query) && has_arrived(step);
}

/* A request that found no route is repeated at once, so only one that has left counts. */
TimeNs trail_first_timeout(const Trail *trail, uint32_t *attempts)
{
    TimeNs timeout = TIME_NEVER;
    bool has_left = false;
    *attempts = 0;
    for (size_t i = 0; i < trail->steps.count; i++) {
        const Step *step = &trail->steps.at[i];
        if (is_received_answer(step, trail->id)) {
            break;
        }
        if (step_is_own_ask(step, trail->id) && step->item == trail->steps.at[0].item) {
            has_left |= step->attempt == 1 && step->to != NODE_BROADCAST && has_arrived(step);
            *attempts = MAX(*attempts, step->attempt);
            if (has_left && step->attempt == 2) {
                timeout = MIN(timeout, MAX(step->start - trail->released, 1));
            }
        }
    }
    return timeout;
}

/* The requester's state for one item, after cache/fetch.c. */
typedef struct Fetched {
    const Step *value; /* a segment of the value that is being put together */
    Map offsets;
    uint64_t bytes;
    uint8_t attempt, assembled_attempt, refused_attempt;
    TimeNs heard;     /* since when it has been waiting */
    Source source;    /* the node's own cache, until a reply is whole */
    const Step *last; /* the frame that made the answer whole, or NULL */
    Doubt doubt;
} Fetched;

static void start_over(Fetched *fetched, const Step *value, Memory *memory)
{
    map_clear(&fetched->offsets, memory);
    fetched->bytes = 0;
    fetched->value = value;
}

static bool add_segment(Fetched *fetched, const Step *step, Memory *memory)
{
    const Step *value = fetched->value;
    if (value == NULL || value->scope != step->scope || value->version != step->version ||
        value->total != step->total) {
        if (step->attempt < fetched->assembled_attempt) {
            return false;
        }
        start_over(fetched, step, memory);
    }
    if (step->length == 0 || map_get(&fetched->offsets, step->offset) != NULL) {
        return false;
    }
    map_put(&fetched->offsets, memory, step->offset, fetched);
    fetched->bytes += step->length;
    fetched->assembled_attempt = MAX(fetched->assembled_attempt, step->attempt);
    return true;
}

static void take_answer(Fetched *fetched, const Step *step, const Bounds *bounds, Memory *memory)
{
    if (fetched->last != NULL || step->attempt <= fetched->refused_attempt ||
        (step->type == MESSAGE_REPLY && !add_segment(fetched, step, memory))) {
        return;
    }
    fetched->attempt = MAX(fetched->attempt, step->attempt);
    if (step_end(step) - fetched->heard >= bounds->patience) {
        fetched->doubt = DOUBT_LATE;
    }
    fetched->heard = step_end(step);
    if (step->type == MESSAGE_REPLY && fetched->bytes >= step->total) {
        fetched->source =
            source_of(step->holder, (step->flags & FLAG_FROM_SERVER) != 0, step->hops);
        fetched->last = step;
    } else if (step->type == MESSAGE_VALID) {
        fetched->last = step;
    }
}

static bool came_expired(const Fetched *fetched)
{
    const Step *last = fetched->last;
    return (last->type == MESSAGE_REPLY ? fetched->value : last)->expiry <= step_end(last);
}

/* A new attempt that is first seen after a whole answer either refuses that answer, or was made on
 * a timeout before it and has waited in a queue since. */
static void take_ask(Fetched *fetched, const Step *step, TimeNs asked, const Bounds *bounds,
                     Memory *memory)
{
    if (step->attempt <= fetched->attempt) {
        return;
    }
    fetched->attempt = step->attempt;
    const Step *last = fetched->last;
    if (last == NULL || (step->lacks_part && !last->is_on_ideal_link)) {
        return;
    }
    const bool is_refusal = step->start - asked < bounds->timeout || came_expired(fetched) ||
                            (step->type == MESSAGE_VALIDATE && fetched->doubt == DOUBT_NONE &&
                             last->type == MESSAGE_REPLY && last->attempt == 1 &&
                             step->start - step_end(last) < bounds->timeout / 10);
    const bool cannot_be_refused =
        last->scope == SCOPE_ALL && step->type == MESSAGE_REQUEST && !last->is_on_ideal_link;
    if (is_refusal) {
        fetched->last = NULL;
        fetched->refused_attempt = (uint8_t)(step->attempt - 1);
        start_over(fetched, NULL, memory);
    } else if (!cannot_be_refused) {
        fetched->doubt = DOUBT_ASKED_AGAIN;
    }
}

static Doubt doubt_of(const Fetched *fetched, const Bounds *bounds)
{
    const Step *last = fetched->last;
    if (fetched->doubt != DOUBT_NONE) {
        return fetched->doubt;
    }
    if (last == NULL) {
        return fetched->bytes > 0             ? DOUBT_INCOMPLETE
               : fetched->refused_attempt > 0 ? DOUBT_ASKED_AGAIN
                                              : DOUBT_NO_ANSWER;
    }
    if (came_expired(fetched)) {
        return DOUBT_ASKED_AGAIN;
    }
    /* The request that refuses it, or the sign that it was lost, may be yet to come. */
    const bool may_be_undone = last->scope != SCOPE_ALL || last->is_on_ideal_link;
    return may_be_undone && bounds->last - step_end(last) < bounds->timeout / 10
               ? DOUBT_CAPTURE_EDGE
               : DOUBT_NONE;
}

static void add_item(Verdict *verdict, const Fetched *fetched, const Bounds *bounds)
{
    verdict->doubt = MAX(verdict->doubt, doubt_of(fetched, bounds));
    const Step *last = fetched->last;
    if (last != NULL) {
        verdict->is_presumed |= last->is_on_ideal_link;
        verdict->hops = MAX(verdict->hops, fetched->source.hops);
        verdict->served_by = MAX(verdict->served_by, fetched->source.served_by);
        verdict->last = verdict->last == NULL || last > verdict->last ? last : verdict->last;
    }
}

Verdict trail_judge(const Trail *trail, const Bounds *bounds, Memory *memory)
{
    Verdict verdict = {.doubt = DOUBT_NONE};
    Map items = {0};
    TimeNs settled = trail->released; /* each item that settles lets the next one start */
    for (size_t i = 0; i < trail->steps.count; i++) {
        const Step *step = &trail->steps.at[i];
        Fetched *fetched = map_get(&items, step->item);
        if (fetched == NULL) {
            fetched = NEW(memory, Fetched);
            fetched->heard = settled;
            map_put(&items, memory, step->item, fetched);
        }
        if (step_is_own_ask(step, trail->id)) {
            take_ask(fetched, step, trail->released, bounds, memory);
        } else if (is_received_answer(step, trail->id)) {
            take_answer(fetched, step, bounds, memory);
            settled = fetched->last == step ? step_end(step) : settled;
        }
        verdict.doubt = step->airtime == 0 ? DOUBT_NO_RATE : verdict.doubt;
    }
    for (uint32_t i = 0; i < items.capacity; i++) {
        Fetched *fetched = items.slots[i].value;
        if (fetched != NULL) {
            add_item(&verdict, fetched, bounds);
            map_clear(&fetched->offsets, memory);
            memory_free(memory, fetched);
        }
    }
    map_clear(&items, memory);

    if (verdict.last == NULL) {
        verdict.doubt = MAX(verdict.doubt, DOUBT_NO_ANSWER);
    } else if (trail->issued < bounds->first || trail->issued > verdict.last->start) {
        verdict.doubt = MAX(verdict.doubt, DOUBT_CAPTURE_EDGE);
    } else {
        verdict.latency = step_end(verdict.last) - trail->issued;
    }
    return verdict;
}
