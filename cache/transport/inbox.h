/* Collects values that a node did not fetch itself: those that it relays, or hears broadcast. */
#ifndef CACHE_TRANSPORT_INBOX_H
#define CACHE_TRANSPORT_INBOX_H

#include "cache/transport/endpoint.h"

/* True, with `value` set, if the segment completes a value. Nobody asks again for what is missing
 * here: a value that has been silent for the attempt timeout gives up its place. */
bool inbox_add(Endpoint *at, const Segment *segment, Value *value);
/* The same in another inbox than the node's own, for values that are cut every `segment_bytes`. */
bool inbox_collect(const Endpoint *at, Inbox *inbox, const Segment *segment, uint32_t segment_bytes,
                   Value *value);

static inline uint64_t inbox_bit(ItemId item)
{
    return UINT64_C(1) << item % 64;
}

/* Whether the segment belongs to a value that has begun to come. */
static inline bool inbox_awaits(const Inbox *inbox, const Segment *segment)
{
    for (size_t i = 0; i < inbox->count; i++) {
        const Assembly *assembly = &inbox->at[i].assembly;
        if (assembly->value.item == segment->value.item && assembly_matches(assembly, segment)) {
            return true;
        }
    }
    return false;
}

#endif
