#include "cache/transport/post.h"

#include "cache/transport/inbox.h"
#include "cache/transport/post_state.h"

#include <assert.h>

static Endpoint *endpoint_of(const Post *post, NodeId node)
{
    return (Endpoint *)(void *)(post->nodes + node * post->node_size);
}

/* Fills in the headers. A NULL payload is left for the caller to write. */
static inline Packet *make_packet(Endpoint *from, Datagram *datagram, const Message *message)
{
    Post *post = from->post;
    datagram->source = from->id;
    datagram->port = PORT_CACHE;
    datagram->ttl = datagram->destination == NODE_BROADCAST ? 1 : DATAGRAM_INITIAL_TTL;
    Packet *packet = datagram_encode(&post->sim->packets, datagram);
    packet->tally = post_tally(post, message->type);
    const Handler *handler = post_handler(post, message->type);
    packet->unheeded = handler->overhear == NULL ||
                       (message->flags & handler->overheard_flags) != handler->overheard_flags;
    from->packets_in_hand++;
    if (post->upcalls.sending != NULL) {
        post->upcalls.sending(from, message, post->types[message->type].kind.layout);
    }
    return packet;
}

static Packet *encode(Endpoint *from, NodeId destination, const Message *message)
{
    const Post *post = from->post;
    uint8_t bytes[PACKET_MAX_BYTES - DATAGRAM_HEADER_BYTES];
    Writer out = writer_make(bytes, sizeof bytes);
    const size_t filler =
        message_encode(message, post->types[message->type].kind.layout, post->area, &out);
    assert(!out.overrun);
    const uint32_t bundled =
        filler > 0 ? segment_bundled_part(&message->segment, post->segment_bytes) : 0;
    Datagram datagram = {.destination = destination,
                         .payload = bytes,
                         .length = out.length,
                         .filler = filler - bundled};
    Packet *packet = make_packet(from, &datagram, message);
    packet->bundled = bundled;
    return packet;
}

void post_pass_on(Endpoint *from, NodeId neighbour, const Arrival *arrival, const Message *answer)
{
    const Datagram *received = &arrival->datagram;
    Datagram datagram = {.destination = neighbour,
                         .length = received->length - ADDRESS_BYTES,
                         .filler = received->filler};
    Packet *packet = make_packet(from, &datagram, answer);
    packet->bundled = arrival->packet->bundled;
    answer_pass_on(received->payload, received->length, packet->bytes + DATAGRAM_HEADER_BYTES);
    net_transmit(from->post->net, from->id, neighbour, packet);
}

void post_to_neighbour(Endpoint *from, NodeId neighbour, const Message *message)
{
    net_transmit(from->post->net, from->id, neighbour, encode(from, neighbour, message));
}

void post_after(Endpoint *from, NodeId neighbour, const Message *message, TimeNs delay)
{
    net_transmit_after(from->post->net, from->id, neighbour, encode(from, neighbour, message),
                       delay);
}

void post_jittered(Endpoint *from, NodeId neighbour, const Message *message)
{
    post_after(from, neighbour, message, random_time(&from->jitter, from->post->timing.jitter));
}

void post_toward(Endpoint *from, NodeId destination, const Message *message)
{
    net_route(from->post->net, from->id, encode(from, destination, message));
}

static bool decode(const Post *post, const Packet *packet, const Datagram *datagram,
                   Message *message)
{
    const Reader in = reader_make(datagram->payload, datagram->length);
    const MessageKind *kind = &post->types[message_peek_type(in)].kind;
    return kind->name != NULL && message_decode(message, kind->layout, post->area, in,
                                                datagram->filler + packet->bundled);
}

/* A buffer cannot carry two frames that end at the same instant, so the pair names the frame. */
static const Message *decode_once(Post *post, const Arrival *arrival)
{
    if (post->decoded_packet != arrival->packet || post->decoded_at != sim_now(post->sim)) {
        post->decoded_packet = arrival->packet;
        post->decoded_at = sim_now(post->sim);
        post->is_well_formed = decode(post, arrival->packet, &arrival->datagram, &post->decoded);
    }
    return post->is_well_formed ? &post->decoded : NULL;
}

static void receive(void *context, const Arrival *arrival)
{
    Post *post = context;
    const Message *message = decode_once(post, arrival);
    if (message == NULL) {
        sim_check_failed(post->sim, arrival->previous_hop, "it sent a malformed cache message");
        return;
    }
    const Handler *handler = post_handler(post, message->type);
    handler->receive(handler->context, endpoint_of(post, arrival->node), arrival, message);
}

static void expect(void *context, const Arrival *arrival, const NodeId *nodes, size_t count)
{
    Post *post = context;
    const Message *message = decode_once(post, arrival);
    const Handler *handler = message != NULL ? post_handler(post, message->type) : NULL;
    for (int step = 0; handler != NULL && handler->expect != NULL && step < 2; step++) {
        for (size_t i = 0; i < count; i++) {
            handler->expect(endpoint_of(post, nodes[i]), message, step);
        }
    }
}

/* Lists those of the nodes that may have a use for the message. `heeding` may be `nodes`. */
static size_t list_awaiting(const Post *post, const Message *message, const NodeId *nodes,
                            size_t count, NodeId *heeding)
{
    const uint64_t bit = inbox_bit(message->item);
    const uint64_t *inbox_items = post->inbox_items;
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        const NodeId node = nodes[i];
        heeding[kept] = node;
        kept += (inbox_items[node] & bit) != 0;
    }
    return kept;
}

static bool is_only_for_awaiting(const Handler *handler, const Message *message)
{
    return handler->needs_first_segment && message->segment.offset > 0;
}

static size_t sift(void *context, const Arrival *arrival, NodeId *nodes, size_t count)
{
    Post *post = context;
    const Message *message = decode_once(post, arrival);
    return message != NULL && is_only_for_awaiting(post_handler(post, message->type), message)
               ? list_awaiting(post, message, nodes, count, nodes)
               : count;
}

static bool intercept(void *context, const Arrival *arrival)
{
    receive(context, arrival);
    return true;
}

static void overhear(void *context, Arrival *arrival, const NodeId *nodes, size_t count)
{
    Post *post = context;
    const Message *message = decode_once(post, arrival);
    const Handler *handler = message != NULL ? post_handler(post, message->type) : NULL;
    if (handler == NULL || handler->overhear == NULL ||
        (message->flags & handler->overheard_flags) != handler->overheard_flags ||
        (handler->only_last_hop && arrival->packet->next_hop != query_id_node(message->query))) {
        return;
    }
    if (is_only_for_awaiting(handler, message)) {
        count = list_awaiting(post, message, nodes, count, post->awaiting);
        nodes = post->awaiting;
    }
    for (size_t i = 0; i < count; i++) {
        arrival->node = nodes[i];
        handler->overhear(handler->context, endpoint_of(post, nodes[i]), arrival, message);
    }
}

static void finished(void *context, NodeId node, const Packet *packet, DropCause cause)
{
    Post *post = context;
    Endpoint *at = endpoint_of(post, node);
    const Datagram datagram = datagram_decode(packet);
    const Handler *handler = post_handler(post, datagram.payload[1]);
    at->packets_in_hand--;
    Message message;
    const bool is_wanted =
        handler->finished != NULL && (cause != DROP_NONE || !handler->only_drops);
    if (is_wanted && decode(post, packet, &datagram, &message)) {
        handler->finished(handler->context, at, &message, packet, cause);
    }
    post->packet_finished(at);
}

static void power_changed(void *context, NodeId node, bool is_on)
{
    const Post *post = context;
    post->upcalls.power_changed(endpoint_of(post, node), is_on);
}

Post *post_create(PostPlan plan)
{
    Sim *sim = plan.net->sim;
    const Mobility *mobility = plan.net->mobility;
    Post *post = NEW(sim->memory, Post);
    post->sim = sim;
    post->net = plan.net;
    post->area = &mobility->area;
    post->timing = plan.timing;
    post->segment_bytes = plan.segment_bytes;
    post->descriptors = plan.descriptors;
    post->nodes = plan.nodes;
    post->node_size = plan.node_size;
    post->upcalls = plan.upcalls;
    post->inbox_items = NEW_ARRAY(sim->memory, uint64_t, mobility->node_count);
    post->awaiting = NEW_ARRAY(sim->memory, NodeId, mobility->node_count);
    for (NodeId node = 0; node < mobility->node_count; node++) {
        *endpoint_of(post, node) = (Endpoint){.post = post,
                                              .id = node,
                                              .is_server = node >= mobility->mobile_count,
                                              .only_asks = !node_relays(&mobility->groups, node),
                                              .jitter = sim_random(sim, node, "cache.jitter")};
    }
    post_declare(post, transfer_messages);
    return post;
}

void post_declare(Post *post, const MessageKind *kinds)
{
    for (const MessageKind *kind = kinds; kind != NULL && kind->name != NULL; kind++) {
        assert(post->types[kind->type].kind.name == NULL);
        post->types[kind->type].kind = *kind;
    }
}

Handler *post_handler(Post *post, MessageType type)
{
    return &post->types[type].handler;
}

Tally *post_tally(Post *post, MessageType type)
{
    return &post->types[type].tally;
}

void post_open(Post *post)
{
    Service service = {.context = post,
                       .port = PORT_CACHE,
                       .receive = receive,
                       .intercept = intercept,
                       .expect = expect,
                       .finished = finished,
                       .power_changed = power_changed};
    for (size_t type = 0; type < MESSAGE_TYPE_LIMIT; type++) {
        if (post->types[type].handler.overhear != NULL) {
            service.overhear = overhear;
        }
        if (post->types[type].handler.needs_first_segment) {
            service.sift = sift;
        }
    }
    net_add_service(post->net, service);
}

void post_report(const Post *post, Results *results)
{
    for (size_t type = 0; type < MESSAGE_TYPE_LIMIT; type++) {
        if (post->types[type].kind.name != NULL) {
            results_set_traffic(results, post->types[type].kind.name, &post->types[type].tally);
        }
    }
}

bool endpoint_is_on(const Endpoint *endpoint)
{
    return net_is_on(endpoint->post->net, endpoint->id);
}

double endpoint_range_m(const Endpoint *endpoint)
{
    return link_node_range_m(endpoint->post->net->link, endpoint->id);
}

double endpoint_charge_share(const Endpoint *endpoint)
{
    return battery_charge_share(endpoint->post->net->batteries, endpoint->id);
}

uint32_t endpoint_route_length(const Endpoint *endpoint, NodeId destination)
{
    return net_route_length(endpoint->post->net, endpoint->id, destination);
}

bool endpoint_denied_route(const Endpoint *endpoint, DropCause cause)
{
    return net_denies_route(endpoint->post->net, cause);
}

TimeNs endpoint_service_time(const Endpoint *endpoint, uint32_t packet_bytes, bool is_broadcast)
{
    return link_service_time(endpoint->post->net->link, endpoint->id, packet_bytes, is_broadcast);
}
