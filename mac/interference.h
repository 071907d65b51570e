/* The signals that overlap at a node, and whether one of them can be decoded. Private to mac/. */
#ifndef MAC_INTERFERENCE_H
#define MAC_INTERFERENCE_H

#include "mac/channel_state.h"

void interference_add_to_crowd(Channel *channel, NodeId node, Signal signal, TimeNs now);
/* Whether `wanted` stands far enough above all the other signals at the node, of which there is at
 * least one. */
bool interference_is_overcome(const Channel *channel, NodeId node, Signal wanted, TimeNs now);
/* When the node's latest frame of its own ends, or a time that has passed. */
TimeNs interference_own_end(const Channel *channel, NodeId node);

/* For a signal that is not, or is no longer, the carrier's latest. */
static inline void interference_add(Channel *channel, NodeId node, Signal signal, TimeNs now)
{
    Signal *others = channel->carriers[node].others;
    Signal *oldest = &others[others[1].end < others[0].end];
    if (oldest->end <= now) {
        *oldest = signal;
    } else {
        interference_add_to_crowd(channel, node, signal, now);
    }
}

#endif
