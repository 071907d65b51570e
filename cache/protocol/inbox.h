/* Collects values that a node did not fetch itself: those that it relays, or hears broadcast. */
#ifndef CACHE_PROTOCOL_INBOX_H
#define CACHE_PROTOCOL_INBOX_H

#include "cache/caching.h"
#include "cache/protocol/assembly.h"

typedef struct Parcel {
    Assembly assembly;
    TimeNs last_heard;
} Parcel;

typedef ARRAY(Parcel) Inbox;

/* True, with `value` set, if the segment completes a value. Nobody asks again for what is missing
 * here: a value that has been silent for the attempt timeout gives up its place. */
bool inbox_add(Caching *caching, NodeId node, const Segment *segment, Value *value);

#endif
