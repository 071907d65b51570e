/* The shared medium under DCF, and a frame's start on it. */
#ifndef MAC_CHANNEL_H
#define MAC_CHANNEL_H

#include "mac/channel_state.h"

Channel *channel_create(Link *link);
/* Puts a frame that starts now on the air, and fills `interruptions`. */
const Transmission *channel_transmit(Channel *channel, const Frame *frame);
void channel_power_changed(Channel *channel, NodeId node);
/* For how long the node has sent or sensed a signal since the warm-up ended. */
TimeNs channel_busy_time(const Channel *channel, NodeId node);

#endif
