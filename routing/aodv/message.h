/* AODV's four messages on the wire (RFC 3561 section 5). */
#ifndef ROUTING_AODV_MESSAGE_H
#define ROUTING_AODV_MESSAGE_H

#include "net/datagram.h"

enum {
    AODV_MAX_BYTES = DATAGRAM_MTU_BYTES - DATAGRAM_HEADER_BYTES,
    AODV_MAX_UNREACHABLE = (AODV_MAX_BYTES - 4) / 8, /* in one RERR that we send */
};

typedef enum AodvType {
    AODV_RREQ = 1,
    AODV_RREP = 2, /* a hello, if it is broadcast */
    AODV_RERR = 3,
    AODV_RREP_ACK = 4,
} AodvType;

typedef struct Rreq {
    bool wants_gratuitous;    /* G */
    bool is_destination_only; /* D */
    bool is_sequence_unknown; /* U */
    uint8_t hop_count;
    uint32_t id;
    NodeId destination;
    uint32_t destination_sequence;
    NodeId originator;
    uint32_t originator_sequence;
} Rreq;

typedef struct Rrep {
    bool wants_ack; /* A */
    uint8_t hop_count;
    NodeId destination;
    uint32_t destination_sequence;
    NodeId originator;
    uint32_t lifetime_ms;
} Rrep;

typedef struct Unreachable {
    NodeId destination;
    uint32_t sequence;
} Unreachable;

typedef struct Rerr {
    bool is_no_delete; /* N */
    uint8_t count;
    Unreachable unreachable[UINT8_MAX];
} Rerr;

typedef struct AodvMessage {
    AodvType type;
    union {
        Rreq rreq;
        Rrep rrep;
        Rerr rerr;
    };
} AodvMessage;

void rreq_encode(const Rreq *rreq, Writer *out);
void rrep_encode(const Rrep *rrep, Writer *out);
void rerr_encode(const Rerr *rerr, Writer *out);
void rrep_ack_encode(Writer *out);

/* False for a message that is cut short, of another type, or an RERR that lists nobody. The
 * multicast flags, the prefix size and extensions are passed over. */
bool aodv_decode(const uint8_t *bytes, size_t length, AodvMessage *message);

#endif
