/* When each station may send: DIFS or EIFS, the backoff that freezes, and post-backoff.
 *
 * A backoff is a number of slots and the time from which they count; no slot is an event. Nor has
 * each waiting station a timer: those that one frame has frozen follow its sender, whose one timer
 * stands at the earliest of their turns. The next frame takes most of them over. */
#ifndef MAC_BACKOFF_H
#define MAC_BACKOFF_H

#include "mac/channel_state.h"

typedef struct Backoff Backoff;

typedef struct BackoffUpcalls {
    void *context;
    /* It must put a frame on the air at once. It is called from the backoff's own events. */
    void (*granted)(void *context, NodeId node);
    /* The node may be granted next. It may only prefetch. */
    void (*expect)(const void *context, NodeId node);
} BackoffUpcalls;

Backoff *backoff_create(Channel *channel, BackoffUpcalls upcalls);
/* Starts a backoff of 0 to `window` slots, which runs whether or not a frame waits. */
void backoff_draw(Backoff *backoff, NodeId node, uint32_t window);
/* The node has a frame, and wants one call of `granted`. */
void backoff_request(Backoff *backoff, NodeId node);
/* Forgets the node's backoff and request. */
void backoff_cancel(Backoff *backoff, NodeId node);

/* These ask the processor to fetch what a backoff needs: for one node's turn, for its next
 * draw, and for those of several nodes that are counting. */
void backoff_prefetch(const Backoff *backoff, NodeId node);
void backoff_prefetch_draw(const Backoff *backoff, NodeId node);
void backoff_prefetch_counting(const Backoff *backoff, const NodeId *nodes, size_t count);

/* After channel_transmit: freezes the stations that the frame has interrupted. */
void backoff_frame_started(Backoff *backoff, NodeId transmitter);
/* A counting node has decoded the frame, which may have cut its EIFS short. */
void backoff_frame_decoded(Backoff *backoff, NodeId transmitter, NodeId node);
/* After all receptions are settled: lets the frozen stations count on. */
void backoff_frame_ended(Backoff *backoff, NodeId transmitter);

#endif
