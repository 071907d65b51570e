/* The first pass over those whom a frame reaches. It treats them as idle, which most are, and only
 * lists the nodes that need more. Private to mac/. */
#ifndef MAC_SWEEP_H
#define MAC_SWEEP_H

#include "mac/channel_state.h"

/* The first two are where the channel's lists end. All last until the next frame starts. */
typedef struct Swept {
    Encounter *encounters;
    Reception **contested; /* their outcome is MISSED for now if the carrier was busy */
    NodeSpan disturbed;
} Swept;

/* Covers the transmitter too, and fills the receptions of its Transmission. */
Swept sweep_listeners(Channel *channel, const NeighbourList *list, Signal signal);

/* The NAV of an RTS holds if the frame's PHY header ends in time. */
static inline void lock_on(Carrier *carrier, Receiver *receiver, Reception *reception,
                           Signal signal, TimeNs header_end)
{
    carrier->may_be_locked = true;
    receiver->locked = signal;
    receiver->reception = reception;
    const TimeNs extended = MAX(receiver->nav_until, receiver->rts_nav_until);
    receiver->nav_until = header_end <= receiver->nav_until ? extended : receiver->nav_until;
    receiver->rts_nav_until = 0;
}

#endif
