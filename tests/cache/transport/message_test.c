/* The wire form against docs/reference/wire-format.md, and the assembly of segments. */
#include "cache/messages.h"
#include "cache/transport/assembly.h"
#include "tests/support/test.h"

static const Area area = {.width_m = 1000, .height_m = 1000};

/* clang-format off */
static const uint8_t request_bytes[] = {
    1, 1, 0, 2,                         /* version, type, flags, hops */
    0, 0, 0, 7,                         /* item */
    0, 0, 0, 0, 0xb2, 0xd0, 0x5e, 0x22, /* query 3000000034 */
    0, 0, 0, 0, 0x3b, 0x9a, 0xca, 0x00, /* issued at 1 s */
    1,                                  /* attempt */
    2, 10, 0, 0, 4, 10, 0, 1, 0,        /* path: nodes 3 and 255 */
    10, 0, 0, 71,                       /* server */
    0, 0, 0, 0, 0, 0, 0, 0,             /* position */
    0,                                  /* no note */
    0,                                  /* it holds nothing */
};

static const uint8_t reply_bytes[] = {
    1, 4, 1, 1,
    0, 0, 0, 7,
    0, 0, 0, 0, 0xb2, 0xd0, 0x5e, 0x22,
    0, 0, 0, 0, 0x3b, 0x9a, 0xca, 0x00,
    1,
    1, 10, 0, 0, 4,
    10, 0, 0, 71,                                   /* holder */
    0xff, 0xff, 0xff, 0xff,                         /* the one scope */
    0, 0, 0, 5,                                     /* version */
    0, 0, 0x07, 0xd0,                               /* 2000 bytes */
    0, 0, 0, 0,                                     /* no descriptor */
    0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, /* it never expires */
    0, 0, 0, 0, 0, 0, 0, 9,                         /* updated */
    0, 0, 0, 0, 0, 0, 1, 0,                         /* current as of */
    0x3f, 0, 0, 0,                                  /* 0.5 updates a second */
    0,                                              /* no note */
    0, 0, 5, 0,                                     /* offset 1280 */
};
/* clang-format on */

static Message read_and_write_back(const uint8_t *bytes, size_t length, size_t filler)
{
    Message message;
    ck_assert(message_read(&message, &area, reader_make(bytes, length), filler));
    uint8_t written[256];
    Writer out = writer_make(written, sizeof written);
    ck_assert_uint_eq(message_write(&message, &area, &out), filler);
    ck_assert_uint_eq(out.length, length);
    ck_assert_mem_eq(written, bytes, length);
    ck_assert_uint_eq(message.query, query_id_make(3, 34));
    ck_assert_int_eq(message.issued, SECOND);
    ck_assert_uint_eq(message.item, 7);
    for (size_t cut = 0; cut < length; cut++) {
        Message part;
        assert_in_loop(!message_read(&part, &area, reader_make(bytes, cut), 0));
    }
    return message;
}

TEST(a_request_has_its_documented_form)
{
    const Message request = read_and_write_back(request_bytes, sizeof request_bytes, 0);
    ck_assert_int_eq(request.type, MESSAGE_REQUEST);
    ck_assert_uint_eq(request.hops, 2);
    ck_assert(request.path.nodes[0] == 3 && request.path.nodes[1] == 255);
    ck_assert_uint_eq(request.ask.server, 70);
}

TEST(a_reply_has_its_documented_form)
{
    const Message reply = read_and_write_back(reply_bytes, sizeof reply_bytes, 720);
    const Segment *segment = &reply.segment;
    ck_assert(reply.type == MESSAGE_REPLY && reply.flags == FLAG_FROM_SERVER);
    ck_assert(segment->offset == 1280 && segment->length == 720);
    ck_assert(segment->value.version == 5 && segment->value.size == 2000);
    ck_assert(segment->value.expiry == TIME_NEVER && segment->value.updated == 9);
    ck_assert(segment->value.as_of == 256 && segment->value.update_rate == 0.5F);

    Message overlong;
    ck_assert(!message_read(&overlong, &area, reader_make(reply_bytes, sizeof reply_bytes), 721));
}

TEST_ROUNDS(an_answer_that_is_passed_on_has_one_more_hop_and_a_shorter_path, PATH_MAX_NODES)
{
    Message reply = read_and_write_back(reply_bytes, sizeof reply_bytes, 720);
    reply.path.count = (uint8_t)(round + 1);
    for (NodeId i = 0; i < reply.path.count; i++) {
        reply.path.nodes[i] = 1000 * i;
    }
    uint8_t received[256];
    Writer in = writer_make(received, sizeof received);
    message_write(&reply, &area, &in);
    reply.hops++;
    reply.path.count--;
    uint8_t expected[256];
    Writer out = writer_make(expected, sizeof expected);
    message_write(&reply, &area, &out);

    uint8_t *onward = NEW_ARRAY(test_memory(), uint8_t, in.length - ADDRESS_BYTES);
    answer_pass_on(received, in.length, onward);
    ck_assert_uint_eq(in.length - ADDRESS_BYTES, out.length);
    ck_assert_mem_eq(onward, expected, out.length);
}

enum {
    SEGMENT = 100
};

static Segment piece(uint32_t size, uint32_t index, uint32_t version)
{
    return (Segment){.value = {.item = 7, .scope = SCOPE_ALL, .version = version, .size = size},
                     .offset = index * SEGMENT,
                     .length = MIN(SEGMENT, size - index * SEGMENT)};
}

static bool is_in_a_gap(const Holding *holding, uint32_t offset)
{
    bool is_in = !holding->exists;
    for (size_t i = 0; i < holding->gap_count; i++) {
        is_in |= offset >= holding->gaps[i].from && offset < holding->gaps[i].to;
    }
    return is_in;
}

TEST_ROUNDS(segments_in_any_order_complete_a_value_once_and_gaps_cover_the_rest, 5)
{
    static const uint32_t counts[] = {1, 2, 64, 65, 200};
    const uint32_t count = counts[round];
    Descriptors descriptors = {.memory = test_memory(), .area = &area};
    Random random = random_stream(round, 0, "test");
    Assembly assembly = {0};
    bool seen[200] = {0};
    for (uint32_t missing = count; missing > 0;) {
        const Holding holding = assembly_holding(&assembly, SEGMENT);
        for (uint32_t i = 0; i < count; i++) {
            assert_in_loop(seen[i] || is_in_a_gap(&holding, i * SEGMENT));
        }
        const uint32_t index = random_below(&random, count);
        const Segment segment = piece(count * SEGMENT - 1, index, 1);
        missing -= !seen[index];
        const Progress expected = missing == 0 ? PROGRESS_COMPLETE : PROGRESS_PARTIAL;
        assert_in_loop(assembly_add(&assembly, &segment, SEGMENT, &descriptors) ==
                       (seen[index] ? PROGRESS_NONE : expected));
        seen[index] = true;
    }
}

TEST(segments_of_two_versions_never_make_one_value)
{
    Descriptors descriptors = {.memory = test_memory(), .area = &area};
    Assembly assembly = {0};
    const Segment segments[] = {piece(200, 0, 1), piece(200, 1, 2), piece(200, 0, 2)};
    for (size_t i = 0; i < COUNT_OF(segments); i++) {
        ck_assert_int_eq(assembly_add(&assembly, &segments[i], SEGMENT, &descriptors),
                         i < 2 ? PROGRESS_PARTIAL : PROGRESS_COMPLETE);
    }
    ck_assert_uint_eq(assembly.value.version, 2);
}
