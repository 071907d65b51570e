/* The interface queue, energy and the ideal link. */
#include "tests/mac/air.h"

#define T0 SECOND
#define BYTES AIR_PACKET_BYTES

static const char *on_model(int round, const char *assignments)
{
    return memory_format(test_memory(), "mac.model=%s %s", round ? "ideal" : "dcf", assignments);
}

static Packet *offer(Air *air, NodeId next_hop, bool is_urgent)
{
    Packet *packet = air_packet(air, next_hop, BYTES);
    packet->urgent = is_urgent;
    return link_send(air->link, 0, packet);
}

static uint32_t number_of(const Packet *packet)
{
    uint32_t number = 0;
    memcpy(&number, packet->bytes, sizeof number);
    return number;
}

TEST_ROUNDS(urgent_packets_go_first_and_push_the_last_data_out_of_a_full_queue, 2)
{
    Air *air = AIR_LINE(on_model(round, "mac.queue=3"), 0, 100);
    for (int i = 0; i < 4; i++) {
        ck_assert_ptr_null(offer(air, 1, false));
    }
    ck_assert_uint_eq(link_backlog(air->link, 0), 4);
    ck_assert_uint_eq(link_queue_room(air->link, 0), 0);
    ck_assert_uint_eq(number_of(offer(air, 1, false)), 4);
    ck_assert_uint_eq(number_of(offer(air, 1, true)), 3);
    ck_assert_uint_eq(number_of(offer(air, 1, true)), 2);
    air_run(air, T0);
    static const uint32_t order[] = {0, 5, 6, 1};
    ck_assert_uint_eq(air->received.count, COUNT_OF(order));
    for (size_t i = 0; i < COUNT_OF(order); i++) {
        ck_assert_uint_eq(air->received.at[i].packet, order[i]);
    }
}

TEST(a_queue_full_of_urgent_packets_refuses_another)
{
    Air *air = AIR_LINE("mac.queue=1", 0, 100);
    offer(air, 1, true);
    offer(air, 1, true);
    ck_assert_uint_eq(number_of(offer(air, 1, true)), 2);
}

TEST_ROUNDS(packets_for_one_neighbour_can_be_withdrawn, 2)
{
    Air *air = AIR_LINE(on_model(round, "mac.queue=auto"), 0, 100, 200);
    for (uint32_t i = 0; i < 6; i++) {
        offer(air, 1 + i % 2, i == 4);
    }
    const PacketQueue withdrawn = link_withdraw(air->link, 0, 1);
    ck_assert_uint_eq(withdrawn.count, 2);
    ck_assert_uint_eq(number_of(withdrawn.first), 4);
    ck_assert_uint_eq(number_of(withdrawn.last), 2);
    air_run(air, T0);
    ck_assert_uint_eq(air_count_at(&air->received, 1), 1);
    ck_assert_uint_eq(air_count_at(&air->received, 2), 3);
}

TEST_ROUNDS(a_next_hop_that_is_far_or_off_is_reported_and_the_queue_moves_on, 2)
{
    Air *air = AIR_LINE(on_model(round, "radio.range=250"), 0, 251, 100, 250);
    air_power_at(air, 0, 2, false);
    for (NodeId next_hop = 1; next_hop <= 3; next_hop++) {
        offer(air, next_hop, false);
    }
    air_run(air, T0);
    ck_assert_int_eq(air->finished.at[0].cause, DROP_RETRY_LIMIT);
    ck_assert_int_eq(air->finished.at[1].cause, DROP_RETRY_LIMIT);
    ck_assert_int_eq(air->finished.at[2].cause, DROP_NONE);
    ck_assert_uint_eq(air->received.count, 1);
}

TEST_ROUNDS(a_node_that_goes_off_hands_back_all_its_packets, 2)
{
    Air *air = AIR_LINE(on_model(round, "mac.queue=auto"), 0, 100);
    for (int i = 0; i < 3; i++) {
        offer(air, 1, false);
    }
    air_power_at(air, MS, 0, false);
    air_run(air, T0);
    ck_assert_uint_eq(air->finished.count, 3);
    for (size_t i = 0; i < 3; i++) {
        ck_assert_int_eq(air->finished.at[i].cause, DROP_NODE_OFF);
    }
    ck_assert_uint_eq(air->received.count, 0);
}

static void assert_energy(const Air *air, NodeId node, double expected_uj)
{
    ck_assert_double_eq_tol(link_node_energy_j(air->link, node) * 1e6, expected_uj, 1e-6);
}

TEST_ROUNDS(energy_is_linear_in_the_frame_and_leaves_the_warm_up_out, 2)
{
    Air *air = AIR_LINE(on_model(round, "run.warmup=1s mac.rts_threshold=0"), 0, 100, 200, 400, 50);
    air_power_at(air, 0, 4, false);
    air_send_at(air, 0, 0, 1, BYTES);
    air_send_at(air, T0, 0, 1, BYTES);
    air_send_at(air, 2 * T0, 0, NODE_BROADCAST, 64);
    air_run(air, 3 * T0);
    const double unicast_uj[] = {1.9 * 1064 + 420, 0.42 * 1064 + 330, 0.388 * 1064 + 136, 0, 0};
    const double broadcast_uj[] = {1.9 * 100 + 250, 0.5 * 100 + 56, 0.5 * 100 + 56, 0, 0};
    double total_uj = 0;
    for (NodeId node = 0; node < 5; node++) {
        assert_energy(air, node, unicast_uj[node] + broadcast_uj[node]);
        total_uj += unicast_uj[node] + broadcast_uj[node];
    }
    ck_assert_double_eq_tol(air_result(air, "energy.total_j") * 1e6, total_uj, 1e-6);
    ck_assert_double_eq_tol(air_result(air, "energy.node_max_j") * 1e6, 2881.6, 1e-6);
    ck_assert_uint_eq(air->tally.frames, 3);
    ck_assert_uint_eq(air->tally.bytes, 2 * 1064 + 100);
}

TEST(each_attempt_costs_energy_and_so_does_a_frame_lost_to_an_overlap)
{
    Air *air = AIR_LINE("radio.model=disk", 0, 200, 400, 5000, 6000);
    air_send_at(air, T0, 3, 4, BYTES);
    air_send_at(air, T0, 0, NODE_BROADCAST, BYTES);
    air_send_at(air, T0 + MS, 2, NODE_BROADCAST, BYTES);
    air_run(air, 2 * T0);
    assert_energy(air, 3, 7 * (1.9 * 1064 + 420));
    assert_energy(air, 1, 0.5 * 1064 + 56);
}

TEST(the_busy_share_counts_overlapping_signals_once)
{
    Air *air = AIR_LINE("radio.model=disk run.warmup=1s", 0, 200, 400);
    air_send_at(air, T0 - 754 * US, 0, NODE_BROADCAST, BYTES);  /* until 8 ms after the warm-up */
    air_send_at(air, T0 + 1246 * US, 2, NODE_BROADCAST, BYTES); /* until 10 ms */
    air_run(air, T0 + 100 * MS);
    ck_assert_double_eq_tol(air_result(air, "channel.busy_share_max"), 0.1, 1e-12);
}

TEST(the_ideal_link_takes_bytes_over_rate_and_one_frame_at_a_time)
{
    Air *air = AIR_LINE("mac.model=ideal mac.rate=3.2Mbps", 0, 250, -100, 251);
    link_enable_overhearing(air->link);
    air_send_at(air, T0, 0, 1, BYTES);
    air_send_at(air, T0, 0, NODE_BROADCAST, BYTES);
    air_run(air, 2 * T0);
    ck_assert_uint_eq(air->frames.count, 2);
    ck_assert_uint_eq(air->received.count, 3);
    ck_assert_int_eq(air->received.at[0].time, T0 + 2660 * US);
    ck_assert_int_eq(air->received.at[2].time, T0 + 2 * (2660 * US));
    ck_assert_uint_eq(air->overheard.count, 1);
    ck_assert_uint_eq(air->overheard.at[0].node, 2);
    ck_assert_int_eq(link_service_time(air->link, 0, BYTES, false), 2660 * US);
}

TEST(nothing_collides_on_the_ideal_link)
{
    Air *air = AIR_LINE("mac.model=ideal", 0, 100, 200);
    for (NodeId node = 0; node < 3; node++) {
        air_send_at(air, T0, node, NODE_BROADCAST, BYTES);
    }
    air_run(air, 2 * T0);
    ck_assert_uint_eq(air->received.count, 6);
    ck_assert_int_eq(air->received.at[5].time, T0 + 4256 * US);
}

TEST_ROUNDS(a_server_sends_at_its_own_rate, 2)
{
    Air *air = air_without_link(
        on_model(round, "nodes.count=1 area.width=10 area.height=10 mac.server_rate=11Mbps"));
    const NodeId server = mobility_add_fixed(air->mobility, (Point){5, 5}, "server");
    ck_assert(air_add_link(air, &(Error){0}));
    air_send_at(air, T0, server, 0, BYTES);
    air_send_at(air, 2 * T0, 0, server, BYTES);
    air_run(air, 3 * T0);
    ck_assert_double_eq(air_frame(air, server, 0).rate_bps, 11e6);
    ck_assert_double_eq(air_frame(air, 0, round ? 0 : 1).rate_bps, 2e6);
}
