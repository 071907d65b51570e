#include "cache/transport/message.h"

#include "net/datagram.h"

/* Fields of fixed size are taken in runs. A cursor over one run has a constant length, so the
 * compiler drops the checks of its fields. */
enum {
    QUERY_RUN_BYTES = 17,
    VALUE_RUN_BYTES = 48,
    HOPS_AT = 3,
    PATH_AT = 4 + sizeof(ItemId) + QUERY_RUN_BYTES,
};

const MessageKind transfer_messages[] = {
    {MESSAGE_REQUEST, "request", LAYOUT_ASK},
    {MESSAGE_ACK, "ack", LAYOUT_ASK},
    {MESSAGE_CONFIRM, "confirm", LAYOUT_ASK},
    {MESSAGE_REPLY, "reply", LAYOUT_ANSWER},
    {MESSAGE_VALIDATE, "validate", LAYOUT_ASK},
    {MESSAGE_VALID, "valid", LAYOUT_ANSWER},
    {0},
};

void time_write(TimeNs time, Writer *out)
{
    write_u64(out, time < TIME_NEVER ? (uint64_t)time : UINT64_MAX);
}

TimeNs time_read(Reader *in)
{
    const uint64_t time = read_u64(in);
    return time < TIME_NEVER ? (TimeNs)time : TIME_NEVER;
}

bool path_extend(Path *path, uint8_t *flags, NodeId node)
{
    for (uint8_t i = 0; i < path->count; i++) {
        if (path->nodes[i] == node) {
            path->count = (uint8_t)(i + 1);
            return false;
        }
    }
    if (path->count == PATH_MAX_NODES || (*flags & FLAG_PATH_LOST) != 0) {
        *flags |= FLAG_PATH_LOST;
        path->count = 0;
    } else {
        path->nodes[path->count++] = node;
    }
    return true;
}

void path_write(const Path *path, Writer *out)
{
    write_u8(out, path->count);
    const size_t count = path->count;
    uint8_t *bytes = write_room(out, count * ADDRESS_BYTES);
    for (size_t i = 0; bytes != NULL && i < count; i++) {
        wire_store32(bytes + i * ADDRESS_BYTES, ipv4_of_node(path->nodes[i]));
    }
}

bool path_read(Path *path, Reader *in)
{
    const size_t count = read_u8(in);
    const uint8_t *bytes = read_bytes(in, count * ADDRESS_BYTES);
    if (bytes == NULL || count > PATH_MAX_NODES) {
        path->count = 0;
        return false;
    }
    path->count = (uint8_t)count;
    for (size_t i = 0; i < count; i++) {
        path->nodes[i] = node_of_ipv4(wire_load32(bytes + i * ADDRESS_BYTES));
    }
    return true;
}

static void note_write(const Note *note, Writer *out)
{
    write_u8(out, note->length);
    write_bytes(out, note->bytes, note->length);
}

static bool note_read(Note *note, Reader *in)
{
    note->length = read_u8(in);
    if (note->length == 0) {
        return true;
    }
    const uint8_t *bytes = read_bytes(in, note->length);
    if (bytes == NULL || note->length > NOTE_MAX_BYTES) {
        return false;
    }
    memcpy(note->bytes, bytes, note->length);
    return true;
}

void asker_write(const Asker *asker, const Area *area, Writer *out)
{
    uint8_t bytes[POSITION_BYTES];
    Writer position = writer_make(bytes, sizeof bytes);
    position_write(asker->position, area, &position);
    write_bytes(out, bytes, sizeof bytes);
    note_write(&asker->note, out);
}

bool asker_read(Asker *asker, const Area *area, Reader *in)
{
    const uint8_t *bytes = read_bytes(in, POSITION_BYTES);
    Reader position = reader_make(bytes, bytes != NULL ? POSITION_BYTES : 0);
    asker->position = position_read(area, &position);
    return note_read(&asker->note, in);
}

static void ask_write(const Ask *ask, const Area *area, Writer *out)
{
    const Holding *holding = &ask->holding;
    write_u32(out, ipv4_of_node(ask->server));
    asker_write(&ask->asker, area, out);
    write_u8(out, holding->exists);
    if (holding->exists) {
        write_u32(out, holding->scope);
        write_u32(out, holding->version);
        write_u32(out, holding->descriptor_length);
        write_u8(out, holding->gap_count);
        for (size_t i = 0; i < holding->gap_count; i++) {
            write_u32(out, holding->gaps[i].from);
            write_u32(out, holding->gaps[i].to);
        }
    }
}

static bool ask_read(Ask *ask, const Area *area, Reader *in)
{
    Holding *holding = &ask->holding;
    ask->server = node_of_ipv4(read_u32(in));
    if (!asker_read(&ask->asker, area, in)) {
        return false;
    }
    holding->exists = read_u8(in) != 0;
    holding->gap_count = 0;
    if (holding->exists) {
        holding->scope = read_u32(in);
        holding->version = read_u32(in);
        holding->descriptor_length = read_u32(in);
        holding->gap_count = read_u8(in);
        for (size_t i = 0; i < MIN(holding->gap_count, ASK_MAX_GAPS); i++) {
            holding->gaps[i].from = read_u32(in);
            holding->gaps[i].to = read_u32(in);
        }
    }
    return holding->gap_count <= ASK_MAX_GAPS && in->left == 0;
}

static size_t segment_write(const Segment *segment, Writer *out)
{
    const Value *value = &segment->value;
    Writer run = writer_make(write_room(out, VALUE_RUN_BYTES), VALUE_RUN_BYTES);
    if (run.bytes == NULL) {
        return 0;
    }
    write_u32(&run, ipv4_of_node(segment->holder));
    write_u32(&run, value->scope);
    write_u32(&run, value->version);
    write_u32(&run, value->size);
    write_u32(&run, segment->descriptor_length);
    time_write(value->expiry, &run);
    time_write(value->updated, &run);
    time_write(value->as_of, &run);
    write_float(&run, value->update_rate);
    note_write(&segment->note, out);
    write_u32(out, segment->offset);
    write_bytes(out, segment->descriptor_bytes, segment_descriptor_part(segment));
    return segment->length - segment_descriptor_part(segment);
}

static bool segment_read(Segment *segment, ItemId item, Reader *in, size_t filler)
{
    Value *value = &segment->value;
    Reader run = reader_make(read_bytes(in, VALUE_RUN_BYTES), VALUE_RUN_BYTES);
    if (run.bytes == NULL) {
        return false;
    }
    segment->holder = node_of_ipv4(read_u32(&run));
    value->item = item;
    value->scope = read_u32(&run);
    value->version = read_u32(&run);
    value->size = read_u32(&run);
    segment->descriptor_length = read_u32(&run);
    value->expiry = time_read(&run);
    value->updated = time_read(&run);
    value->as_of = time_read(&run);
    value->update_rate = read_float(&run);
    value->descriptor = NULL;
    if (!note_read(&segment->note, in)) {
        return false;
    }
    segment->offset = read_u32(in);
    segment->length = (uint32_t)(in->left + filler);
    segment->descriptor_bytes = read_bytes(in, segment_descriptor_part(segment));
    const uint64_t total = (uint64_t)segment->descriptor_length + value->size;
    return total <= UINT32_MAX && (uint64_t)segment->offset + segment->length <= total;
}

static size_t encode(const Message *message, MessageLayout layout, const Area *area, Writer *out)
{
    const uint8_t start[] = {MESSAGE_VERSION, message->type, message->flags, message->hops};
    write_bytes(out, start, sizeof start);
    if (layout == LAYOUT_OWN) {
        write_bytes(out, message->body.bytes, message->body.length);
        return 0;
    }
    write_u32(out, message->item);
    if (layout != LAYOUT_SEGMENT) {
        Writer run = writer_make(write_room(out, QUERY_RUN_BYTES), QUERY_RUN_BYTES);
        if (run.bytes == NULL) {
            return 0;
        }
        write_u64(&run, message->query);
        time_write(message->issued, &run);
        write_u8(&run, message->attempt);
        path_write(&message->path, out);
    }
    if (layout == LAYOUT_ASK) {
        ask_write(&message->ask, area, out);
        return 0;
    }
    return segment_write(&message->segment, out);
}

/* Both directions are flattened round a cursor of their own, which can then stay in registers. */
__attribute__((flatten)) size_t message_encode(const Message *message, MessageLayout layout,
                                               const Area *area, Writer *out)
{
    Writer own = *out;
    const size_t filler = encode(message, layout, area, &own);
    out->length = own.length;
    out->overrun = own.overrun;
    return filler;
}

__attribute__((flatten)) bool message_decode(Message *message, MessageLayout layout,
                                             const Area *area, Reader in, size_t filler)
{
    const uint8_t *start = read_bytes(&in, 4);
    if (start == NULL || start[0] != MESSAGE_VERSION) {
        return false;
    }
    message->type = start[1];
    message->flags = start[2];
    message->hops = start[3];
    message->query = 0;
    message->issued = 0;
    message->item = 0;
    message->attempt = message->path.count = 0;

    if (layout == LAYOUT_OWN) {
        message->body.bytes = in.bytes;
        message->body.length = in.left;
        return true;
    }
    message->item = read_u32(&in);
    if (layout != LAYOUT_SEGMENT) {
        Reader run = reader_make(read_bytes(&in, QUERY_RUN_BYTES), QUERY_RUN_BYTES);
        if (run.bytes == NULL) {
            return false;
        }
        message->query = read_u64(&run);
        message->issued = time_read(&run);
        message->attempt = read_u8(&run);
        if (!path_read(&message->path, &in)) {
            return false;
        }
    }
    const bool is_whole = layout == LAYOUT_ASK
                              ? ask_read(&message->ask, area, &in)
                              : segment_read(&message->segment, message->item, &in, filler);
    return is_whole && !in.overrun;
}

void answer_pass_on(const uint8_t *received, size_t length, uint8_t *onward)
{
    const size_t kept = PATH_AT + 1 + (received[PATH_AT] - 1U) * ADDRESS_BYTES;
    memcpy(onward, received, kept);
    memcpy(onward + kept, received + kept + ADDRESS_BYTES, length - kept - ADDRESS_BYTES);
    onward[HOPS_AT]++;
    onward[PATH_AT]--;
}
