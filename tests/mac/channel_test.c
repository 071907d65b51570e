/* Busy, moving networks against a slow and plain account of the radio, which takes the frames that
 * were sent and works out for every node, from all positions, what it should have decoded. */
#include "tests/mac/air.h"

enum {
    NODES = 40,
    BURSTS = 60,
};

/* Nodes 0 to 9 reach twice as far as the rest, and 10 to 19 half as far. */
#define UNLIKE                                                                                     \
    "group.far.count=10 group.far.radio.range=500 group.near.count=10 group.near.radio.range=125 "

static const struct Scene {
    const char *keys;
    double sense_m, floor_m;
    bool is_disk;
} scenes[] = {
    {"radio.model=tworay", 550, 550, false},
    {"radio.model=tworay mac.rts_threshold=200", 550, 550, false},
    {"radio.sense_range=300 radio.interference_range=700", 300, 700, false},
    {"radio.sense_range=250 mac.rate=54Mbps mac.rts_threshold=0", 250, 250, false},
    {"radio.model=disk", 250, 250, true},
    {"radio.model=disk radio.sense_range=400 mac.rts_threshold=0", 400, 400, true},
    {"area.wrap=on radio.wrap=on mobility.model=walk", 550, 550, false},
    {UNLIKE "mac.rts_threshold=200", 550, 550, false},
    {UNLIKE "radio.sense_range=300 radio.interference_range=700", 300, 700, false},
    {UNLIKE "radio.model=disk", 250, 250, true},
};

typedef struct Sighting {
    Frame frame;
    Point places[NODES]; /* as it began */
} Sighting;

typedef struct Witness {
    const struct Scene *scene;
    Air *air;
    TimeNs slot, difs;
    ARRAY(Sighting) seen;
    ARRAY(uint64_t) decoders; /* for each frame, a bit for each node */
} Witness;

static void on_frame(void *context, const Frame *frame)
{
    Witness *witness = context;
    Sighting sighting = {.frame = *frame};
    for (NodeId node = 0; node < NODES; node++) {
        sighting.places[node] = mobility_position(witness->air->mobility, node, frame->start);
    }
    ARRAY_PUSH(test_memory(), &witness->seen, sighting);
    ARRAY_PUSH(test_memory(), &witness->decoders, 0);
}

static bool on_intact(void *context, const Frame *frame, NodeId node)
{
    Witness *witness = context;
    size_t i = witness->seen.count - 1;
    while (witness->seen.at[i].frame.transmitter != frame->transmitter) {
        i--;
    }
    witness->decoders.at[i] |= UINT64_C(1) << node;
    return false;
}

static double range_factor(const char *keys, NodeId node)
{
    if (strstr(keys, UNLIKE) == NULL || node >= 20) {
        return 1;
    }
    return node < 10 ? 2 : 0.5;
}

/* From where the signal began to where the node was at a frame's start. */
static double distance_m(const Witness *witness, const Sighting *signal, const Sighting *when,
                         NodeId node)
{
    return point_length(area_offset(&witness->air->mobility->area,
                                    signal->places[signal->frame.transmitter], when->places[node]));
}

/* The distance from which a sender of the usual range would seem as far. */
static double scaled_m(const Witness *witness, const Sighting *signal, NodeId node)
{
    return distance_m(witness, signal, signal, node) /
           range_factor(witness->scene->keys, signal->frame.transmitter);
}

/* Beyond the crossover, twice the range takes sixteen times the power. */
static double power(const Witness *witness, const Sighting *signal, const Sighting *when,
                    NodeId node)
{
    const double distance = MAX(distance_m(witness, signal, when, node), 1);
    return pow(range_factor(witness->scene->keys, signal->frame.transmitter), 4) *
           (distance < 86.2 ? pow(distance * 86.2, -2) : pow(distance, -4));
}

typedef ARRAY(const Sighting *) OnAir;

static bool stands_out(const Witness *witness, const OnAir *on_air, const Sighting *wanted,
                       NodeId node)
{
    const Sighting *newest = on_air->at[on_air->count - 1];
    double sum = 0;
    for (size_t i = 0; i < on_air->count; i++) {
        sum += on_air->at[i] != wanted ? power(witness, on_air->at[i], newest, node) : 0;
    }
    return sum == 0 ||
           (!witness->scene->is_disk && power(witness, wanted, newest, node) > 10 * sum);
}

/* Drops what has ended, and returns whether the node is sending. */
static bool catch_up(OnAir *on_air, const Sighting *next, NodeId node)
{
    bool is_sending = next->frame.transmitter == node;
    size_t kept = 0;
    for (size_t i = 0; i < on_air->count; i++) {
        if (end_of(on_air->at[i]->frame) > next->frame.start) {
            on_air->at[kept++] = on_air->at[i];
            is_sending |= on_air->at[i]->frame.transmitter == node;
        }
    }
    on_air->count = kept;
    return is_sending;
}

static void check_receptions(const Witness *witness, NodeId node)
{
    bool *decodes = NEW_ARRAY(test_memory(), bool, witness->seen.count);
    OnAir on_air = {0};
    const Sighting *locked = NULL;
    for (size_t i = 0; i < witness->seen.count; i++) {
        const Sighting *next = &witness->seen.at[i];
        const double distance = scaled_m(witness, next, node);
        if (distance > witness->scene->floor_m) {
            continue;
        }
        const bool is_sending = catch_up(&on_air, next, node);
        ARRAY_PUSH(test_memory(), &on_air, next);
        locked = locked != NULL && end_of(locked->frame) > next->frame.start ? locked : NULL;
        const bool was_following =
            locked != NULL && next->frame.start - locked->frame.start >= witness->slot;
        if (locked != NULL && (is_sending || !stands_out(witness, &on_air, locked, node))) {
            decodes[locked - witness->seen.at] = false;
            locked = NULL;
        }
        if (!is_sending && !was_following && locked == NULL && distance <= 250 &&
            stands_out(witness, &on_air, next, node)) {
            locked = next;
            decodes[i] = true;
        }
    }
    for (size_t i = 0; i < witness->seen.count; i++) {
        assert_in_loop(decodes[i] == (witness->decoders.at[i] >> node & 1));
    }
}

/* A node opens an exchange only after DIFS of silence and outside the NAV of data and CTS frames.
 * It cannot know of what began less than a slot before. */
static void check_deference(const Witness *witness, NodeId node)
{
    TimeNs busy_until = 0;
    FrameType last_sent = FRAME_ACK;
    size_t known = 0;
    for (size_t i = 0; i < witness->seen.count; i++) {
        const Frame *frame = &witness->seen.at[i].frame;
        if (frame->transmitter != node) {
            continue;
        }
        for (; witness->seen.at[known].frame.start <= frame->start - witness->slot; known++) {
            const Sighting *earlier = &witness->seen.at[known];
            const bool sets_nav = (witness->decoders.at[known] >> node & 1) &&
                                  earlier->frame.receiver != node &&
                                  earlier->frame.type != FRAME_RTS;
            if (scaled_m(witness, earlier, node) <= witness->scene->sense_m) {
                busy_until = MAX(busy_until, end_of(earlier->frame) +
                                                 (sets_nav ? earlier->frame.nav_us * US : 0));
            }
        }
        if (frame->type == FRAME_RTS || (frame->type == FRAME_DATA && last_sent != FRAME_RTS)) {
            assert_in_loop(frame->start >= busy_until + witness->difs);
        }
        last_sent = frame->type == FRAME_RTS || frame->type == FRAME_DATA ? frame->type : last_sent;
    }
}

static Air *moving_air(int seed, const char *keys)
{
    return air_create(memory_format(test_memory(),
                                    "nodes.count=%d area.width=1600 area.height=1200 run.seed=%d "
                                    "mobility.speed_min=5 mobility.speed_max=%d %s",
                                    NODES, seed, seed % 2 ? 20 : 400, keys));
}

/* A broadcast, or a packet for a node in range if there is one. */
static void send_at_random(Air *air, Random *random, NodeId from)
{
    const NodeId *near = NULL;
    const size_t count = link_nodes_in_range(air->link, from, &near);
    const uint32_t choice = random_below(random, (uint32_t)count + 1);
    air_send_at(air, sim_now(air->sim), from, choice < count ? near[choice] : NODE_BROADCAST,
                28 + random_below(random, 500));
}

TEST_ROUNDS(nodes_decode_and_defer_as_a_check_of_every_node_says, 2 * COUNT_OF(scenes))
{
    Witness witness = {.scene = &scenes[round / 2],
                       .air = moving_air(round, scenes[round / 2].keys)};
    Air *air = witness.air;
    const bool is_ofdm = strstr(witness.scene->keys, "54Mbps") != NULL;
    witness.slot = (is_ofdm ? 9 : 20) * US;
    witness.difs = (is_ofdm ? 34 : 50) * US;
    link_observe(air->link, (FrameObserver){&witness, on_frame});
    link_set_filter(air->link, (FrameFilter){&witness, on_intact});
    Random random = random_stream((uint64_t)round, 0, "test");
    for (int i = 0; i < BURSTS * NODES; i++) {
        air_run(air, sim_now(air->sim) + random_time(&random, i % NODES ? 200 * US : SECOND));
        send_at_random(air, &random, random_below(&random, NODES));
    }
    air_run(air, sim_now(air->sim) + 10 * SECOND);
    ck_assert_uint_eq(air->finished.count, air->packets_made);
    ck_assert_double_gt(air_result(air, "channel.collisions"), 50);
    for (NodeId node = 0; node < NODES; node++) {
        check_receptions(&witness, node);
        check_deference(&witness, node);
    }
}

/* The same traffic and power cuts among the first NODES. The others stand far away and are silent.
 */
static const Air *rough_run(int seed, const char *keys, int bystanders)
{
    Air *air = air_without_link(
        memory_format(test_memory(),
                      "nodes.count=%d area.width=900 area.height=900 run.seed=%d radio.loss=0.1 %s",
                      NODES, seed, keys));
    for (int i = 0; i < bystanders; i++) {
        mobility_add_fixed(air->mobility, (Point){1e6, 1e3 * i},
                           memory_format(test_memory(), "far%d", i));
    }
    Error error = {0};
    ck_assert_msg(air_add_link(air, &error), "%s", error.message);
    ck_assert(link_outgrows_cache(air->link) == (bystanders > 0));
    Random random = random_stream((uint64_t)seed, 0, "test");
    for (int i = 0; i < 2000; i++) {
        air_run(air, sim_now(air->sim) + random_time(&random, i % 100 ? 2 * MS : SECOND));
        const NodeId node = random_below(&random, NODES);
        if (i % 5 == 0) {
            air_power_at(air, sim_now(air->sim), node, false);
            air_power_at(air, sim_now(air->sim) + random_time(&random, MS), node, true);
        }
        send_at_random(air, &random, node);
    }
    air_run(air, sim_now(air->sim) + 10 * SECOND);
    return air;
}

/* A large network prefetches, and lets idle stations rest. */
TEST_ROUNDS(distant_bystanders_change_no_frame, 4)
{
    const char *keys = round % 2 ? "mac.rts_threshold=0" : "mac.rts_threshold=off";
    const Air *small = rough_run(round, keys, 0);
    const Air *large = rough_run(round, keys, 1000);
    ck_assert_uint_gt(small->frames.count, 2000);
    ck_assert_uint_eq(large->frames.count, small->frames.count);
    ck_assert_uint_eq(large->received.count, small->received.count);
    ck_assert_uint_eq(large->finished.count, large->packets_made);
    for (size_t i = 0; i < small->frames.count; i++) {
        const Frame *a = &small->frames.at[i];
        const Frame *b = &large->frames.at[i];
        assert_in_loop(a->start == b->start && a->type == b->type &&
                       a->transmitter == b->transmitter && a->receiver == b->receiver &&
                       a->is_retry == b->is_retry);
    }
}

TEST_ROUNDS(links_are_two_way_where_each_node_is_in_the_others_range, 2)
{
    Air *air = moving_air(round, UNLIKE);
    size_t one_way = 0;
    for (int step = 0; step < 200; step++) {
        air_run(air, sim_now(air->sim) + 130 * MS);
        for (NodeId a = 0; a < NODES; a++) {
            const NodeId *near = NULL;
            uint64_t listed = 0;
            for (size_t i = link_nodes_in_range(air->link, a, &near); i-- > 0;) {
                listed |= UINT64_C(1) << near[i];
            }
            for (NodeId b = 0; b < NODES; b++) {
                const double apart_m =
                    point_distance(mobility_position(air->mobility, a, sim_now(air->sim)),
                                   mobility_position(air->mobility, b, sim_now(air->sim)));
                const bool is_heard = apart_m <= 250 * range_factor(UNLIKE, a);
                const bool hears = apart_m <= 250 * range_factor(UNLIKE, b);
                one_way += is_heard && !hears;
                assert_in_loop((listed >> b & 1) == (a != b && is_heard && hears));
            }
        }
    }
    ck_assert_uint_gt(one_way, 1000);
}

TEST_ROUNDS(a_one_way_link_carries_frames_out_and_none_back, 2)
{
    Air *air = AIR_LINE(round == 0 ? "group.far.ids=0 group.far.radio.range=400"
                                   : "group.far.ids=0 group.far.radio.range=400 mac.model=ideal",
                        0, 399, -401);
    air_send_at(air, 0, 0, 1, AIR_PACKET_BYTES);
    air_send_at(air, SECOND, 0, NODE_BROADCAST, AIR_PACKET_BYTES);
    air_send_at(air, 2 * SECOND, 1, NODE_BROADCAST, AIR_PACKET_BYTES);
    air_run(air, 3 * SECOND);
    ck_assert_uint_eq(air_count_at(&air->received, 1), 2);
    ck_assert_uint_eq(air->received.count, 2);
    /* The ideal link needs no ACK. */
    ck_assert_int_eq(air->finished.at[0].cause, round == 0 ? DROP_RETRY_LIMIT : DROP_NONE);
}

static const char *const rough_scenes[] = {
    "radio.loss=0.2 mac.rts_threshold=200",
    "radio.model=shadowing mac.queue=2",
    "radio.model=disk mac.rate=54Mbps mac.rts_threshold=0",
    "mac.model=ideal",
    (UNLIKE "radio.model=shadowing"),
};

TEST_ROUNDS(every_packet_comes_back_once_however_nodes_go_off_and_on, 3 * COUNT_OF(rough_scenes))
{
    Air *air = moving_air(round, rough_scenes[round / 3]);
    Random random = random_stream((uint64_t)round, 0, "test");
    bool is_off[NODES] = {false};
    for (int i = 0; i < 10000; i++) {
        const NodeId node = random_below(&random, NODES);
        air_run(air, sim_now(air->sim) + random_below(&random, 100) * (10 * US));
        if (is_off[node] || random_below(&random, 4) == 0) {
            is_off[node] = !is_off[node];
            link_set_power(air->link, node, !is_off[node]);
        } else {
            send_at_random(air, &random, node);
        }
    }
    air_run(air, sim_now(air->sim) + 20 * SECOND);
    ck_assert_uint_eq(air->finished.count, air->packets_made);
    ck_assert_uint_eq(packet_pool_in_use(&air->sim->packets), 0);
}
