#include "cache/node/request_path.h"

#include "cache/node/extension.h"
#include "cache/node/fetch.h"
#include "cache/node/request.h"
#include "cache/node/scheme.h"

enum {
    /* No node has so many neighbours to try, so the scheme is trying one again and again. */
    MOST_FAILURES_OF_A_REQUEST = 1000
};

typedef struct RequestPath {
    const hc_scheme *table;
    /* The request that failed to leave a node last, and how often in a row. */
    QueryId failing;
    uint32_t failures;
} RequestPath;

static hc_request request_heard(Node *node, const Arrival *arrival, const Message *message)
{
    const NodeId destination = arrival->datagram.destination;
    const bool ends_here = destination == node_id(node) || destination == NODE_BROADCAST;
    return (hc_request){.node = node,
                        .message = message,
                        .stage = destination == NODE_BROADCAST ? REQUEST_BROADCAST
                                 : node_is_server(node)        ? REQUEST_AT_SERVER
                                                               : REQUEST_ARRIVED,
                        .sender = arrival->previous_hop,
                        .bound_for = ends_here ? message->ask.server : destination,
                        .is_for_this_node = destination == node_id(node) && !node_is_server(node)};
}

static bool ignores(const Endpoint *at, const Message *request)
{
    return at->only_asks && query_id_node(request->query) != at->id;
}

static void on_request(void *context, Endpoint *at, const Arrival *arrival, const Message *message)
{
    const hc_scheme *table = ((const RequestPath *)context)->table;
    if (ignores(at, message)) {
        return;
    }
    hc_request request = request_heard(node_at(at), arrival, message);
    if (request.stage != REQUEST_BROADCAST) {
        request_decide(&request, at->is_server ? table->server_asked : table->request_received);
    } else if (!at->is_server) { /* which has no cache, and so never wins a zone search */
        request_decide(&request, table->zone_asked != NULL ? table->zone_asked : hc_offer);
    }
}

/* In a large network, much of a zone search is the wait for each neighbour's store. */
static void on_expect(Endpoint *at, const Message *request, int step)
{
    const Node *node = node_at(at);
    if (step == 0) {
        memory_prefetch_line(&at->only_asks);
        memory_prefetch_line(&node->scheme);
        PREFETCH(&node->store.by_item);
    } else {
        store_expect_search(&node->store, request->item);
    }
}

/* Only a server can say that a value is current, so no scheme has a say. */
static void on_validate(void *context, Endpoint *at, const Arrival *arrival, const Message *message)
{
    (void)context;
    hc_request request = request_heard(node_at(at), arrival, message);
    request_decide(&request, NULL);
}

static void on_overheard(void *context, Endpoint *at, const Arrival *arrival,
                         const Message *message)
{
    hc_request request = request_heard(node_at(at), arrival, message);
    request.stage = REQUEST_OVERHEARD;
    if (!at->is_server && !ignores(at, message)) {
        request_decide(&request, ((const RequestPath *)context)->table->request_overheard);
    }
}

/* The first ack of a search is confirmed; later ones, and late ones, find no search. */
static void on_ack(void *context, Endpoint *at, const Arrival *arrival, const Message *ack)
{
    (void)context;
    if ((ack->flags & FLAG_FROM_SERVER) != 0 || request_search_won(node_at(at), ack)) {
        const Message confirm = request_echo(ack, MESSAGE_CONFIRM, 0);
        post_to_neighbour(at, arrival->previous_hop, &confirm);
    }
}

/* If the copy went between ack and confirm, the request goes on from here. */
static void on_confirm(void *context, Endpoint *at, const Arrival *arrival, const Message *confirm)
{
    (void)context;
    Node *node = node_at(at);
    hc_request request = request_heard(node, arrival, confirm);
    hc_answer(&node->scheme, &request);
    request_decide(&request, NULL);
}

static void tell_of_failure(RequestPath *path, hc_request *request, NodeId asked)
{
    hc_node *handle = &request->node->scheme;
    path->failures = path->failing == request->message->query ? path->failures + 1 : 1;
    path->failing = request->message->query;
    if (path->failures > MOST_FAILURES_OF_A_REQUEST) {
        extension_misused(handle, "unreachable",
                          "one request has failed to leave %d times in a row; forget a node that "
                          "cannot be reached, or take no step",
                          MOST_FAILURES_OF_A_REQUEST);
    } else if (path->table->unreachable != NULL) {
        path->table->unreachable(handle, request, asked);
    }
}

static void on_request_finished(void *context, Endpoint *at, const Message *message,
                                const Packet *packet, DropCause cause)
{
    Node *node = node_at(at);
    const NodeId asked = datagram_decode(packet).destination;
    const bool was_schemes_choice = asked != message->ask.server || !packet->routed;
    if (asked == NODE_BROADCAST) {
        request_search_sent(node, message, cause == DROP_NONE);
    } else if (cause != DROP_NONE && cause != DROP_NODE_OFF && was_schemes_choice) {
        hc_request request = request_leaving(node, message);
        tell_of_failure(context, &request, asked);
        request_decide(&request, NULL);
    } else if (query_id_node(message->query) == at->id) {
        fetch_request_finished(node, message, cause);
    }
}

static void on_confirm_finished(void *context, Endpoint *at, const Message *confirm,
                                const Packet *packet, DropCause cause)
{
    (void)context;
    Node *node = node_at(at);
    if (query_id_node(confirm->query) == at->id && cause == DROP_NONE) {
        fetch_request_finished(node, confirm, cause);
    } else if (cause != DROP_NONE && cause != DROP_NODE_OFF &&
               packet->next_hop < node->commons->client_count) {
        hc_request request = request_leaving(node, confirm);
        request_decide(&request, NULL);
    }
}

void request_path_open(Commons *commons)
{
    Post *post = commons->post;
    RequestPath *path = NEW(commons->sim->memory, RequestPath);
    path->table = commons->scheme->table;
    *post_handler(post, MESSAGE_REQUEST) =
        (Handler){.context = path,
                  .receive = on_request,
                  .overhear = path->table->request_overheard != NULL ? on_overheard : NULL,
                  .expect = on_expect,
                  .finished = on_request_finished};
    *post_handler(post, MESSAGE_VALIDATE) =
        (Handler){.context = path, .receive = on_validate, .finished = on_request_finished};
    *post_handler(post, MESSAGE_ACK) = (Handler){.receive = on_ack};
    *post_handler(post, MESSAGE_CONFIRM) =
        (Handler){.receive = on_confirm, .finished = on_confirm_finished};
    request_open(commons);
}
