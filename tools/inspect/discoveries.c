#include "tools/inspect/discoveries.h"

#include "routing/aodv/message.h"

/* Above the longest wait between two RREQs of one search, 4 NET_TRAVERSAL_TIME (RFC 3561, 6.3). */
#define LONGEST_RING (12 * SECOND)

const char *aodv_kind_name(AodvKind kind)
{
    static const char *const names[] = {"rreq", "rrep", "rerr", "hello", "rrep_ack", "malformed"};
    return names[kind];
}

const Discovery *discoveries_latest(const Discoveries *discoveries, NodeId originator,
                                    NodeId destination)
{
    return map_get(&discoveries->latest, map_key_pair(originator, destination));
}

bool discoveries_may_have_failed(const Discoveries *discoveries, NodeId originator, TimeNs from,
                                 TimeNs to)
{
    for (size_t i = 0; i < discoveries->all.count && discoveries->all.at[i]->start <= to; i++) {
        const Discovery *discovery = discoveries->all.at[i];
        if (discovery->originator == originator && discovery->reply_frame == 0 &&
            discovery->end + LONGEST_RING >= from) {
            return true;
        }
    }
    return false;
}

static void add_rreq(Discoveries *discoveries, const Record *record, const Rreq *rreq,
                     Memory *memory)
{
    const uint64_t pair = map_key_pair(rreq->originator, rreq->destination);
    const uint32_t ttl = (uint32_t)record->ttl + rreq->hop_count; /* as the originator set it */
    Discovery *discovery = map_get(&discoveries->latest, pair);
    const bool is_recent = discovery != NULL && record->start - discovery->end <= LONGEST_RING;
    if (is_recent && rreq->id <= discovery->latest_id) {
        discovery->rreq_frames++;
        return;
    }
    /* Rings only grow, so a smaller one belongs to a new search. */
    if (!is_recent || discovery->reply_frame != 0 || ttl < discovery->latest_ttl) {
        const Discovery *earlier = discovery;
        discovery = NEW(memory, Discovery);
        *discovery = (Discovery){.originator = rreq->originator,
                                 .destination = rreq->destination,
                                 .first_frame = record->number,
                                 .start = record->start,
                                 .earlier = earlier};
        map_put(&discoveries->latest, memory, pair, discovery);
        ARRAY_PUSH(memory, &discoveries->all, discovery);
    }
    discovery->rings++;
    discovery->rreq_frames++;
    discovery->latest_id = rreq->id;
    discovery->latest_ttl = ttl;
    discovery->end = record->start;
}

static void add_rrep(Discoveries *discoveries, const Record *record, const Rrep *rrep)
{
    Discovery *discovery =
        map_get(&discoveries->latest, map_key_pair(rrep->originator, rrep->destination));
    if (discovery != NULL && discovery->reply_frame == 0 &&
        record->destination == rrep->originator && record->start >= discovery->start &&
        record->start - discovery->end <= LONGEST_RING) {
        discovery->reply_frame = record->number;
        discovery->end = record->start + record->airtime;
        discovery->hops = rrep->hop_count + 1U;
    }
}

/* A hello is a broadcast RREP (RFC 3561, 6.9). Where the link layer does not say that it was
 * broadcast, it still names its sender twice. */
static bool is_hello(const Record *record, const Rrep *rrep)
{
    return record->is_broadcast || (rrep->hop_count == 0 && rrep->originator == rrep->destination);
}

AodvKind discoveries_add(Discoveries *discoveries, const Record *record, Memory *memory)
{
    AodvMessage message;
    if (!aodv_decode(record->udp.payload.bytes, record->udp.payload.left, &message)) {
        return AODV_KIND_COUNT;
    }
    if (message.type == AODV_RREQ) {
        add_rreq(discoveries, record, &message.rreq, memory);
        return AODV_KIND_RREQ;
    }
    if (message.type != AODV_RREP) {
        return message.type == AODV_RERR ? AODV_KIND_RERR : AODV_KIND_RREP_ACK;
    }
    if (is_hello(record, &message.rrep)) {
        return AODV_KIND_HELLO;
    }
    add_rrep(discoveries, record, &message.rrep);
    return AODV_KIND_RREP;
}
