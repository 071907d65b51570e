#include "cache/transport/inbox.h"

#include "cache/transport/post_state.h"

enum {
    MOST_PARCELS = 64
};

static Parcel *parcel_for(const Post *post, Inbox *inbox, const Segment *segment)
{
    size_t oldest = 0;
    for (size_t i = 0; i < inbox->count; i++) {
        Parcel *parcel = &inbox->at[i];
        if (assembly_matches(&parcel->assembly, segment)) {
            return parcel;
        }
        oldest = parcel->last_heard < inbox->at[oldest].last_heard ? i : oldest;
    }
    if (inbox->count > 0 &&
        (inbox->count == MOST_PARCELS ||
         inbox->at[oldest].last_heard + post->timing.attempt < sim_now(post->sim))) {
        return &inbox->at[oldest];
    }
    ARRAY_PUSH(post->sim->memory, inbox, (Parcel){0});
    return &inbox->at[inbox->count - 1];
}

bool inbox_collect(const Endpoint *at, Inbox *inbox, const Segment *segment, uint32_t segment_bytes,
                   Value *value)
{
    const Post *post = at->post;
    Parcel *parcel = parcel_for(post, inbox, segment);
    parcel->last_heard = sim_now(post->sim);
    if (assembly_add(&parcel->assembly, segment, segment_bytes, post->descriptors) !=
        PROGRESS_COMPLETE) {
        return false;
    }
    *value = parcel->assembly.value;
    assembly_clear(&parcel->assembly, post->sim->memory);
    *parcel = inbox->at[--inbox->count];
    return true;
}

bool inbox_add(Endpoint *at, const Segment *segment, Value *value)
{
    uint64_t *items = &at->post->inbox_items[at->id];
    if (!inbox_collect(at, &at->inbox, segment, at->post->segment_bytes, value)) {
        *items |= inbox_bit(segment->value.item);
        return false;
    }
    *items = 0;
    for (size_t i = 0; i < at->inbox.count; i++) {
        *items |= inbox_bit(at->inbox.at[i].assembly.value.item);
    }
    return true;
}
