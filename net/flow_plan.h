/* Which constant-rate flows a run has: those of a file, or pairs drawn at random. */
#ifndef NET_FLOW_PLAN_H
#define NET_FLOW_PLAN_H

#include "src/mobility/mobility.h"

/* Packet k leaves at start + k / packets_per_s, while that is before `stop`. */
typedef struct FlowSpec {
    NodeId source;
    NodeId destination; /* or NODE_BROADCAST, for one hop */
    TimeNs start, stop;
    uint32_t payload_bytes;
    double packets_per_s;
} FlowSpec;

typedef ARRAY(FlowSpec) FlowPlan;

extern const Key flow_plan_keys[];

/* The plan stays empty if traffic.flows is none. */
bool flow_plan_make(Sim *sim, Settings *settings, const Mobility *mobility, FlowPlan *plan,
                    Error *error);

#endif
