/* The bytes are laid out from the figures of RFC 3561 section 5. */
#include "routing/aodv/message.h"
#include "tests/support/test.h"

static const uint8_t rreq_bytes[] = {1, 0x28, 0, 3, 1,  2, 3, 4, 10,   0,    1,    0,
                                     0, 0,    0, 0, 10, 0, 0, 1, 0xff, 0xff, 0xff, 0xfe};
static const uint8_t rrep_bytes[] = {2, 0x40, 0,  2, 10, 0, 0, 6, 0,    0,
                                     1, 2,    10, 0, 0,  1, 0, 0, 0x17, 0x70};
static const uint8_t rerr_bytes[] = {3, 0x80, 0,  2, 10, 0, 0,    6, 0, 0,
                                     0, 8,    10, 0, 0,  7, 0x80, 0, 0, 0};
static const uint8_t rrep_ack_bytes[] = {4, 0};

static void assert_encodes_back(const AodvMessage *message, const uint8_t *expected, size_t length)
{
    uint8_t bytes[AODV_MAX_BYTES];
    Writer out = writer_make(bytes, sizeof bytes);
    if (message->type == AODV_RREQ) {
        rreq_encode(&message->rreq, &out);
    } else if (message->type == AODV_RREP) {
        rrep_encode(&message->rrep, &out);
    } else if (message->type == AODV_RERR) {
        rerr_encode(&message->rerr, &out);
    } else {
        rrep_ack_encode(&out);
    }
    ck_assert_uint_eq(out.length, length);
    ck_assert_mem_eq(bytes, expected, length);
}

/* Also checks that it encodes to the same bytes, and that no shorter part of them decodes. */
static AodvMessage decode(const uint8_t *bytes, size_t length, AodvType type)
{
    AodvMessage message;
    for (size_t part = 0; part < length; part++) {
        ck_assert(!aodv_decode(bytes, part, &message));
    }
    ck_assert(aodv_decode(bytes, length, &message));
    ck_assert_int_eq(message.type, type);
    assert_encodes_back(&message, bytes, length);
    return message;
}

TEST(rreq)
{
    const Rreq rreq = decode(rreq_bytes, sizeof rreq_bytes, AODV_RREQ).rreq;
    ck_assert(rreq.wants_gratuitous && !rreq.is_destination_only && rreq.is_sequence_unknown);
    ck_assert(rreq.hop_count == 3 && rreq.id == 0x01020304);
    ck_assert(rreq.destination == 255 && rreq.destination_sequence == 0);
    ck_assert(rreq.originator == 0 && rreq.originator_sequence == 0xfffffffe);

    uint8_t bytes[sizeof rreq_bytes];
    memcpy(bytes, rreq_bytes, sizeof bytes);
    bytes[1] = 0x10;
    const Rreq other = decode(bytes, sizeof bytes, AODV_RREQ).rreq;
    ck_assert(!other.wants_gratuitous && other.is_destination_only && !other.is_sequence_unknown);
}

TEST(rrep)
{
    const Rrep rrep = decode(rrep_bytes, sizeof rrep_bytes, AODV_RREP).rrep;
    ck_assert(rrep.wants_ack && rrep.hop_count == 2 && rrep.lifetime_ms == 6000);
    ck_assert(rrep.destination == 5 && rrep.destination_sequence == 258 && rrep.originator == 0);
}

TEST(rerr)
{
    const Rerr rerr = decode(rerr_bytes, sizeof rerr_bytes, AODV_RERR).rerr;
    ck_assert(rerr.is_no_delete && rerr.count == 2);
    ck_assert(rerr.unreachable[0].destination == 5 && rerr.unreachable[0].sequence == 8);
    ck_assert(rerr.unreachable[1].destination == 6 && rerr.unreachable[1].sequence == 0x80000000);
}

TEST(rrep_ack)
{
    decode(rrep_ack_bytes, sizeof rrep_ack_bytes, AODV_RREP_ACK);
}

TEST(other_types_and_an_empty_rerr_are_refused)
{
    AodvMessage message;
    ck_assert(!aodv_decode((const uint8_t[]){5, 0, 0, 0}, 4, &message));
    ck_assert(!aodv_decode((const uint8_t[]){3, 0, 0, 0}, 4, &message));
}

TEST(an_extension_is_passed_over)
{
    uint8_t bytes[sizeof rrep_bytes + 6] = {[sizeof rrep_bytes] = 1, 4, 0, 0, 3, 0xe8};
    memcpy(bytes, rrep_bytes, sizeof rrep_bytes);
    AodvMessage message;
    ck_assert(aodv_decode(bytes, sizeof bytes, &message));
    ck_assert_uint_eq(message.rrep.lifetime_ms, 6000);
}
