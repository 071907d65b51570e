/* How the link calls those above it. */
#ifndef MAC_UPCALLS_H
#define MAC_UPCALLS_H

#include "mac/frame.h"

/* Upcalls come from the link's own events, never from inside link_send or link_withdraw, and may
 * call both. All who hear a frame are told before its sender is. */
typedef struct LinkUpcalls {
    void *context;
    /* A data frame for `node`, or a broadcast, has ended intact and is not a duplicate. */
    void (*receive)(void *context, NodeId node, NodeId from, const Packet *packet);
    /* A unicast data frame for packet->next_hop has ended intact at these other nodes. Retries
     * come too. */
    void (*overhear)(void *context, const NodeId *nodes, size_t count, NodeId from,
                     const Packet *packet);
    /* Hands a packet back: DROP_NONE if acknowledged or broadcast, else DROP_RETRY_LIMIT (on the
     * ideal link: the next hop was out of range or off) or DROP_NODE_OFF. The next packet is
     * taken from the queue only after this returns. */
    void (*finished)(void *context, NodeId node, Packet *packet, DropCause cause);
    /* Optional, and not always called: these nodes are about to receive this broadcast. It may
     * prefetch, and must change nothing. */
    void (*expect)(void *context, const NodeId *nodes, size_t count, const Packet *packet);
    /* Optional, and called by the ideal link alone, before any FrameFilter: it may take from the
     * list those who would discard the broadcast. It returns how many are left. */
    size_t (*sift)(void *context, NodeId *nodes, size_t count, const Packet *packet);
} LinkUpcalls;

typedef struct FrameObserver {
    void *context;
    void (*frame_started)(void *context, const Frame *frame);
} FrameObserver;

/* For tests: asked about each frame that would end intact at `node`, control frames included. */
typedef struct FrameFilter {
    void *context;
    bool (*loses)(void *context, const Frame *frame, NodeId node);
} FrameFilter;

#endif
