#include "net/flow_plan.h"
#include "tests/support/scenario.h"

#define IDEAL "mac.model=ideal routing.protocol=oracle mac.rate=1Mbps "

/* Four nodes, 200 m apart. */
static Scenario *chain_with(const char *flows, const char *assignments)
{
    return test_scenario(
        "flows", memory_format(test_memory(), "%s traffic.flows=%s run.duration=20 %s",
                               test_chain(4, 200), test_file("a.flows", flows), assignments));
}

static Results *run_chain(const char *flows, const char *assignments)
{
    return test_finish(test_simulation(chain_with(flows, assignments)));
}

static void note_airtime(void *context, const Frame *frame)
{
    *(TimeNs *)context = frame->airtime;
}

TEST_ROUNDS(any_payload_gives_the_delay_of_three_airtimes, 7)
{
    static const int payloads[] = {0, 1, 4, 11, 12, 1000, 2268};
    const char *flows = memory_format(test_memory(), "0 3 1 11 %d 4\n", payloads[round]);
    Simulation *simulation = test_simulation(chain_with(flows, IDEAL));
    TimeNs airtime = 0;
    Error error;
    ck_assert(
        simulation_observe_frames(simulation, (FrameObserver){&airtime, note_airtime}, &error));
    const Results *results = test_finish(simulation);
    ck_assert_double_eq(results_number(results, "flows.sent"), 40); /* none at stop_s itself */
    ck_assert_double_eq(results_number(results, "flows.pdr"), 1);
    ck_assert_double_eq(results_number(results, "flows.hops_mean"), 3);
    ck_assert_double_eq_tol(results_number(results, "flows.delay_s.mean"),
                            3 * time_to_seconds(airtime), 3e-6);
    ck_assert_double_eq_tol(results_number(results, "flows.goodput_kbps"),
                            40 * payloads[round] * 8e-3 / 20, 1e-9);
    ck_assert_double_eq(results_number(results, "traffic.flow.bytes"),
                        3 * 40 * (payloads[round] + 64));
}

TEST(goodput_goes_by_arrival_and_the_rest_by_sending)
{
    /* Packets leave at 9.999, 10.999, ... 19.999 s and take 25 ms. */
    const Results *results = run_chain("0 3 9.999 30 1000 1\n", IDEAL "run.warmup=10");
    ck_assert_double_eq(results_number(results, "flows.sent"), 10);
    ck_assert_double_eq(results_number(results, "flows.delivered"), 9);
    ck_assert_double_eq(results_number(results, "flows.in_flight"), 1);
    ck_assert_double_eq_tol(results_number(results, "flows.goodput_kbps"), 10 * 8.0 / 10, 1e-9);
}

TEST(a_broadcast_counts_once_however_many_hear_it)
{
    const Results *results = run_chain("1 -1 0 10 100 5\n", "");
    ck_assert_double_eq(results_number(results, "flows.delivered"), 50);
    ck_assert_double_eq(results_number(results, "frames.total"), 50);
    results = run_chain("1 -1 0 10 100 5\n", "radio.range=100");
    ck_assert_double_eq(results_number(results, "flows.dropped.unheard"), 50);
    ck_assert(json_is_null(results_find(results->root, "flows.delay_s.mean")));
    assert_contains(test_warnings(results), "only 0 of 50");
}

TEST_ROUNDS(the_books_balance_under_loss_movement_and_crashes, 6)
{
    const char *keys = memory_format(test_memory(),
                                     "run.seed=%d run.duration=20 run.warmup=20%% nodes.count=25 "
                                     "radio.loss=0.25 mobility.pause=0 traffic.rate=40 "
                                     "faults.uptime=15 faults.downtime=1",
                                     round);
    const Results *results = test_finish(test_simulation(test_scenario("flows", keys)));
    double explained =
        results_number(results, "flows.delivered") + results_number(results, "flows.in_flight");
    for (DropCause cause = DROP_NONE + 1; cause < DROP_CAUSE_COUNT; cause++) {
        explained += results_number(
            results, memory_format(test_memory(), "flows.dropped.%s", drop_cause_name(cause)));
    }
    ck_assert_double_eq(results_number(results, "flows.sent"), 5 * 40 * 16);
    ck_assert_double_eq(explained, 5 * 40 * 16);
}

static void lose_without_cause(void *net, NodeId node, NodeId previous_hop, Packet *packet)
{
    (void)node, (void)previous_hop;
    packet_free(&((Net *)net)->sim->packets, packet);
}

TEST(check_halts_when_a_packet_vanishes)
{
    Simulation *simulation = test_simulation(chain_with("0 3 2 9 10 1\n", IDEAL));
    Net *net = simulation_net(simulation);
    net_set_router(net, (Router){.context = net, .route = lose_without_cause});
    Error error;
    ck_assert_ptr_null(simulation_finish(simulation, &error));
    assert_contains(error.message, "check failed at 2.000000000 s: the flows' books");
}

static const char *const spellings[] = {
    "0 3 0.5 10.5 100 2.5\n",
    "\xef\xbb\xbf# flows\r\n\r\n  0\t3\t0.5\t10.5\t100\t2.5  # the only one\r\n",
    "My flows, second try\nSRC,DST,Start,Stop,Payload,Packets\n0, 3, 0.5, 10.5, 100, 2.5,,\n,,,\n",
    "src;dst;start_s;stop_s;payload_bytes;packets_per_s\n\"0\";\"3\";0,5;10,5;100;2,5\n",
    "0 3 0,5 10,5 100 2,5",
    "rate dst src start stop payload\n2.5 3 0 0.5 10.5 100\n",
    "Src,Dst,Start S,Stop S,Payload Bytes,Packets Per S\n0,3,0.5,10.5,100,2.5\n",
    "0 3 500ms 1.05e1 100B 2.5\n",
};

TEST_ROUNDS(files_as_people_save_them_give_the_same_flow, COUNT_OF(spellings))
{
    const Results *results = run_chain(spellings[round], IDEAL);
    ck_assert_double_eq(results_number(results, "flows.delivered"), 25);
    ck_assert_double_eq_tol(results_number(results, "flows.goodput_kbps"), 1, 1e-9);
}

static const char *const faulty[][2] = {
    {"0 3 0 9 100 1\n0 4 0 9 100 1\n", "a.flows:2: there is no node '4'"},
    {"0 3 0 9 100\n0 3 0 9 100 1\n", "a.flows:1: 5 fields where 6 are needed"},
    {"0 3 0 9 100\nsrc dst start stop payload packets\n0 3 0 9 100 1\n",
     "a.flows:1: this looks like a row"},
    {"0 3 0 9 100 1 7\n", "a.flows:1: 7 fields"},
    {"2 2 0 9 100 1\n", "to itself"},
    {"0 3 9 9 100 1\n", "stops before"},
    {"0 3 0 9 100 0\n", "packets_per_s = 0: it is out of range"},
    {"0 3 0 9 100 nan\n", "packets_per_s = nan"},
    {"0 3 -1 9 100 1\n", "start_s = -1: it is out of range"},
    {"0 3 0 9 2269 1\n", "payload_bytes = 2269: it is out of range"},
    {"0 3 0 9 1.5 1\n", "whole number"},
    {"0 3 0 9 1,000 1\n", "decimals or thousands"},
    {"# nothing\n", "has no rows"},
};

TEST_ROUNDS(a_faulty_line_is_refused_with_its_place, COUNT_OF(faulty))
{
    assert_contains(test_refusal(chain_with(faulty[round][0], "")), faulty[round][1]);
}

TEST(an_endless_load_is_refused)
{
    assert_contains(test_refusal(chain_with("0 3 0 1e8 1 1e5\n", "run.duration=1e7")),
                    "1e+12 packets");
}

TEST_ROUNDS(random_flows_stay_within_reach, 3)
{
    Settings *settings = test_settings();
    mobility_declare_keys(settings);
    settings_declare(settings, flow_plan_keys);
    test_set(settings, memory_format(test_memory(),
                                     "run.seed=%d nodes.count=2000 area.width=9km area.height=9km "
                                     "traffic.flows=random traffic.reach=300",
                                     round));
    Sim *sim = test_sim(settings);
    Error error;
    const Mobility *mobility = mobility_create(sim, settings, &error);
    FlowPlan plan = {0};
    ck_assert(flow_plan_make(sim, settings, mobility, &plan, &error));
    ck_assert_uint_eq(plan.count, 400);
    double sum_m = 0;
    for (size_t i = 0; i < plan.count; i++) {
        const double apart_m =
            point_distance(mobility_position(mobility, plan.at[i].source, 0),
                           mobility_position(mobility, plan.at[i].destination, 0));
        assert_in_loop(apart_m > 0 && apart_m <= 300);
        sum_m += apart_m;
    }
    /* Uniform in a disc: mean 2r/3 and deviation r/sqrt(18), here to four standard errors. */
    ck_assert_double_eq_tol(sum_m / 400, 200, 4 * 300 / sqrt(18 * 400));
}
