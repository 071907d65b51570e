/* A network with routing and a service that sends numbered data, for timeline tests.
 *
 * Each frame is logged as a line of words, such as
 *     0>* RREQ ttl=1 hops=0 id=1 dst=5 dst_seq=? src=0 src_seq=1
 *     1>0 RREP hops=2 dst=5 dst_seq=7 src=0 life=6000
 *     1>0 RERR N count=1 5:8
 *     0>1 DATA n=0 src=0 dst=5
 * and a pattern matches a line that has all of its words. */
#ifndef TESTS_ROUTING_TESTBED_H
#define TESTS_ROUTING_TESTBED_H

#include "routing/aodv/message.h"
#include "routing/routing.h"
#include "tests/support/test.h"

typedef struct LogLine {
    TimeNs time;
    const char *text;
} LogLine;

typedef struct Testbed {
    Settings *settings;
    Sim *sim;
    Mobility *mobility;
    Net *net;
    Routing *routing; /* NULL if it was refused */
    Error error;

    bool has_puppets; /* all nodes but 0 acknowledge frames, and do nothing else */
    bool is_logging;
    NodeId interceptor; /* swallows data that passes through it */
    Service aodv;
    ARRAY(LogLine) log;
    size_t next_line;
    Ledger ledger;
    ARRAY(uint32_t) arrivals; /* the numbers of the packets delivered */
    TimeNs last_drop_at;
} Testbed;

/* The link is ideal and AODV has no jitter, unless the assignments say otherwise. The last
 * `server_count` nodes are servers, 100 m apart from (0, 0) along the x axis. */
Testbed *testbed_try(const char *assignments, uint32_t server_count);
Testbed *testbed_start(const char *assignments, uint32_t server_count);
/* Nodes stand at "x,y x,y ...". `moves` are further lines of an ns-2 movement file. */
Testbed *testbed_at(const char *positions, const char *moves, const char *assignments);
/* Node 0 with puppets 1 to 4 in its range. Higher numbers stand for nodes further away. */
Testbed *testbed_with_puppets(const char *assignments);

/* Runs on to that time, in seconds, and returns the testbed for the action that is due then. */
Testbed *at(Testbed *bed, double seconds);
void send_data(Testbed *bed, NodeId source, NodeId destination);

/* A puppet speaks to node 0. */
void inject_data(Testbed *bed, NodeId from, NodeId source, NodeId destination);
/* `hops` includes the one to node 0. */
void inject_data_after_hops(Testbed *bed, NodeId from, NodeId source, NodeId destination,
                            uint8_t hops);
void inject_rreq(Testbed *bed, NodeId from, uint8_t ttl, Rreq rreq);
void inject_rrep(Testbed *bed, NodeId from, Rrep rrep);
void inject_hello(Testbed *bed, NodeId from, uint32_t sequence);
void inject_rerr(Testbed *bed, NodeId from, bool is_no_delete, Unreachable unreachable);
void inject_rrep_ack(Testbed *bed, NodeId from);

/* The next frame that is not a puppet's matches, and starts in the 5 ms from that time. */
#define expect(bed, seconds, pattern) testbed_expect(bed, seconds, pattern, __LINE__)
#define expect_silence_until(bed, seconds) testbed_expect(bed, seconds, NULL, __LINE__)
void testbed_expect(Testbed *bed, double seconds, const char *pattern, int source_line);
/* Runs on to that time, and passes over the frames so far. */
void skip_until(Testbed *bed, double seconds);
/* Frames that match and started in that span of seconds. */
size_t count_frames(const Testbed *bed, double from, double until, const char *pattern);
double testbed_result(const Testbed *bed, const char *path);

#endif
