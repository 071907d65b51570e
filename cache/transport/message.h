/* The cache protocol's messages and their wire form, which docs/reference/wire-format.md lays out.
 * This is the codec alone: it knows nothing of nodes or time. */
#ifndef CACHE_TRANSPORT_MESSAGE_H
#define CACHE_TRANSPORT_MESSAGE_H

#include "cache/data/asker.h"
#include "cache/data/value.h"

enum {
    MESSAGE_VERSION = 1
};

/* Whoever owns a message gives its number. Those numbers are in users' captures. */
typedef uint8_t MessageType;

/* The transfer protocol's own. */
enum {
    MESSAGE_REQUEST = 1,
    MESSAGE_ACK = 2,
    MESSAGE_CONFIRM = 3,
    MESSAGE_REPLY = 4,
    MESSAGE_VALIDATE = 5, /* asks the server whether a value is still current */
    MESSAGE_VALID = 6,    /* says that it is; otherwise a reply brings the new one */

    MESSAGE_FIRST_DECLARED = 128, /* a scheme's, in the order of its hc_message_type list */
    MESSAGE_TYPE_LIMIT = 256,
};

/* What follows the four bytes that start every message. */
typedef enum MessageLayout {
    LAYOUT_OWN,     /* the module that sends it has the codec: see Message.body */
    LAYOUT_ASK,     /* a query's part, a path and an Ask */
    LAYOUT_ANSWER,  /* a query's part, a path and a Segment */
    LAYOUT_SEGMENT, /* an item and a Segment, which no query asked for */
} MessageLayout;

/* A list of these ends with one whose name is NULL. */
typedef struct MessageKind {
    MessageType type;
    const char *name;
    MessageLayout layout;
} MessageKind;

extern const MessageKind transfer_messages[];

/* Messages of LAYOUT_OWN give the flags a meaning of their own. */
typedef enum MessageFlag {
    FLAG_FROM_SERVER = 0x01,
    FLAG_REDIRECTED = 0x02,   /* a node has sent it toward a cache, and not the server */
    FLAG_PATH_LOST = 0x04,    /* the path was too long to record, or has broken */
    FLAG_ROADSIDE_HIT = 0x10, /* the server is a roadside unit, and had the value in its cache */
    FLAG_BACKHAUL = 0x20,     /* it had not, so the answer has waited for its backhaul */
} MessageFlag;

enum {
    ADDRESS_BYTES = 4,
    PATH_MAX_NODES = 24,
    ASK_MAX_GAPS = 8,
    MESSAGE_MAX_HOPS = 255,
    /* The most that precedes a segment's bytes. */
    SEGMENT_MAX_HEADER_BYTES = 192,
};

/* A request's path starts with the requester and ends with the node that sends it. A reply
 * carries the part that is still to go, ending with the node that it is sent to. */
typedef struct Path {
    uint8_t count;
    NodeId nodes[PATH_MAX_NODES];
} Path;

/* Bytes [from, to) of a value, counting its descriptor first. */
typedef struct Gap {
    uint32_t from, to;
} Gap;

/* The value that a requester holds already: all of it, or all but the gaps. */
typedef struct Holding {
    bool exists;
    ScopeId scope;
    uint32_t version;
    uint32_t descriptor_length;
    uint8_t gap_count;
    Gap gaps[ASK_MAX_GAPS];
} Holding;

/* An ack and a confirm echo the request, so that holders and servers keep no state. */
typedef struct Ask {
    NodeId server;
    Asker asker;
    Holding holding;
} Ask;

/* A piece of a value that says which piece of which value it is. */
typedef struct Segment {
    NodeId holder;
    Value value; /* without its descriptor, whose bytes come first in the transfer */
    uint32_t descriptor_length;
    uint32_t offset, length;
    const uint8_t *descriptor_bytes; /* those that fall in this piece; the rest is filler */
    Note note;                       /* the scheme's */
} Segment;

typedef struct Message {
    MessageType type;
    uint8_t flags;
    uint8_t hops; /* links crossed since the requester or the holder, this one included */

    QueryId query;
    TimeNs issued;
    ItemId item;
    uint8_t attempt; /* from 1 */
    Path path;
    union {
        Ask ask;
        Segment segment;
        struct {
            const uint8_t *bytes;
            size_t length;
        } body;
    };
} Message;

/* Returns the number of filler bytes that follow those written. */
size_t message_encode(const Message *message, MessageLayout layout, const Area *area, Writer *out);
/* `filler` bytes follow those of `in` without being stored. The message points into `in`. */
bool message_decode(Message *message, MessageLayout layout, const Area *area, Reader in,
                    size_t filler);

/* What encoding a well-formed answer again would give, with one more hop and without the last node
 * of its path, which is not empty. That is ADDRESS_BYTES less than `length`. */
void answer_pass_on(const uint8_t *received, size_t length, uint8_t *onward);

/* The type of an encoded message; 0, which is none, if it is too short to have one. */
static inline MessageType message_peek_type(Reader in)
{
    return in.left > 1 ? in.bytes[1] : 0;
}

/* Adds `node` to the path of a request that it is about to pass on, first cutting out any loop.
 * Returns false if the request has been here before. */
bool path_extend(Path *path, uint8_t *flags, NodeId node);

/* The parts, for messages of LAYOUT_OWN that share them. */
void asker_write(const Asker *asker, const Area *area, Writer *out);
bool asker_read(Asker *asker, const Area *area, Reader *in);
void path_write(const Path *path, Writer *out);
bool path_read(Path *path, Reader *in);
/* Times travel as nanoseconds since the start of the run, with all bits set for never. */
void time_write(TimeNs time, Writer *out);
TimeNs time_read(Reader *in);

/* How many of the segment's bytes belong to the descriptor. */
static inline uint32_t segment_descriptor_part(const Segment *segment)
{
    return segment->offset < segment->descriptor_length
               ? MIN(segment->length, segment->descriptor_length - segment->offset)
               : 0;
}

/* In a fast warm-up one Segment stands for a run of them, a bundle, in which only the first may
 * hold bytes of the descriptor. This is the length of the others. */
static inline uint32_t segment_bundled_part(const Segment *segment, uint32_t segment_bytes)
{
    return segment->length - MIN(segment->length, segment_bytes);
}

#endif
