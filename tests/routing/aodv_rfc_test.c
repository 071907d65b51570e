/* Timelines of one node among puppets, to be read beside RFC 3561. Node 0 is under test, 1 to 4 are
 * its neighbours, and higher numbers are further away. */
#include "tests/routing/testbed.h"

static Rreq request(NodeId originator, uint32_t id, NodeId destination)
{
    return (Rreq){.is_sequence_unknown = true,
                  .hop_count = 1,
                  .id = id,
                  .destination = destination,
                  .originator = originator,
                  .originator_sequence = id};
}

static Rreq request_since(NodeId originator, uint32_t id, NodeId destination, uint32_t sequence)
{
    Rreq rreq = request(originator, id, destination);
    rreq.is_sequence_unknown = false;
    rreq.destination_sequence = sequence;
    return rreq;
}

static Rrep reply(NodeId originator, NodeId destination, uint32_t sequence, uint8_t hops)
{
    return (Rrep){false, hops, destination, sequence, originator, 6000};
}

/* By 1.2 s, node 0 relays 8 - 1 - 0 - 2 - x - 9, and holds number 7 for node 9 until 7.1 s. */
static Testbed *relay(const char *assignments)
{
    Testbed *bed = testbed_with_puppets(assignments);
    inject_rreq(at(bed, 1), 1, 5, request(8, 1, 9));
    expect(bed, 1, "0>* RREQ ttl=4 hops=2 id=1 dst=9 dst_seq=? src=8 src_seq=1");
    inject_rrep(at(bed, 1.1), 2, reply(8, 9, 7, 2));
    expect(bed, 1.1, "0>1 RREP hops=3 dst=9 dst_seq=7 src=8 life=6000");
    expect_silence_until(bed, 1.2);
    return bed;
}

static uint32_t hops_to(Testbed *bed, NodeId destination)
{
    return net_route_length(bed->net, 0, destination);
}

TEST(s6_1_numbers_roll_over_and_stale_ones_are_ignored)
{
    Testbed *bed = testbed_with_puppets("");
    inject_rrep(at(bed, 1), 1, reply(0, 9, UINT32_MAX, 1));
    inject_rrep(at(bed, 2), 2, reply(0, 9, 0, 4));
    ck_assert_uint_eq(hops_to(at(bed, 2.5), 9), 5);
    inject_rrep(at(bed, 3), 1, reply(0, 9, UINT32_MAX, 1));
    ck_assert_uint_eq(hops_to(at(bed, 3.5), 9), 5);
    inject_rrep(at(bed, 4), 1, reply(0, 9, INT32_MAX, 2));
    inject_rrep(at(bed, 5), 2, reply(0, 9, (uint32_t)INT32_MAX + 1, 6));
    ck_assert_uint_eq(hops_to(at(bed, 5.5), 9), 7);
}

TEST(s6_1_a_destination_catches_up_and_its_number_rolls_over)
{
    Testbed *bed = testbed_with_puppets("");
    inject_rreq(at(bed, 1), 1, 5, request_since(8, 1, 0, INT32_MAX));
    expect(bed, 1, "0>1 RREP hops=0 dst=0 dst_seq=2147483647 src=8 life=6000");
    inject_rreq(at(bed, 2), 1, 5, request_since(8, 2, 0, 5));
    expect(bed, 2, "RREP dst_seq=2147483647");
    inject_rreq(at(bed, 3), 1, 5, request_since(8, 3, 0, UINT32_MAX - 1));
    expect(bed, 3, "RREP dst_seq=4294967294");
    send_data(at(bed, 4), 0, 9);
    expect(bed, 4, "RREQ src_seq=4294967295");
    expect(bed, 4.24, "RREQ src_seq=0");
}

TEST(s6_2_an_equal_number_needs_a_shorter_route)
{
    Testbed *bed = relay("");
    inject_rrep(at(bed, 2), 3, reply(8, 9, 7, 2));
    expect_silence_until(bed, 3);
    inject_rrep(bed, 4, reply(8, 9, 7, 1));
    expect(bed, 3, "0>1 RREP hops=2");
    inject_data(at(bed, 4), 1, 8, 9);
    expect(bed, 4, "0>4 DATA");
}

TEST(s6_2_data_keeps_both_directions_alive_and_idle_routes_expire)
{
    Testbed *bed = relay("");
    for (int second = 2; second <= 20; second += 2) {
        inject_data(at(bed, second), 1, 8, 9);
        expect(bed, second, "0>2 DATA");
    }
    at(bed, 22.99);
    ck_assert(hops_to(bed, 9) == 3 && hops_to(bed, 8) == 2);
    ck_assert(hops_to(bed, 1) == 1 && hops_to(bed, 2) == 1);
    at(bed, 23.01);
    ck_assert_uint_eq(hops_to(bed, 9) + hops_to(bed, 8) + hops_to(bed, 1) + hops_to(bed, 2), 0);
}

TEST(s6_2_an_unknown_number_does_not_overwrite_a_known_one)
{
    Testbed *bed = testbed_with_puppets("");
    inject_rrep(at(bed, 1), 2, reply(0, 2, 7, 0));
    inject_rreq(at(bed, 2), 2, 1, request(8, 1, 9));
    inject_rreq(at(bed, 3), 1, 5, request(7, 1, 2));
    expect(bed, 3, "0>1 RREP dst=2 dst_seq=7 hops=1");
}

TEST(s6_2_a_neighbour_heard_again_is_used_but_not_advertised)
{
    Testbed *bed = testbed_with_puppets("");
    inject_rrep(at(bed, 1), 2, reply(0, 2, 7, 0));
    inject_rreq(at(bed, 8), 2, 1, request(8, 1, 9));
    inject_rreq(at(bed, 12), 2, 1, request(8, 2, 9));
    inject_rreq(at(bed, 13), 1, 5, request(7, 1, 2));
    expect(bed, 13, "0>* RREQ dst=2 dst_seq=8");
    ck_assert_uint_eq(hops_to(bed, 2), 1);
    inject_rrep(at(bed, 13.1), 2, reply(7, 2, 8, 0));
    expect(bed, 13.1, "0>1 RREP dst=2 dst_seq=8 hops=1");
}

TEST(s6_2_no_node_keeps_a_route_to_itself)
{
    Testbed *bed = relay("");
    inject_rrep(at(bed, 2), 2, reply(8, 0, 50, 1));
    inject_rreq(at(bed, 3), 2, 5, request(0, 1, 6));
    expect_silence_until(bed, 4);
    ck_assert_uint_eq(hops_to(bed, 0), 0);
}

TEST(s6_3_an_unreachable_target_gets_rings_then_backoff_and_a_later_search_works)
{
    Testbed *bed = testbed_with_puppets("");
    send_data(at(bed, 1), 0, 9);
    expect(bed, 1, "0>* RREQ ttl=1 hops=0 id=1 dst=9 dst_seq=? src=0 src_seq=1");
    expect(bed, 1.24, "RREQ ttl=3 id=2");
    expect(bed, 1.64, "RREQ ttl=5 id=3");
    expect(bed, 2.2, "RREQ ttl=7 id=4");
    expect(bed, 2.92, "RREQ ttl=35 id=5");
    expect(bed, 5.72, "RREQ ttl=35 id=6");
    expect(bed, 11.32, "RREQ ttl=35 id=7");
    expect_silence_until(bed, 60);
    ck_assert_int_eq(bed->last_drop_at, 22520 * MILLISECOND);
    ck_assert_uint_eq(bed->ledger.dropped[DROP_NO_ROUTE], 1);

    send_data(bed, 0, 9);
    expect(bed, 60, "RREQ ttl=1 id=8");
    inject_rrep(at(bed, 60.1), 2, reply(0, 9, 1, 1));
    expect(bed, 60.1, "0>2 DATA n=1");
    expect_silence_until(bed, 100);
    ck_assert(testbed_result(bed, "routing.discoveries") == 2);
    ck_assert(testbed_result(bed, "routing.failed_discoveries") == 1);
    ck_assert(testbed_result(bed, "routing.rreq") == 8);
}

TEST(s6_3_the_eleventh_rreq_of_a_second_waits)
{
    Testbed *bed = testbed_with_puppets("aodv.ttl_start=35");
    for (NodeId destination = 10; destination < 21; destination++) {
        send_data(at(bed, 1), 0, destination);
    }
    skip_until(bed, 1.5);
    ck_assert_uint_eq(count_frames(bed, 1, 1.5, "RREQ ttl=35"), 10);
    expect(bed, 2, "RREQ dst=20");
}

TEST(s6_3_the_buffer_drops_its_oldest_and_its_stale_packets)
{
    Testbed *bed = testbed_with_puppets("aodv.buffer_packets=3 aodv.buffer_timeout=2s");
    send_data(at(bed, 1), 0, 8);
    send_data(at(bed, 1.1), 0, 9);
    send_data(at(bed, 2.1), 0, 9);
    send_data(at(bed, 2.2), 0, 9);
    ck_assert_uint_eq(bed->ledger.dropped[DROP_ROUTE_BUFFER], 1);
    skip_until(bed, 3.5);
    ck_assert_int_eq(bed->last_drop_at, 3100 * MILLISECOND);
    inject_rrep(bed, 2, reply(0, 9, 1, 1));
    expect(bed, 3.5, "DATA n=2");
    expect(bed, 3.5, "DATA n=3");
    expect_silence_until(bed, 60);
}

TEST(s6_3_the_flags_are_keys)
{
    Testbed *bed = testbed_with_puppets("aodv.gratuitous_rrep=on aodv.destination_only=on");
    send_data(at(bed, 1), 0, 9);
    expect(bed, 1, "RREQ G D");
}

TEST(s6_4_an_expired_route_is_remembered_for_the_delete_period)
{
    Testbed *kept = relay("");
    send_data(at(kept, 22), 0, 9);
    expect(kept, 22, "RREQ ttl=5 dst_seq=8");

    Testbed *deleted = relay("");
    send_data(at(deleted, 22.2), 0, 9);
    expect(deleted, 22.2, "RREQ ttl=1 dst_seq=?");
}

TEST(s6_5_duplicates_are_dropped_in_any_order_until_forgotten)
{
    Testbed *bed = testbed_with_puppets("");
    inject_rreq(at(bed, 1), 1, 5, request(8, 3, 9));
    expect(bed, 1, "RREQ id=3");
    inject_rreq(at(bed, 1.1), 1, 5, request(8, 2, 7));
    expect(bed, 1.1, "RREQ id=2");
    inject_rreq(at(bed, 1.2), 2, 5, request(8, 3, 9));
    inject_rreq(at(bed, 6.6), 2, 5, request(8, 2, 7));
    expect_silence_until(bed, 30);
    inject_rreq(bed, 2, 5, request(8, 2, 7));
    expect(bed, 30, "RREQ id=2");
}

TEST(s6_5_a_reverse_route_gets_the_minimal_lifetime_and_ttl_1_goes_no_further)
{
    Testbed *bed = testbed_with_puppets("");
    inject_rreq(at(bed, 1), 1, 1, request(8, 1, 9));
    ck_assert_uint_eq(hops_to(at(bed, 1 + 5.6 - 0.16), 8), 2);
    ck_assert_uint_eq(hops_to(at(bed, 1 + 5.6 - 0.159), 8), 0);
    expect_silence_until(bed, 10);
}

TEST(s6_5_two_originators_with_one_rreq_id_are_both_served)
{
    Testbed *bed = testbed_with_puppets("");
    inject_rreq(at(bed, 1), 1, 5, request(7, 1, 9));
    expect(bed, 1, "RREQ id=1 src=7");
    inject_rreq(at(bed, 1.01), 3, 5, request(8, 1, 9));
    expect(bed, 1.01, "RREQ id=1 src=8");
    inject_rrep(at(bed, 1.1), 2, reply(7, 9, 4, 1));
    expect(bed, 1.1, "0>1 RREP src=7 dst_seq=4 hops=2");
    inject_rrep(at(bed, 1.2), 2, reply(8, 9, 4, 1));
    expect(bed, 1.2, "0>3 RREP src=8 dst_seq=4 hops=2");
}

TEST(s6_6_a_relay_answers_only_from_a_fresh_enough_route)
{
    Testbed *bed = relay("");
    inject_rreq(at(bed, 2.1), 3, 5, request_since(7, 1, 9, 7));
    expect(bed, 2.1, "0>3 RREP hops=3 dst=9 dst_seq=7 src=7 life=4999");
    inject_rreq(at(bed, 3), 3, 5, request_since(7, 2, 9, 8));
    expect(bed, 3, "0>* RREQ dst_seq=8");
    inject_rreq(at(bed, 4), 3, 5, request(7, 3, 9));
    expect(bed, 4, "0>3 RREP dst_seq=7");
    expect_silence_until(bed, 5);
}

TEST(s6_6_a_relay_with_a_fresh_route_does_not_answer_a_destination_only_rreq)
{
    Testbed *bed = relay("");
    Rreq rreq = request_since(7, 1, 9, 3);
    rreq.is_destination_only = true;
    inject_rreq(at(bed, 2), 3, 5, rreq);
    expect(bed, 2, "0>* RREQ D dst_seq=7");
    expect_silence_until(bed, 3);
    inject_rrep(bed, 2, reply(7, 9, 7, 2));
    expect(bed, 3, "0>3 RREP src=7");
}

TEST(s6_6_3_a_gratuitous_rrep_goes_to_the_destination)
{
    Testbed *bed = relay("");
    Rreq rreq = request(7, 4, 9);
    rreq.wants_gratuitous = true;
    inject_rreq(at(bed, 2), 3, 5, rreq);
    expect(bed, 2, "0>3 RREP dst=9 src=7");
    expect(bed, 2, "0>2 RREP hops=2 dst=7 dst_seq=4 src=9 life=5440");
}

TEST_ROUNDS(s6_8_a_neighbour_that_does_not_acknowledge_is_blacklisted, 2)
{
    const bool acknowledges = round == 1;
    Testbed *bed = testbed_with_puppets("aodv.rrep_ack=on");
    inject_rreq(at(bed, 1), 1, 5, request(8, 1, 0));
    expect(bed, 1, "0>1 RREP A");
    if (acknowledges) {
        inject_rrep_ack(bed, 1);
        inject_rreq(at(bed, 2), 1, 5, request(8, 2, 9));
        expect(bed, 2, "RREQ id=2");
        return;
    }
    inject_rreq(at(bed, 2), 1, 5, request(8, 2, 9));
    inject_rreq(at(bed, 2.1), 2, 5, request(8, 2, 9));
    expect(bed, 2.1, "RREQ id=2");
    inject_rreq(at(bed, 6.64), 1, 5, request(8, 3, 9));
    inject_rreq(at(bed, 6.66), 1, 5, request(8, 4, 9));
    expect(bed, 6.66, "RREQ id=4");
}

static bool loses_all_from_node_0(void *context, const Frame *frame, NodeId node)
{
    (void)context, (void)node;
    return frame->transmitter == 0;
}

TEST(s6_8_a_rrep_that_the_link_cannot_deliver_blacklists_too)
{
    Testbed *bed = testbed_with_puppets("");
    link_set_filter(bed->net->link, (FrameFilter){NULL, loses_all_from_node_0});
    inject_rreq(at(bed, 1), 1, 5, request(8, 1, 0));
    expect(bed, 1, "0>1 RREP");
    inject_rreq(at(bed, 2), 1, 5, request(8, 2, 0));
    inject_rreq(at(bed, 2.1), 2, 5, request(8, 2, 0));
    expect(bed, 2.1, "0>2 RREP");
}

TEST(s6_8_the_a_flag_is_acknowledged)
{
    Testbed *bed = testbed_with_puppets("");
    inject_rrep(at(bed, 1), 2, (Rrep){.wants_ack = true, 1, 9, 7, 0, 6000});
    expect(bed, 1, "0>2 RREP-ACK");
    ck_assert(testbed_result(bed, "routing.rrep_ack") == 1);
}

TEST(s6_9_hellos_are_sent_only_while_on_an_active_route)
{
    Testbed *bed = relay("routing.hello=on");
    expect_silence_until(bed, 4);
    inject_data(bed, 1, 8, 9);
    at(bed, 30);
    ck_assert_uint_eq(count_frames(bed, 4, 7.01, "0>* RREP ttl=1 hops=0 dst=0 life=2000"), 3);
    ck_assert(testbed_result(bed, "routing.hello") == 3);
    ck_assert(testbed_result(bed, "routing.rrep") == 1);
}

TEST(s6_9_a_neighbour_that_falls_silent_is_lost)
{
    Testbed *bed = relay("routing.hello=on");
    inject_hello(at(bed, 2), 2, 30);
    inject_rreq(at(bed, 3), 2, 1, request(7, 1, 6));
    expect(bed, 5, "0>1 RERR count=2 9:8 2:31");
}

TEST(s6_11_a_break_is_unicast_to_one_precursor_and_broadcast_to_more)
{
    Testbed *one = relay("");
    net_switch_off(one->net, 2);
    inject_data(at(one, 2), 1, 8, 9);
    expect(one, 2, "0>2 DATA");
    expect(one, 2, "0>1 RERR !N count=2 9:8 2:0");
    ck_assert_uint_eq(one->ledger.dropped[DROP_RETRY_LIMIT], 1);

    Testbed *two = relay("");
    net_switch_off(two->net, 2);
    inject_data(at(two, 2), 3, 7, 9);
    expect(two, 2, "0>2 DATA");
    expect(two, 2, "0>* RERR 9:8");
}

TEST_ROUNDS(s6_11_an_rerr_counts_only_from_the_next_hop_and_never_lowers_a_number, 3)
{
    static const struct {
        uint32_t reported;
        const char *relayed;
    } rows[] = {{3, "0>1 RERR 9:8"}, {8, "0>1 RERR 9:8"}, {20, "0>1 RERR 9:20"}};
    Testbed *bed = relay("");
    inject_rerr(at(bed, 2), 3, false, (Unreachable){9, 50});
    expect_silence_until(bed, 3);
    ck_assert_uint_eq(hops_to(bed, 9), 3);
    inject_rerr(bed, 2, false, (Unreachable){9, rows[round].reported});
    expect(bed, 3, rows[round].relayed);
    inject_rrep(at(bed, 4), 3, reply(8, 9, 7, 1));
    expect_silence_until(bed, 5);
    ck_assert_uint_eq(hops_to(bed, 9), 0);
}

TEST(s6_11_data_without_a_route_draws_an_rerr)
{
    Testbed *bed = relay("");
    inject_data(at(bed, 10), 1, 8, 9);
    expect(bed, 10, "0>1 RERR count=1 9:8");
    inject_data(at(bed, 24), 3, 7, 9);
    expect(bed, 24, "0>3 RERR count=1 9:8");
    ck_assert_uint_eq(bed->ledger.dropped[DROP_NO_ROUTE], 2);
}

TEST(s6_11_a_long_list_is_split_to_fit_the_mtu)
{
    Testbed *bed = relay("");
    for (NodeId destination = 100; destination < 300; destination++) {
        inject_rrep(at(bed, 1 + destination * 0.005), 2, reply(8, destination, 1, 2));
    }
    net_switch_off(at(bed, 3)->net, 2);
    inject_data(bed, 1, 8, 9);
    at(bed, 4);
    ck_assert_uint_eq(count_frames(bed, 3, 4, "RERR count=183"), 1);
    ck_assert_uint_eq(count_frames(bed, 3, 4, "RERR count=19"), 1);
}

static Testbed *repairing_relay(void)
{
    Testbed *bed = relay("routing.local_repair=on");
    net_switch_off(bed->net, 2);
    inject_data(at(bed, 2), 1, 8, 9);
    expect(bed, 2, "0>2 DATA n=0");
    expect(bed, 2, "0>* RREQ ttl=5 dst=9 dst_seq=8 src=0");
    inject_data(at(bed, 2.05), 1, 8, 9);
    return bed;
}

TEST_ROUNDS(s6_12_a_repair_saves_the_packets_and_reports_only_a_detour, 2)
{
    const bool is_longer = round == 1;
    Testbed *bed = repairing_relay();
    inject_rrep(at(bed, 2.1), 3, reply(0, 9, 8, is_longer ? 3 : 2));
    expect(bed, 2.1, "0>3 DATA n=0");
    if (is_longer) {
        expect(bed, 2.1, "0>1 RERR N 9:8");
    }
    expect(bed, 2.1, "0>3 DATA n=1");
    expect_silence_until(bed, 10);
    ck_assert(testbed_result(bed, "routing.repairs") == 1);
}

TEST(s6_12_a_repair_that_fails_ends_in_an_rerr)
{
    Testbed *bed = repairing_relay();
    expect(bed, 2.56, "0>1 RERR !N 9:8");
    expect_silence_until(bed, 10);
    ck_assert_uint_eq(bed->ledger.dropped[DROP_NO_ROUTE], 2);
    ck_assert(testbed_result(bed, "routing.failed_repairs") == 1);
}

TEST(s6_12_a_far_destination_is_not_repaired)
{
    Testbed *bed = relay("routing.local_repair=on aodv.max_repair_ttl=2");
    net_switch_off(bed->net, 2);
    inject_data(at(bed, 2), 1, 8, 9);
    expect(bed, 2, "0>2 DATA");
    expect(bed, 2, "0>1 RERR count=1 9:8");
    expect_silence_until(bed, 10);
}

TEST_ROUNDS(s6_12_repair_can_be_kept_to_the_second_half_of_a_route, 2)
{
    const bool is_nearer_the_destination = round == 1;
    Testbed *bed = relay("routing.local_repair=on aodv.repair_part=second-half");
    net_switch_off(bed->net, 2);
    inject_data_after_hops(at(bed, 2), 1, 8, 9, is_nearer_the_destination ? 4 : 3);
    expect(bed, 2, "0>2 DATA");
    expect(bed, 2, is_nearer_the_destination ? "0>* RREQ ttl=5" : "0>1 RERR !N 9:8");
}

TEST(s6_12_a_repair_reaches_half_way_back_to_a_far_source)
{
    Testbed *bed = relay("routing.local_repair=on");
    net_switch_off(bed->net, 2);
    inject_data_after_hops(at(bed, 2), 1, 8, 9, 12);
    expect(bed, 2, "0>2 DATA");
    expect(bed, 2, "0>* RREQ ttl=8");
}

TEST(s6_12_the_n_flag_is_passed_on_and_keeps_the_route)
{
    Testbed *bed = relay("");
    inject_rerr(at(bed, 2), 2, true, (Unreachable){9, 8});
    expect(bed, 2, "0>1 RERR N");
    ck_assert_uint_eq(hops_to(bed, 9), 3);
}

TEST(s6_13_a_rebooted_node_keeps_out_until_nobody_uses_it)
{
    Testbed *bed = relay("");
    net_switch_off(at(bed, 2)->net, 0);
    net_switch_on(at(bed, 3)->net, 0);
    ck_assert_uint_eq(hops_to(bed, 9), 0);
    inject_rreq(at(bed, 4), 1, 5, request(8, 2, 9));
    inject_rreq(at(bed, 4.5), 1, 5, request_since(8, 3, 0, 40));
    inject_data(at(bed, 5), 1, 8, 9);
    expect(bed, 5, "0>* RERR count=1 9:0");
    send_data(at(bed, 6), 0, 7);
    expect(bed, 20, "0>* RREQ dst=7 src_seq=41");
}

TEST(s6_13_the_rreqs_of_a_rebooted_node_do_not_keep_its_old_number_alive)
{
    Testbed *bed = testbed_with_puppets("");
    inject_rreq(at(bed, 1), 1, 5, request(8, 500, 9));
    expect(bed, 1, "RREQ src_seq=500");
    /* The route expires at 6.44 s, and is deleted 15 s later. */
    for (uint32_t id = 1; id <= 4; id++) {
        inject_rreq(at(bed, 17 + id), 1, 5, request(8, id, 9));
    }
    inject_rreq(at(bed, 21.5), 2, 5, request(8, 4, 9));
    inject_rreq(at(bed, 22), 1, 5, request(8, 5, 9));
    expect(bed, 22, "0>* RREQ src=8 src_seq=5");
}

TEST(s6_13_going_off_drops_what_waited)
{
    Testbed *bed = testbed_with_puppets("");
    send_data(at(bed, 1), 0, 9);
    expect(bed, 1, "RREQ");
    net_switch_off(bed->net, 0);
    ck_assert_uint_eq(bed->ledger.dropped[DROP_NODE_OFF], 1);
    net_switch_on(bed->net, 0);
    expect_silence_until(bed, 60);
}

TEST(s6_13_a_node_that_slept_has_not_rebooted)
{
    Testbed *bed = relay("");
    net_sleep(at(bed, 2)->net, 0);
    net_wake(at(bed, 3)->net, 0);
    inject_data(bed, 1, 8, 9);
    expect(bed, 3, "0>2 DATA");
}

TEST(s6_13_a_node_that_starts_late_has_not_rebooted)
{
    Testbed *bed = testbed_with_puppets("");
    net_switch_off(bed->net, 0);
    net_switch_on(at(bed, 5)->net, 0);
    send_data(bed, 0, 9);
    expect(bed, 5, "RREQ");
}

TEST(s10_constants_are_derived_and_checked)
{
    const Testbed *bed = testbed_with_puppets("");
    static const char *const derived[][2] = {
        {"aodv.my_route_timeout", "6s"},      {"aodv.net_traversal_time", "2.8s"},
        {"aodv.path_discovery_time", "5.6s"}, {"aodv.blacklist_timeout", "5.6s"},
        {"aodv.delete_period", "15s"},        {"aodv.next_hop_wait", "50ms"},
        {"aodv.max_repair_ttl", "10"},
    };
    for (size_t i = 0; i < COUNT_OF(derived); i++) {
        ck_assert_str_eq(settings_find(bed->settings, derived[i][0])->derived, derived[i][1]);
    }
    bed = testbed_try("routing.hello=on aodv.hello_interval=2s", 0);
    ck_assert_ptr_null(bed->routing);
    assert_contains(bed->error.message, "must exceed");
    assert_contains(testbed_start("aodv.delete_period=1s", 0)->sim->warnings.at[0], "may loop");
}

TEST(an_intercepted_packet_keeps_the_route_once_and_makes_a_precursor)
{
    Testbed *bed = relay("");
    bed->interceptor = 0;
    inject_data(at(bed, 7), 3, 3, 9);
    send_data(at(bed, 7.2), 0, 9);
    expect(bed, 7.2, "0>2 DATA src=0");
    inject_rerr(at(bed, 8), 2, false, (Unreachable){9, 8});
    expect(bed, 8, "0>* RERR 9:8");

    bed = relay("");
    bed->interceptor = 0;
    inject_data(at(bed, 7), 1, 1, 9);
    inject_data(at(bed, 9), 1, 1, 9);
    inject_data(at(bed, 11), 1, 1, 9);
    expect(bed, 11, "0>1 RERR 9:8");
}
