/* IPv4 and UDP headers (RFC 791, RFC 768). Node n is 10.0.0.0 + n + 1, so there is no ARP. */
#ifndef NET_DATAGRAM_H
#define NET_DATAGRAM_H

#include "src/packet.h"
#include "src/wire.h"

enum {
    IPV4_HEADER_BYTES = 20,
    UDP_HEADER_BYTES = 8,
    DATAGRAM_HEADER_BYTES = IPV4_HEADER_BYTES + UDP_HEADER_BYTES,
    DATAGRAM_MTU_BYTES = 1500,
    DATAGRAM_INITIAL_TTL = 255, /* so that long paths in large networks are not cut short */
};

enum {
    IPV4_TOTAL_LENGTH_AT = 2,
    IPV4_TTL_AT = 8,
    IPV4_CHECKSUM_AT = 10,
    IPV4_SOURCE_AT = 12,
    IPV4_DESTINATION_AT = 16,
    UDP_DESTINATION_PORT_AT = IPV4_HEADER_BYTES + 2,
    UDP_CHECKSUM_AT = IPV4_HEADER_BYTES + 6,
};

/* Source and destination port are the same. */
typedef enum Port {
    PORT_AODV = 654,
    PORT_OLSR = 698,
    PORT_CACHE = 6464,
    PORT_FLOWS = 6465,
} Port;

typedef struct Datagram {
    NodeId source;
    NodeId destination; /* or NODE_BROADCAST */
    uint16_t port;
    uint8_t ttl;
    const uint8_t *payload;
    size_t length; /* of `payload` */
    size_t filler; /* further payload that is not stored */
} Datagram;

#define IPV4_FIRST_NODE UINT32_C(0x0a000001)
#define IPV4_BROADCAST UINT32_C(0xffffffff)

static inline uint32_t ipv4_of_node(NodeId node)
{
    return node == NODE_BROADCAST ? IPV4_BROADCAST : IPV4_FIRST_NODE + node;
}

static inline NodeId node_of_ipv4(uint32_t address)
{
    return address == IPV4_BROADCAST ? NODE_BROADCAST : address - IPV4_FIRST_NODE;
}

/* The checksums stay zero until a capture needs them. A NULL payload is for the caller to write. */
Packet *datagram_encode(PacketPool *pool, const Datagram *datagram);

/* The payload points into the packet. */
static inline Datagram datagram_decode(const Packet *packet)
{
    return (Datagram){
        .source = node_of_ipv4(wire_load32(packet->bytes + IPV4_SOURCE_AT)),
        .destination = node_of_ipv4(wire_load32(packet->bytes + IPV4_DESTINATION_AT)),
        .port = wire_load16(packet->bytes + UDP_DESTINATION_PORT_AT),
        .ttl = packet->bytes[IPV4_TTL_AT],
        .payload = packet->bytes + DATAGRAM_HEADER_BYTES,
        .length = (size_t)packet->length - DATAGRAM_HEADER_BYTES,
        .filler = packet->filler,
    };
}

#endif
