#include "tools/inspect/trail.h"

enum {
    MOST_STEPS_BACK = 1024
};

bool step_is_own_ask(const Step *step, QueryId query)
{
    return step->from == query_id_node(query) && step->hops == 1 &&
           (step->type == MESSAGE_REQUEST || step->type == MESSAGE_VALIDATE ||
            step->type == MESSAGE_CONFIRM ||
            (message_is_list(step->type) && step->type != MESSAGE_OFFER));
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
    if (message_layout(step.type) != LAYOUT_ANSWER) {
        step.lacks_part =
            message_layout(step.type) == LAYOUT_ASK && message->ask.holding.gap_count > 0;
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
    if (step->item_count > 0) {
        ItemId *items = NEW_ARRAY(memory, ItemId, step->item_count);
        trail->steps.at[trail->steps.count - 1].items =
            memcpy(items, step->items, step->item_count * sizeof *items);
    }
}

static bool has_arrived(const Step *step)
{
    return step->ack_frame != 0 || (step->is_on_ideal_link && !step->was_sent_again);
}

bool step_is_received_answer(const Step *step, QueryId query)
{
    return step_is_answer(step) && step->to == query_id_node(query) && has_arrived(step);
}

/* A request that found no route is repeated at once, so only one that has left counts. The spatial
 * cache's rounds need no timeout either. */
TimeNs trail_first_timeout(const Trail *trail, uint32_t *attempts)
{
    TimeNs timeout = TIME_NEVER;
    bool has_left = false;
    *attempts = 0;
    for (size_t i = 0; i < trail->steps.count; i++) {
        const Step *step = &trail->steps.at[i];
        if (step_is_received_answer(step, trail->id) || message_is_list(step->type)) {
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
