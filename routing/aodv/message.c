#include "routing/aodv/message.h"

/* In the byte after the type. */
enum {
    RREQ_GRATUITOUS = 0x20,
    RREQ_DESTINATION_ONLY = 0x10,
    RREQ_UNKNOWN_SEQUENCE = 0x08,
    RREP_WANTS_ACK = 0x40,
    RERR_NO_DELETE = 0x80,
};

static void write_first_word(Writer *out, AodvType type, unsigned flags, uint8_t count)
{
    write_u32(out, (uint32_t)type << 24 | flags << 16 | count);
}

void rreq_encode(const Rreq *rreq, Writer *out)
{
    const unsigned flags = (rreq->wants_gratuitous ? RREQ_GRATUITOUS : 0U) |
                           (rreq->is_destination_only ? RREQ_DESTINATION_ONLY : 0U) |
                           (rreq->is_sequence_unknown ? RREQ_UNKNOWN_SEQUENCE : 0U);
    write_first_word(out, AODV_RREQ, flags, rreq->hop_count);
    write_u32(out, rreq->id);
    write_u32(out, ipv4_of_node(rreq->destination));
    write_u32(out, rreq->destination_sequence);
    write_u32(out, ipv4_of_node(rreq->originator));
    write_u32(out, rreq->originator_sequence);
}

void rrep_encode(const Rrep *rrep, Writer *out)
{
    write_first_word(out, AODV_RREP, rrep->wants_ack ? RREP_WANTS_ACK : 0U, rrep->hop_count);
    write_u32(out, ipv4_of_node(rrep->destination));
    write_u32(out, rrep->destination_sequence);
    write_u32(out, ipv4_of_node(rrep->originator));
    write_u32(out, rrep->lifetime_ms);
}

void rerr_encode(const Rerr *rerr, Writer *out)
{
    write_first_word(out, AODV_RERR, rerr->is_no_delete ? RERR_NO_DELETE : 0U, rerr->count);
    for (size_t i = 0; i < rerr->count; i++) {
        write_u32(out, ipv4_of_node(rerr->unreachable[i].destination));
        write_u32(out, rerr->unreachable[i].sequence);
    }
}

void rrep_ack_encode(Writer *out)
{
    write_u8(out, AODV_RREP_ACK);
    write_u8(out, 0);
}

static void rreq_decode(Reader *in, uint8_t flags, Rreq *rreq)
{
    rreq->wants_gratuitous = flags & RREQ_GRATUITOUS;
    rreq->is_destination_only = flags & RREQ_DESTINATION_ONLY;
    rreq->is_sequence_unknown = flags & RREQ_UNKNOWN_SEQUENCE;
    rreq->hop_count = (uint8_t)read_u16(in);
    rreq->id = read_u32(in);
    rreq->destination = node_of_ipv4(read_u32(in));
    rreq->destination_sequence = read_u32(in);
    rreq->originator = node_of_ipv4(read_u32(in));
    rreq->originator_sequence = read_u32(in);
}

static void rrep_decode(Reader *in, uint8_t flags, Rrep *rrep)
{
    rrep->wants_ack = flags & RREP_WANTS_ACK;
    rrep->hop_count = (uint8_t)read_u16(in);
    rrep->destination = node_of_ipv4(read_u32(in));
    rrep->destination_sequence = read_u32(in);
    rrep->originator = node_of_ipv4(read_u32(in));
    rrep->lifetime_ms = read_u32(in);
}

static void rerr_decode(Reader *in, uint8_t flags, Rerr *rerr)
{
    rerr->is_no_delete = flags & RERR_NO_DELETE;
    rerr->count = (uint8_t)read_u16(in);
    for (size_t i = 0; i < rerr->count; i++) {
        rerr->unreachable[i].destination = node_of_ipv4(read_u32(in));
        rerr->unreachable[i].sequence = read_u32(in);
    }
}

bool aodv_decode(const uint8_t *bytes, size_t length, AodvMessage *message)
{
    Reader in = reader_make(bytes, length);
    message->type = (AodvType)read_u8(&in);
    const uint8_t flags = read_u8(&in);
    switch (message->type) {
    case AODV_RREQ:
        rreq_decode(&in, flags, &message->rreq);
        return !in.overrun;
    case AODV_RREP:
        rrep_decode(&in, flags, &message->rrep);
        return !in.overrun;
    case AODV_RERR:
        rerr_decode(&in, flags, &message->rerr);
        return !in.overrun && message->rerr.count > 0;
    case AODV_RREP_ACK:
        return !in.overrun;
    }
    return false;
}
