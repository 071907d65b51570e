/* The constants of RFC 3561 section 10, under its names, and the options that it leaves open. */
#ifndef ROUTING_AODV_CONFIG_H
#define ROUTING_AODV_CONFIG_H

#include "src/sim.h"

typedef struct AodvConfig {
    TimeNs active_route_timeout, my_route_timeout, delete_period, reboot_wait;
    TimeNs node_traversal_time, net_traversal_time, path_discovery_time;
    TimeNs blacklist_timeout, next_hop_wait, hello_interval;
    TimeNs jitter, buffer_timeout;
    uint32_t net_diameter, ttl_start, ttl_increment, ttl_threshold, timeout_buffer;
    uint32_t rreq_retries, rreq_ratelimit, rerr_ratelimit;
    uint32_t allowed_hello_loss, max_repair_ttl, local_add_ttl;
    uint32_t buffer_packets;
    bool uses_hellos, repairs_locally, repairs_second_half_only;
    bool wants_gratuitous_rrep, is_destination_only, wants_rrep_ack;
} AodvConfig;

/* aodv.*, routing.hello and routing.local_repair */
extern const Key aodv_keys[];

bool aodv_config_read(AodvConfig *config, Sim *sim, Settings *settings, Error *error);

/* How long a neighbour may stay silent, and the lifetime that a hello gives (6.9). */
static inline TimeNs aodv_hello_lifetime(const AodvConfig *config)
{
    return config->allowed_hello_loss * config->hello_interval;
}

#endif
