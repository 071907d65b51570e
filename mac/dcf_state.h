/* What the DCF keeps for each node. Private to mac/. */
#ifndef MAC_DCF_STATE_H
#define MAC_DCF_STATE_H

#include "mac/backoff.h"

typedef struct Dcf Dcf;

/* Only a node with a packet or a response under way needs one. In a large network it is given
 * back when a frame's end leaves the node with neither. */
typedef struct Station {
    Timer frame_end, sifs_end; /* first, so that fetching them brings what they need */
    Dcf *dcf;
    const Transmission *transmission; /* of `frame`, while that is on the air */
    Frame frame;                      /* on the air, or to follow after SIFS */
    NodeId node;
    bool is_cut;    /* switched off since `frame` was made */
    bool is_ending; /* those who heard `frame` are being told */

    /* The exchange for the current packet. ACKs and CTSs for others never touch these. */
    bool has_sent_data;
    uint8_t short_failures, long_failures;
    uint16_t window;
    FrameType asked_with; /* the frame that awaits a response */
    NodeId responder;     /* who is about to send that response, or NODE_NONE */
    Timer timeout;
    TimeNs patience; /* how soon after that frame the response must begin */
    /* When the next hop took the packet in, or 0. This stands for the receiver's table of sequence
     * numbers, which would grow with the number of nodes. */
    TimeNs delivered_at;
} Station;

struct Dcf {
    Link *link;
    Channel *channel;
    Backoff *backoff;
    Station **stations; /* for each node; NULL while it rests */
    Pool station_pool;
    uint32_t rts_threshold, short_retry_limit, long_retry_limit;
};

static inline bool is_response(const Frame *frame)
{
    return frame->type == FRAME_CTS || frame->type == FRAME_ACK;
}

#endif
