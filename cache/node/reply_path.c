#include "cache/node/reply_path.h"

#include "cache/node/fetch.h"
#include "cache/node/reply.h"
#include "cache/node/scheme.h"
#include "cache/transport/retrace.h"

static void receive(void *context, Endpoint *at, const Arrival *arrival, const Message *answer)
{
    const Commons *commons = context;
    if (query_id_node(answer->query) == at->id) {
        fetch_take_answer(node_at(at), answer);
        return;
    }
    if (answer->type == MESSAGE_REPLY && commons->scheme->table->reply_relayed != NULL &&
        !at->is_server) {
        reply_take_passing(node_at(at), arrival, answer);
    }
    retrace_pass_on(at, arrival, answer);
}

static void overhear(void *context, Endpoint *at, const Arrival *arrival, const Message *reply)
{
    (void)context;
    if (!at->is_server && query_id_node(reply->query) != at->id) {
        reply_take_passing(node_at(at), arrival, reply);
    }
}

void reply_path_open(Commons *commons)
{
    Handler handler = {
        .context = commons, .receive = receive, .finished = retrace_finished, .only_drops = true};
    *post_handler(commons->post, MESSAGE_VALID) = handler;
    handler.overhear = commons->scheme->table->reply_overheard != NULL ? overhear : NULL;
    *post_handler(commons->post, MESSAGE_REPLY) = handler;
}
