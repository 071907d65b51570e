/* What the files of the transport share. Nothing outside this folder includes it. */
#ifndef CACHE_TRANSPORT_POST_STATE_H
#define CACHE_TRANSPORT_POST_STATE_H

#include "cache/transport/handler.h"
#include "cache/transport/timing.h"

struct Post {
    Sim *sim;
    Net *net;
    const Area *area;
    Timing timing;
    uint32_t segment_bytes;
    Descriptors *descriptors;
    char *nodes;
    size_t node_size;
    PostUpcalls upcalls;
    /* For each node, the inbox_bit of each item in its inbox, and perhaps others. */
    uint64_t *inbox_items;
    NodeId *awaiting; /* room for those who heed one overheard segment */

    Pool transfers;
    void (*packet_finished)(Endpoint *at); /* the outbox's */

    /* All who hear a frame share one decoding of it. */
    const Packet *decoded_packet;
    TimeNs decoded_at;
    Message decoded;
    bool is_well_formed;

    struct {
        MessageKind kind; /* its name is NULL for a number that is not in use */
        Handler handler;
        Tally tally;
    } types[MESSAGE_TYPE_LIMIT];
};

#endif
