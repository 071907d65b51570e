/* Timelines of the DCF. At the default rates a slot is 20 us, SIFS 10, DIFS 50 and EIFS 364; data
 * takes 4448 us (8704 as a broadcast), an RTS 352, and a CTS or an ACK 304. */
#include "tests/mac/air.h"

#define T0 SECOND
#define BYTES AIR_PACKET_BYTES

static const char *seeded(int round, const char *assignments)
{
    return memory_format(test_memory(), "%s run.seed=%d", assignments, round);
}

/* Asserts that `start` is a whole number of slots, within the window, after `from`. */
static TimeNs backoff_slots(TimeNs from, TimeNs start, TimeNs window)
{
    ck_assert_int_ge(start, from);
    ck_assert_int_eq((start - from) % (20 * US), 0);
    ck_assert_int_le((start - from) / (20 * US), window);
    return (start - from) / (20 * US);
}

static void assert_frame(Frame frame, FrameType type, TimeNs start_us, TimeNs airtime_us,
                         uint16_t nav_us)
{
    ck_assert_int_eq(frame.type, type);
    ck_assert_int_eq(frame.start, T0 + start_us * US);
    ck_assert_int_eq(frame.airtime, airtime_us * US);
    ck_assert_int_eq(frame.nav_us, nav_us);
}

TEST(on_an_idle_medium_data_goes_after_difs_and_its_ack_after_sifs)
{
    Air *air = AIR_LINE("", 0, 200);
    air_send_at(air, T0, 0, 1, BYTES);
    air_run(air, 2 * T0);
    ck_assert_uint_eq(air->frames.count, 2);
    assert_frame(air->frames.at[0], FRAME_DATA, 50, 4448, 314);
    assert_frame(air->frames.at[1], FRAME_ACK, 4508, 304, 0);
    ck_assert_int_eq(air->received.at[0].time, T0 + 4498 * US);
    ck_assert_int_eq(air->finished.at[0].time, T0 + 4812 * US);
    ck_assert_int_eq(air->finished.at[0].cause, DROP_NONE);
    ck_assert_int_eq(link_service_time(air->link, 0, BYTES, false), (4812 + 31 * 20) * US);
}

TEST(an_rts_exchange_announces_what_is_left_of_it)
{
    Air *air = AIR_LINE("mac.rts_threshold=0", 0, 200);
    air_send_at(air, T0, 0, 1, BYTES);
    air_run(air, 2 * T0);
    ck_assert_uint_eq(air->frames.count, 4);
    assert_frame(air->frames.at[0], FRAME_RTS, 50, 352, 5086);
    assert_frame(air->frames.at[1], FRAME_CTS, 412, 304, 4772);
    assert_frame(air->frames.at[2], FRAME_DATA, 726, 4448, 314);
    assert_frame(air->frames.at[3], FRAME_ACK, 5184, 304, 0);
    ck_assert_int_eq(link_service_time(air->link, 0, BYTES, false), (5488 + 31 * 20) * US);
}

TEST(only_unicast_frames_above_the_threshold_follow_an_rts)
{
    Air *air = AIR_LINE("mac.rts_threshold=1064", 0, 200);
    air_send_at(air, T0, 0, 1, BYTES);
    air_send_at(air, 2 * T0, 0, NODE_BROADCAST, BYTES + 1);
    air_send_at(air, 3 * T0, 0, 1, BYTES + 1);
    ck_assert_uint_eq(air_count_frames(air, 0, FRAME_RTS), 0);
    air_run(air, 4 * T0);
    ck_assert_uint_eq(air_count_frames(air, 0, FRAME_RTS), 1);
}

TEST(a_broadcast_goes_once_at_the_basic_rate)
{
    Air *air = AIR_LINE("", 0, 100, 200, 300);
    air_send_at(air, T0, 0, NODE_BROADCAST, BYTES);
    air_run(air, 2 * T0);
    ck_assert_uint_eq(air->frames.count, 1);
    assert_frame(air->frames.at[0], FRAME_DATA, 50, 8704, 0);
    ck_assert_uint_eq(air->received.count, 2);
    ck_assert_int_eq(link_service_time(air->link, 0, BYTES, true), (8754 + 31 * 20) * US);
}

TEST_ROUNDS(a_relay_forwards_difs_after_its_own_ack, 2)
{
    Air *air = AIR_LINE(round ? "mac.rts_threshold=0" : "", 0, 200, 400, 600, 800, 1000);
    air->chain_end = 5;
    air_send_at(air, T0, 0, 1, BYTES);
    air_run(air, 2 * T0);
    ck_assert_uint_eq(air->received.count, 5);
    ck_assert_int_eq(air->received.at[4].time, T0 + (4498 + 4 * 4812 + round * 5 * 676) * US);
}

TEST(a_backoff_follows_every_packet_even_if_none_waits)
{
    Air *air = AIR_LINE("", 0, 200);
    bool is_drawn[32] = {false};
    for (size_t i = 0; i < 200; i++) {
        const TimeNs time = T0 + (TimeNs)i * 20 * MS;
        air_send_at(air, time, 0, 1, BYTES);
        air_send_at(air, time + 4813 * US, 0, 1, BYTES);
        air_run(air, time + 15 * MS);
        is_drawn[backoff_slots(time + 4862 * US, air->frames.at[4 * i + 2].start, 31)] = true;
    }
    ck_assert(is_drawn[0] && is_drawn[31]);
}

/* Node 1 sends while node 0's broadcast is on the air, or just before it. */
TEST_ROUNDS(a_signal_that_is_sensed_but_not_decoded_makes_a_node_defer, 2)
{
    Air *air = AIR_LINE("", 0, 549);
    TimeNs slots = 0;
    for (size_t i = 0; i < 50; i++) {
        const TimeNs time = T0 + (TimeNs)i * 30 * MS;
        air_send_at(air, time, 0, NODE_BROADCAST, BYTES);
        air_send_at(air, time + (round ? 30 : 1000) * US, 1, NODE_BROADCAST, BYTES);
        air_run(air, time + 25 * MS);
        slots += backoff_slots(time + 8804 * US, air_frame(air, 1, i).start, 31);
    }
    ck_assert_uint_eq(air->received.count, 0);
    ck_assert_double_eq_tol(slots / 50.0, 15.5, 4); /* three standard errors */
}

TEST_ROUNDS(a_frozen_backoff_resumes_where_it_stopped, 5)
{
    TimeNs starts[2];
    for (int is_interrupted = 0; is_interrupted < 2; is_interrupted++) {
        Air *air = AIR_LINE(seeded(round, "radio.model=disk"), 0, 200, 400);
        air_send_at(air, T0, 0, NODE_BROADCAST, BYTES);
        air_send_at(air, T0 + MS, 1, NODE_BROADCAST, BYTES);
        if (is_interrupted) {
            air_send_at(air, T0 + (8754 + 40) * US, 2, NODE_BROADCAST, BYTES); /* two slots in */
        }
        air_run(air, 2 * T0);
        starts[is_interrupted] = air_frame(air, 1, 0).start;
    }
    const bool went_first = backoff_slots(T0 + 8804 * US, starts[0], 31) <= 2;
    ck_assert_int_eq(starts[1] - starts[0], went_first ? 0 : (8704 + 50) * US);
}

TEST_ROUNDS(stations_that_start_less_than_a_slot_apart_collide, 4)
{
    static const TimeNs gaps[] = {0, 7 * US, 20 * US - 1, 20 * US};
    Air *air = AIR_LINE("", 0, 100, 200);
    air_send_at(air, T0, 0, NODE_BROADCAST, BYTES);
    air_send_at(air, T0 + gaps[round], 2, NODE_BROADCAST, BYTES);
    air_run(air, 2 * T0);
    ck_assert_uint_eq(air_count_at(&air->received, 1), round < 3 ? 0 : 2);
    ck_assert_uint_eq(air->received.count, round < 3 ? 0 : 4);
    ck_assert_double_eq(air_result(air, "channel.collisions"), round < 3 ? 4 : 0);
}

TEST_ROUNDS(eifs_follows_a_damaged_frame_until_a_good_one_is_decoded, 2)
{
    Air *air = AIR_LINE("mac.rate=11Mbps mac.basic_rate=11Mbps radio.model=disk", 0, 200, 400);
    air_lose(air, 1, FRAME_DATA, 1);
    air_send_at(air, T0, 0, NODE_BROADCAST, BYTES); /* from 50 to 1016 us */
    if (round == 1) {
        air_send_at(air, T0 + 970 * US, 2, NODE_BROADCAST, 8); /* from 1020 to 1244 */
    }
    air_send_at(air, T0 + (round ? 1245 : 1017) * US, 1, NODE_BROADCAST, BYTES);
    air_run(air, 2 * T0);
    ck_assert_int_eq(air_frame(air, 1, 0).start, T0 + (round ? 1245 + 50 : 1016 + 364) * US);
}

TEST_ROUNDS(the_nav_protects_frames_that_a_node_cannot_sense, 2)
{
    /* Node 2 hears only the CTS and the ACK, or (without RTS) only the data. */
    Air *air = round ? AIR_LINE("radio.model=disk mac.rts_threshold=0", 0, 200, 400)
                     : AIR_LINE("radio.model=disk", 0, 200, -200);
    air_send_at(air, T0, 0, 1, BYTES);
    air_send_at(air, T0 + 4500 * US, 2, NODE_BROADCAST, BYTES);
    air_run(air, 2 * T0);
    backoff_slots(T0 + ((round ? 5488 : 4812) + 50) * US, air_frame(air, 2, 0).start, 31);
}

TEST_ROUNDS(the_nav_of_an_rts_lapses_unless_data_follows, 2)
{
    Air *air = AIR_LINE("radio.model=disk mac.rts_threshold=0 mac.short_retry_limit=1", 0,
                        round ? 200 : 300, -200);
    air_send_at(air, T0, 0, 1, BYTES);
    air_send_at(air, T0 + 100 * US, 2, NODE_BROADCAST, BYTES);
    air_lose(air, 2, FRAME_DATA, 1); /* so that the RTS alone sets the NAV */
    air_run(air, 2 * T0);
    const TimeNs nav_end_us = round ? 5488 : 402 + 2 * 10 + 304 + 192 + 2 * 20;
    backoff_slots(T0 + (nav_end_us + 50) * US, air_frame(air, 2, 0).start, 31);
}

TEST(a_nav_that_has_lapsed_is_not_revived_by_a_later_exchange)
{
    Air *air = AIR_LINE("mac.rts_threshold=500 mac.short_retry_limit=1", 0, 5000, 50, 100, 150);
    air_send_at(air, T0, 0, 1, BYTES);
    air_send_at(air, T0 + MS, 2, 3, 28); /* the data from 1050 to 1498 us, the ACK until 1812 */
    air_send_at(air, T0 + 1900 * US, 4, NODE_BROADCAST, BYTES);
    air_run(air, 2 * T0);
    ck_assert_int_eq(air_frame(air, 4, 0).start, T0 + 1950 * US);
}

TEST(a_node_whose_nav_is_set_sends_no_cts)
{
    Air *air = AIR_LINE("radio.model=disk mac.rts_threshold=0", 0, 200, 400, 600);
    air_send_at(air, T0, 0, 1, BYTES);
    air_send_at(air, T0 + MS, 3, 2, BYTES);
    air_run(air, 2 * T0);
    ck_assert_int_lt(air_frame(air, 3, 0).start, T0 + 2 * MS);
    ck_assert_int_gt(air_frame(air, 2, 0).start, T0 + 5488 * US);
    ck_assert_uint_eq(air_count_frames(air, 0, FRAME_DATA), 1);
}

TEST(the_window_doubles_after_each_timeout_until_the_retry_limit)
{
    static const TimeNs windows[] = {63, 127, 255, 511, 1023, 1023};
    TimeNs longest[6] = {0};
    Air *air = AIR_LINE("", 0, 251);
    for (size_t packet = 0; packet < 40; packet++) {
        air_send_at(air, sim_now(air->sim), 0, 1, BYTES);
        air_run(air, sim_now(air->sim) + SECOND);
        ck_assert_uint_eq(air->frames.count, 7 * (packet + 1));
        const Frame *tries = &air->frames.at[7 * packet];
        for (size_t i = 0; i < 6; i++) {
            const TimeNs slots =
                backoff_slots(end_of(tries[i]) + 222 * US, tries[i + 1].start, windows[i]);
            longest[i] = MAX(longest[i], slots);
            assert_in_loop(tries[i].is_retry == (i > 0) && tries[i].sequence == packet);
        }
        ck_assert_int_eq(air->finished.at[packet].time, end_of(tries[6]) + 222 * US);
        ck_assert_int_eq(air->finished.at[packet].cause, DROP_RETRY_LIMIT);
    }
    for (size_t i = 0; i < 6; i++) {
        ck_assert_int_gt(longest[i], windows[i] * 3 / 4);
    }
    ck_assert_double_eq(air_result(air, "channel.retries"), 6 * 40);
}

TEST_ROUNDS(a_node_that_acks_others_still_stops_at_its_own_retry_limit, 2)
{
    Air *air = AIR_LINE(round ? "mac.rts_threshold=0" : "", 0, 100, 5000);
    air_saturate(air, 1, 0);
    air_send_at(air, T0, 0, 2, BYTES);
    air_run(air, 5 * T0);
    ck_assert_uint_eq(air_count_frames(air, 0, round ? FRAME_RTS : FRAME_DATA), 7);
    ck_assert_uint_eq(air_count_at(&air->finished, 0), 1);
    ck_assert_uint_gt(air_count_frames(air, 0, FRAME_ACK), 500);
}

TEST(data_that_follows_an_rts_has_the_long_limit)
{
    Air *air = AIR_LINE("mac.rts_threshold=0", 0, 100);
    air_lose(air, 1, FRAME_DATA, 100);
    air_send_at(air, T0, 0, 1, BYTES);
    air_run(air, 2 * T0);
    ck_assert_uint_eq(air_count_frames(air, 0, FRAME_DATA), 4);
    ck_assert_uint_eq(air_count_frames(air, 0, FRAME_RTS), 4);
    ck_assert_int_eq(air->finished.at[0].cause, DROP_RETRY_LIMIT);
}

TEST(data_whose_rts_was_repeated_is_not_itself_a_retry)
{
    Air *air = AIR_LINE("mac.rts_threshold=0", 0, 100);
    air_lose(air, 0, FRAME_CTS, 2);
    air_send_at(air, T0, 0, 1, BYTES);
    air_run(air, 2 * T0);
    ck_assert_int_eq(air_frame(air, 0, 3).type, FRAME_DATA);
    ck_assert(!air_frame(air, 0, 3).is_retry);
}

TEST_ROUNDS(a_duplicate_is_acknowledged_but_not_delivered_unless_the_node_rebooted, 2)
{
    Air *air = AIR_LINE("", 0, 100, 200);
    link_enable_overhearing(air->link);
    air_lose(air, 0, FRAME_ACK, 2);
    air_send_at(air, T0, 0, 1, BYTES);
    if (round == 1) {
        air_power_at(air, T0 + 4820 * US, 1, false);
        air_power_at(air, T0 + 4830 * US, 1, true);
    }
    air_run(air, 2 * T0);
    ck_assert_uint_eq(air_count_frames(air, 1, FRAME_ACK), 3);
    ck_assert_uint_eq(air->received.count, 1 + round);
    ck_assert_uint_eq(air_count_at(&air->overheard, 2), 3);
    ck_assert_int_eq(air->finished.at[0].cause, DROP_NONE);
}

TEST(a_node_switched_on_in_mid_frame_defers_to_it_without_decoding_it)
{
    Air *air = AIR_LINE("", 0, 100);
    air_power_at(air, 0, 1, false);
    air_send_at(air, T0, 0, NODE_BROADCAST, BYTES);
    air_power_at(air, T0 + MS, 1, true);
    air_send_at(air, T0 + MS, 1, NODE_BROADCAST, BYTES);
    air_run(air, 2 * T0);
    ck_assert_uint_eq(air_count_at(&air->received, 1), 0);
    backoff_slots(T0 + 8804 * US, air_frame(air, 1, 0).start, 31);
}

/* In DIFS, the RTS, SIFS, the CTS, SIFS, the data, SIFS and the ACK. */
static const TimeNs moments_us[] = {20, 200, 405, 500, 720, 3000, 5180, 5300};

TEST_ROUNDS(either_end_may_go_off_at_any_point_of_an_exchange, 2 * COUNT_OF(moments_us))
{
    const NodeId node = round % 2;
    const TimeNs moment = T0 + moments_us[round / 2] * US;
    Air *air = AIR_LINE("mac.rts_threshold=0", 0, 100);
    air_send_at(air, T0, 0, 1, BYTES);
    air_power_at(air, moment, node, false);
    air_run(air, 2 * T0);
    ck_assert_uint_eq(air->finished.count, 1);
    ck_assert_int_eq(air->finished.at[0].cause, node == 0 ? DROP_NODE_OFF : DROP_RETRY_LIMIT);
    ck_assert_uint_eq(air->received.count, moment > T0 + 5174 * US);
    for (size_t i = 0; i < air->frames.count; i++) {
        assert_in_loop(air->frames.at[i].transmitter != node || air->frames.at[i].start < moment);
    }

    air_power_at(air, 2 * T0, node, true);
    air_send_at(air, 2 * T0, 0, 1, BYTES);
    air_run(air, 3 * T0);
    ck_assert_int_eq(air->finished.at[1].time, 2 * T0 + 5488 * US);
    ck_assert_int_eq(air->finished.at[1].cause, DROP_NONE);
}
