/* Ranges, capture, shadowing and loss. */
#include "tests/mac/air.h"

#define T0 SECOND
#define BYTES AIR_PACKET_BYTES

static const struct {
    const char *keys;
    double distance_m;
    bool decodes, senses;
} probes[] = {
    {"", 0, true, true},
    {"", 250, true, true},
    {"", 250.001, false, true},
    {"", 550, false, true},
    {"", 550.001, false, false},
    {"radio.range=100", 101, false, true},
    {"radio.range=100", 221, false, false},
    {"radio.range=1000", 999, true, true},
    {"radio.model=disk", 249, true, true},
    {"radio.model=disk", 251, false, false},
    {"radio.model=disk radio.sense_range=550", 549, false, true},
    {"radio.interference_range=1000", 551, false, false},
    {"radio.model=shadowing radio.shadowing_sigma=0", 249, true, true},
    {"radio.model=shadowing radio.shadowing_sigma=0", 549, false, true},
};

TEST_ROUNDS(a_frame_is_decoded_and_sensed_up_to_the_ranges, COUNT_OF(probes))
{
    Air *air = AIR_LINE(probes[round].keys, 0, probes[round].distance_m);
    air_send_at(air, T0, 0, NODE_BROADCAST, BYTES);
    air_send_at(air, T0 + MS, 1, NODE_BROADCAST, BYTES);
    air_run(air, 2 * T0);
    ck_assert_uint_eq(air_count_at(&air->received, 1), probes[round].decodes);
    ck_assert_int_eq(air->frames.at[1].start > end_of(air->frames.at[0]), probes[round].senses);
}

/* Node 0 listens at the origin to node 1. The others send too, without sensing each other or node
 * 1 unless they start in its slot. Beyond 86 m, 10 dB is a factor of 1.778 in distance; nearer in,
 * of 3.162. */
static const struct {
    const char *keys;
    Point senders[3]; /* one at the origin stays silent */
    TimeNs delay_us;  /* of the others after node 1 */
    bool is_decoded;
} overlaps[] = {
    {"", {{-240, 0}, {428, 0}}, 1000, true},
    {"", {{-240, 0}, {426, 0}}, 1000, false},
    {"", {{-240, 0}, {428, 0}}, -1000, true},
    {"", {{-240, 0}, {426, 0}}, -1000, false},
    {"radio.capture=9dB", {{-240, 0}, {426, 0}}, 1000, true},
    {"", {{-10, 0}, {32, 0}}, 5, true},
    {"", {{-10, 0}, {31, 0}}, 5, false},
    {"", {{-10, 0}, {32, 0}}, -5, true},
    /* Each of two alone would be harmless; their sum is, from 2^(1/4) times as far. */
    {"", {{-240, 0}, {300, 405}, {300, -405}}, 1000, false},
    {"", {{-240, 0}, {300, 415}, {300, -415}}, 1000, true},
    /* A receiver stays with the weaker frame that it has locked on to. */
    {"radio.sense_range=250", {{-30, 0}, {240, 0}}, -1000, false},
    {"radio.sense_range=250", {{-30, 0}, {240, 0}}, 1000, true},
    {"radio.model=disk", {{-30, 0}, {240, 0}}, 1000, false},
    {"radio.model=disk", {{-30, 0}, {251, 0}}, 1000, true},
    {"radio.model=disk radio.sense_range=550", {{-30, 0}, {540, 0}}, 1000, false},
    /* The floor. */
    {"radio.sense_range=250", {{-240, 0}, {300, 0}}, 1000, true},
    {"radio.sense_range=250 radio.interference_range=550", {{-240, 0}, {300, 0}}, 1000, false},
    {"radio.sense_range=250 radio.interference_range=550", {{-240, 0}, {300, 0}}, -1000, false},
    /* One frame ends at the instant at which the other begins. */
    {"radio.model=disk", {{-240, 0}, {240, 0}}, 8704, true},
    {"radio.model=disk", {{-240, 0}, {240, 0}}, -8704, true},
    {"radio.model=disk", {{-240, 0}, {240, 0}}, 8703, false},
};

TEST_ROUNDS(a_frame_survives_only_well_above_the_sum_of_the_others, COUNT_OF(overlaps))
{
    Point places[4] = {{0, 0}};
    memcpy(places + 1, overlaps[round].senders, sizeof overlaps[round].senders);
    const NodeId count = places[3].x != 0 ? 4 : 3;
    const TimeNs delay = overlaps[round].delay_us * US;
    Air *air = air_at(overlaps[round].keys, places, count);
    if (delay > 0) {
        air_send_at(air, T0, 1, NODE_BROADCAST, BYTES);
    }
    for (NodeId node = 2; node < count; node++) {
        air_send_at(air, T0 + delay, node, NODE_BROADCAST, BYTES);
    }
    if (delay < 0) {
        air_send_at(air, T0, 1, NODE_BROADCAST, BYTES);
    }
    air_run(air, 2 * T0);
    ck_assert_int_eq(air_frame(air, 2, 0).start - air_frame(air, 1, 0).start, delay);
    bool is_decoded = false;
    for (size_t i = 0; i < air->received.count; i++) {
        is_decoded |= air->received.at[i].node == 0 && air->received.at[i].from == 1;
    }
    ck_assert_int_eq(is_decoded, overlaps[round].is_decoded);
}

TEST_ROUNDS(a_node_decodes_nothing_that_overlaps_a_frame_of_its_own, 2)
{
    Air *air = AIR_LINE("", 0, 1);
    air_send_at(air, T0, round, NODE_BROADCAST, round ? 8 : BYTES);
    air_send_at(air, T0 + 5 * US, 1 - round, NODE_BROADCAST, round ? BYTES : 8);
    air_run(air, 2 * T0);
    ck_assert_uint_eq(air->frames.count, 2);
    ck_assert_uint_eq(air->received.count, 0);
}

static void assert_share_heard(const Air *air, NodeId node, double chance)
{
    const double frames = (double)air->finished.count;
    ck_assert_double_eq_tol((double)air_count_at(&air->received, node) / frames, chance,
                            4 * sqrt(chance * (1 - chance) / frames) + 1e-9);
}

TEST(shadowing_follows_the_normal_distribution_up_to_three_sigma)
{
    static const double places[] = {0, 62, 150, 250, 400, 700, 1000};
    Air *air = air_line("radio.model=shadowing radio.shadowing_exponent=3 radio.shadowing_sigma=6",
                        places, COUNT_OF(places));
    air_saturate(air, 0, NODE_BROADCAST);
    air_run(air, 100 * SECOND);
    for (NodeId node = 1; node < COUNT_OF(places); node++) {
        const double sigmas = 30 * log10(places[node] / 250) / 6;
        assert_share_heard(air, node, fabs(sigmas) > 3 ? sigmas < 0 : erfc(sigmas / sqrt(2)) / 2);
    }
}

/* An attempt needs its data and its ACK to arrive, each by a draw of its own. */
TEST(shadowed_link_breaks_as_often_as_seven_attempts_fail)
{
    Air *air = AIR_LINE("radio.model=shadowing", 0, 275);
    air_saturate(air, 0, 1);
    air_run(air, 200 * SECOND);
    const double heard = erfc(40 * log10(275.0 / 250) / 4 / sqrt(2)) / 2;
    const double chance = pow(1 - heard * heard, 7);
    const double packets = (double)air->finished.count;
    double broken = 0;
    for (size_t i = 0; i < air->finished.count; i++) {
        broken += air->finished.at[i].cause == DROP_RETRY_LIMIT;
    }
    ck_assert_double_eq_tol(broken / packets, chance, 4 * sqrt(chance * (1 - chance) / packets));
}

static const struct {
    const char *keys;
    double distance_m;
    const char *warning;
} busy_links[] = {
    {"radio.model=shadowing", 275, "failed on links longer than radio.range"},
    {"radio.model=shadowing", 100, "the channel is saturated"},
    {"radio.model=shadowing radio.shadowing_sigma=0", 275, "the channel is saturated"},
    {"radio.model=tworay", 275, "the channel is saturated"},
};

TEST_ROUNDS(busy_channel_is_blamed_on_shadowing_only_if_long_links_fail, COUNT_OF(busy_links))
{
    const char *keys =
        memory_format(test_memory(), "%s mac.short_retry_limit=2", busy_links[round].keys);
    Air *air = AIR_LINE(keys, 0, busy_links[round].distance_m);
    air_saturate(air, 0, 1);
    air_run(air, 5 * SECOND);
    const size_t before = air->sim->warnings.count;
    ck_assert(air_result(air, "channel.busy_share_max") > 0.8);
    ck_assert_uint_eq(air->sim->warnings.count, before + 1);
    assert_contains(air->sim->warnings.at[before], busy_links[round].warning);
}

TEST(random_loss_strikes_each_receiver_apart)
{
    Air *air = AIR_LINE("radio.loss=0.1", 0, 10, 20);
    air_saturate(air, 0, NODE_BROADCAST);
    air_run(air, 100 * SECOND);
    assert_share_heard(air, 1, 0.9);
    assert_share_heard(air, 2, 0.9);
    double both = 0;
    for (size_t i = 1; i < air->received.count; i++) {
        both += air->received.at[i].packet == air->received.at[i - 1].packet;
    }
    ck_assert_double_eq_tol(both / (double)air->finished.count, 0.81, 0.015);
}

TEST(random_loss_strikes_acks_too)
{
    Air *air = AIR_LINE("radio.loss=10%", 0, 10);
    air_saturate(air, 0, 1);
    air_run(air, 100 * SECOND);
    ck_assert_double_eq_tol(air_result(air, "frames.unicast") / (double)air->finished.count,
                            1 / 0.81, 0.016);
}

TEST_ROUNDS(signals_cross_the_edges_of_a_wrapped_area_only_if_asked, 4)
{
    Air *air = air_without_link(memory_format(
        test_memory(), "nodes.count=1 area.width=5000 area.wrap=on radio.wrap=%d mac.model=%s",
        round % 2, round < 2 ? "dcf" : "ideal"));
    const NodeId left = mobility_add_fixed(air->mobility, (Point){50, 950}, "left");
    const NodeId right = mobility_add_fixed(air->mobility, (Point){4950, 50}, "right");
    ck_assert(air_add_link(air, &(Error){0}));
    air_send_at(air, T0, left, right, BYTES);
    air_run(air, 2 * T0);
    ck_assert_uint_eq(air_count_at(&air->received, right), round % 2);
}
