/* In a large network a node's state has left the processor's cache between two of its events.
 * Asking for all its parts at once, and ahead of time, overlaps the waits. Nothing here changes a
 * run. Private to mac/. */
#ifndef MAC_DCF_PREFETCH_H
#define MAC_DCF_PREFETCH_H

#include "mac/dcf_state.h"

/* What a node needs to take a packet, and to send a frame. The context is the Dcf. */
void dcf_prefetch_node(const void *context, NodeId node);
void dcf_prefetch_sender(const void *context, NodeId node);
/* For a Station's two timers: see events_prepare_with. */
void dcf_prepare_sifs_end(const void *context);
void dcf_prepare_frame_end(const void *context);

#endif
