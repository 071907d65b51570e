#include "mac/dcf_prefetch.h"

enum {
    USUAL_TRANSMISSION_BYTES = 4 * CACHE_LINE_BYTES,
    USUAL_PACKET_BYTES = 2 * CACHE_LINE_BYTES,
};

void dcf_prefetch_node(const void *context, NodeId node)
{
    const Dcf *dcf = context;
    memory_prefetch_line(&dcf->stations[node]);
    PREFETCH(&dcf->link->interfaces[node]);
    backoff_prefetch(dcf->backoff, node);
}

void dcf_prefetch_sender(const void *context, NodeId node)
{
    const Dcf *dcf = context;
    const Link *link = dcf->link;
    dcf_prefetch_node(dcf, node);
    PREFETCH(&link->mobility->legs[node]);
    memory_prefetch_line(&link->energy.node_uj[node]);
    memory_prefetch_line(&dcf->channel->transmissions[node]);
    neighbours_prefetch_head(link->transmitters.at[0]->neighbours, node); /* most have the first */
}

void dcf_prepare_sifs_end(const void *context)
{
    const Station *station = context;
    dcf_prefetch_sender(station->dcf, station->node);
    dcf_prefetch_node(station->dcf, station->frame.receiver);
}

void dcf_prepare_frame_end(const void *context)
{
    const Station *station = context;
    const Dcf *dcf = station->dcf;
    const Frame *frame = &station->frame;
    PREFETCH(station);
    dcf_prefetch_node(dcf, station->node);
    memory_prefetch_line(&dcf->channel->transmissions[station->node]);
    memory_prefetch(station->transmission, USUAL_TRANSMISSION_BYTES);
    if (frame->packet != NULL) {
        memory_prefetch(frame->packet, USUAL_PACKET_BYTES);
    }
    if (frame->receiver != NODE_BROADCAST) {
        dcf_prefetch_node(dcf, frame->receiver);
    }
    backoff_prefetch_draw(dcf->backoff, is_response(frame) ? frame->receiver : station->node);
}
