#include "net/datagram.h"

enum {
    IPV4_VERSION_AND_LENGTH = 0x45,
    IPV4_DONT_FRAGMENT = 0x4000,
    IPV4_PROTOCOL_UDP = 17,
};

Packet *datagram_encode(PacketPool *pool, const Datagram *datagram)
{
    Packet *packet = packet_new(pool, DATAGRAM_HEADER_BYTES + datagram->length, datagram->filler);
    Writer out = writer_make(packet->bytes, DATAGRAM_HEADER_BYTES);
    write_u8(&out, IPV4_VERSION_AND_LENGTH);
    write_u8(&out, 0); /* type of service */
    write_u16(&out, (uint16_t)packet_size(packet));
    write_u16(&out, 0); /* identification: unused when nothing is fragmented (RFC 6864 4.1) */
    write_u16(&out, IPV4_DONT_FRAGMENT);
    write_u8(&out, datagram->ttl);
    write_u8(&out, IPV4_PROTOCOL_UDP);
    write_u16(&out, 0); /* checksum */
    write_u32(&out, ipv4_of_node(datagram->source));
    write_u32(&out, ipv4_of_node(datagram->destination));

    write_u16(&out, datagram->port);
    write_u16(&out, datagram->port);
    write_u16(&out, (uint16_t)(packet_size(packet) - IPV4_HEADER_BYTES));
    write_u16(&out, 0); /* checksum */
    if (datagram->payload != NULL) {
        memcpy(packet->bytes + DATAGRAM_HEADER_BYTES, datagram->payload, datagram->length);
    }
    return packet;
}
