/* The link layer alone, with a stand-in above it that sends what it is told and logs the rest. */
#ifndef TESTS_MAC_AIR_H
#define TESTS_MAC_AIR_H

#include "mac/link.h"
#include "tests/support/test.h"

#define US MICROSECOND
#define MS MILLISECOND

/* 1000 bytes of UDP payload make a frame of 1064 bytes, which takes 4448 us at 2 Mbit/s. */
enum {
    AIR_PACKET_BYTES = 1028
};

/* An upcall. Packets are numbered from 0 in the order in which they were made. */
typedef struct Upcall {
    TimeNs time;
    NodeId node, from;
    uint32_t packet;
    DropCause cause;
} Upcall;

typedef ARRAY(Upcall) Upcalls;

typedef struct Air {
    Sim *sim;
    Settings *settings;
    Mobility *mobility;
    Link *link;
    Tally tally;
    uint32_t packets_made;
    ARRAY(Frame) frames; /* their packets are NULL */
    Upcalls received, overheard, finished;
    bool *saturates;  /* for each node: a packet that is handed back is followed by its like */
    NodeId chain_end; /* nodes below it pass what they receive to the next one */
} Air;

/* Nodes move as the keys say. */
Air *air_create(const char *assignments);
Air *air_at(const char *assignments, const Point *places, size_t count);
/* Nodes on a line, at the given metres. */
#define AIR_LINE(assignments, ...)                                                                 \
    air_line(assignments, (double[]){__VA_ARGS__}, sizeof((double[]){__VA_ARGS__}) / sizeof(double))
Air *air_line(const char *assignments, const double *places_m, size_t count);
/* In two steps, for a test that adds servers or expects an error. */
Air *air_without_link(const char *assignments);
bool air_add_link(Air *air, Error *error);

Packet *air_packet(Air *air, NodeId next_hop, uint32_t bytes);
/* Runs until `time`, and then sends. */
void air_send_at(Air *air, TimeNs time, NodeId from, NodeId to, uint32_t bytes);
void air_power_at(Air *air, TimeNs time, NodeId node, bool is_on);
void air_saturate(Air *air, NodeId from, NodeId to);
void air_run(Air *air, TimeNs until);
/* Every frame of that type is lost at that node, the first `count` times. */
void air_lose(Air *air, NodeId node, FrameType type, uint32_t count);

size_t air_count_at(const Upcalls *upcalls, NodeId node);
size_t air_count_frames(const Air *air, NodeId transmitter, FrameType type);
/* The transmitter's frame number `index`, of whatever type. */
Frame air_frame(const Air *air, NodeId transmitter, size_t index);
double air_result(const Air *air, const char *path);

static inline TimeNs end_of(Frame frame)
{
    return frame.start + frame.airtime;
}

#endif
