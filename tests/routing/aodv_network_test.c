/* Whole networks of AODV nodes, with the loop check on. */
#include "routing/aodv/state.h"
#include "tests/routing/testbed.h"

#define CHAIN "0,0 200,0 400,0 600,0"
#define DIAMOND "0,100 200,100 400,100 200,900"
#define DCF "mac.model=dcf aodv.jitter=10ms"
/* Node 3 arrives beside node 1 by 10 s, and node 1 has left by 22 s. */
#define RELAY_SWAP                                                                                 \
    "$ns_ at 1 \"$node_(3) setdest 200 120 100\"\n$ns_ at 20 \"$node_(1) setdest 200 900 100\"\n"

static void run_flow(Testbed *bed, NodeId source, NodeId destination, int from_s, int until_s)
{
    for (int quarter = 4 * from_s; quarter < 4 * until_s; quarter++) {
        send_data(at(bed, quarter / 4.0), source, destination);
    }
}

TEST(twenty_packets_cause_one_discovery_and_arrive_in_order)
{
    Testbed *bed = testbed_at(CHAIN, "", DCF);
    for (int i = 0; i < 20; i++) {
        send_data(at(bed, 1 + i * 0.001), 0, 3);
    }
    at(bed, 5);
    ck_assert(testbed_result(bed, "routing.discoveries") == 1);
    ck_assert_uint_eq(count_frames(bed, 0, 5, "0>* RREQ"), 2); /* TTL 1 and 3 */
    ck_assert_uint_eq(bed->arrivals.count, 20);
    for (uint32_t i = 0; i < 20; i++) {
        ck_assert_uint_eq(bed->arrivals.at[i], i);
    }
    ck_assert(testbed_result(bed, "routing.rreq") == (double)count_frames(bed, 0, 5, "RREQ"));
    ck_assert(testbed_result(bed, "traffic.rreq.bytes") ==
              88 * testbed_result(bed, "routing.rreq"));
}

TEST(a_source_without_hellos_notices_the_loss_of_its_first_hop)
{
    Testbed *bed = testbed_at(DIAMOND, RELAY_SWAP, DCF);
    run_flow(bed, 0, 2, 1, 40);
    at(bed, 41);
    ck_assert_uint_eq(count_frames(bed, 1, 20, "0>3 DATA"), 0);
    ck_assert_uint_eq(count_frames(bed, 22, 41, "0>1 DATA"), 0);
    ck_assert_uint_eq(bed->ledger.delivered, bed->ledger.sent);
    ck_assert(testbed_result(bed, "routing.discoveries") == 2);
}

TEST(a_flow_recovers_after_its_only_relay_reboots)
{
    Testbed *bed = testbed_at("0,0 200,0 400,0", "", DCF);
    run_flow(bed, 0, 2, 1, 10);
    net_switch_off(at(bed, 9.9)->net, 1);
    net_switch_on(at(bed, 9.95)->net, 1);
    run_flow(bed, 0, 2, 10, 60);
    at(bed, 61);
    ck_assert_uint_eq(count_frames(bed, 10, 10.1, "1>* RERR"), 1);
    ck_assert_uint_eq(count_frames(bed, 10, 25, "1>* RREQ"), 0);
    ck_assert_uint_eq(count_frames(bed, 10, 25, "1>2 DATA"), 0);
    ck_assert_uint_ge(count_frames(bed, 40, 61, "1>2 DATA"), 80);
    ck_assert_uint_eq(bed->arrivals.at[bed->arrivals.count - 1], bed->ledger.sent - 1);
}

TEST(a_vehicle_relays_only_while_it_is_in_the_trace)
{
    const char *steps = "";
    for (int second = 0; second <= 40; second++) {
        steps = memory_format(
            test_memory(),
            "%s<timestep time='%d'><vehicle id='a' x='0' y='0'/>"
            "<vehicle id='b' x='400' y='0'/>%s</timestep>\n",
            steps, second, second >= 10 && second <= 20 ? "<vehicle id='c' x='200' y='0'/>" : "");
    }
    const char *file =
        test_file("cars.xml", memory_format(test_memory(), "<fcd-export>%s</fcd-export>", steps));
    Testbed *bed = testbed_start(
        memory_format(test_memory(), DCF " mobility.model=trace mobility.file=%s", file), 0);
    bed->is_logging = true;
    run_flow(bed, 0, 1, 1, 40);
    ck_assert_uint_eq(count_frames(bed, 0, 10, "2>*") + count_frames(bed, 21, 40, "2>*"), 0);
    ck_assert_uint_eq(count_frames(bed, 0, 10, "2>1") + count_frames(bed, 21, 40, "2>1"), 0);
    ck_assert_uint_eq(count_frames(bed, 13.9, 19.9, "2>1 DATA"), 24);
}

TEST(a_break_under_fifty_flows_keeps_the_rerr_rate_and_spares_other_routes)
{
    Testbed *bed = testbed_with_puppets("");
    for (NodeId destination = 10; destination <= 60; destination++) {
        inject_rrep(at(bed, 1 + destination * 0.001), destination < 60 ? 2 : 3,
                    (Rrep){false, 1, destination, 5, 0, 6000});
    }
    net_switch_off(at(bed, 2)->net, 2);
    for (int tick = 0; tick < 51 * 12; tick++) { /* the sources pay no heed to RERRs */
        inject_data(at(bed, 2 + tick * 0.005), 1, 100 + tick % 51, 10 + tick % 51);
    }
    at(bed, 6);
    size_t most = 0;
    for (int start_ms = 2000; start_ms < 5000; start_ms += 10) {
        const size_t count = count_frames(bed, start_ms / 1e3, start_ms / 1e3 + 0.999, "RERR");
        most = MAX(most, count);
    }
    ck_assert_uint_eq(most, 10);
    ck_assert_uint_eq(count_frames(bed, 2, 6, "0>2 DATA"), 1);
    ck_assert_uint_eq(count_frames(bed, 2, 6, "0>3 DATA dst=60"), 12);
}

TEST(hellos_cause_no_false_breaks_on_a_still_chain)
{
    Testbed *bed = testbed_at(CHAIN, "", "routing.hello=on aodv.jitter=10ms");
    run_flow(bed, 0, 3, 1, 61);
    ck_assert(testbed_result(bed, "routing.rerr") == 0);
    ck_assert(testbed_result(bed, "routing.discoveries") == 1);
    ck_assert_double_eq_tol(testbed_result(bed, "routing.hello"), 4 * 60, 6);
}

TEST(old_entries_are_reclaimed)
{
    Testbed *bed = testbed_with_puppets("");
    for (NodeId originator = 10; originator < 2000; originator++) {
        inject_rreq(at(bed, originator), 1, 1,
                    (Rreq){.id = 1, .destination = 9, .originator = originator});
    }
    const Aodv *aodv = bed->aodv.context;
    ck_assert_uint_le(aodv->routes.in_use, 32); /* each is due for deletion after 21 s */
}

/* The loop that the wait of section 6.13 prevents. Routes lead 2 - 0 - 1 - 3, until node 1 reboots
 * within range of node 2, asks for node 3, and is offered the route that leads through itself. */
TEST_ROUNDS(the_loop_check_catches_a_reboot_without_the_wait, 2)
{
    const bool waits = round == 1;
    Testbed *bed =
        testbed_at("200,0 400,0 0,0 600,0", "$ns_ at 2 \"$node_(2) setdest 200 9 999\"\n",
                   waits ? "" : "aodv.reboot_wait=0");
    send_data(at(bed, 1), 2, 3);
    net_switch_off(at(bed, 3)->net, 3);
    net_switch_off(bed->net, 1);
    net_switch_on(bed->net, 1);
    send_data(bed, 1, 3);
    ck_assert(events_run(&bed->sim->events, 60 * SECOND, UINT64_MAX) == waits);
    if (!waits) {
        assert_contains(bed->sim->failure.message, "check failed at 3.00");
        assert_contains(bed->sim->failure.message,
                        "node 1: routing loop toward node 3: 1 -> 2 -> 0 -> 1");
    }
}

/* Fast nodes, loss and crashes, under each option in turn. */
TEST_ROUNDS(no_loop_forms_and_every_packet_is_accounted_for, 24)
{
    static const char *const options[] = {
        "",
        "routing.hello=on",
        "routing.local_repair=on",
        "aodv.gratuitous_rrep=on aodv.rrep_ack=on",
        "aodv.destination_only=on routing.local_repair=on",
        "routing.hello=on routing.local_repair=on aodv.gratuitous_rrep=on",
    };
    Testbed *bed = testbed_start(
        memory_format(test_memory(),
                      "run.seed=%d nodes.count=20 area.width=800 area.height=800 aodv.jitter=10ms "
                      "mobility.speed_max=%d %s %s",
                      round, round % 5 == 0 ? 2 : 40,
                      round % 4 == 3 ? "" : "mac.model=dcf radio.loss=0.1",
                      options[round % COUNT_OF(options)]),
        0);
    Random random = sim_random(bed->sim, 0, "test");
    for (int tick = 0; tick < 1500; tick++) {
        const NodeId node = random_below(&random, 20);
        const NodeId destination = random_below(&random, tick % 2 == 0 ? 3 : 20);
        at(bed, tick * 0.1);
        if (!net_is_on(bed->net, node)) {
            net_switch_on(bed->net, node);
        } else if (random_below(&random, 60) == 0) {
            net_switch_off(bed->net, node);
        } else {
            send_data(bed, node, destination);
        }
    }
    at(bed, 300);
    ck_assert(ledger_balances(&bed->ledger));
    ck_assert_uint_eq(bed->ledger.in_flight + bed->ledger.dropped[DROP_NONE], 0);
    ck_assert_uint_eq(bed->ledger.dropped[DROP_TTL], 0);
    ck_assert_uint_eq(packet_pool_in_use(&bed->sim->packets), 0);
    ck_assert_uint_gt(bed->ledger.delivered, bed->ledger.sent / 3);
}
