/* The frame exchanges of the 802.11 DCF: RTS, CTS, data and ACK, with timeouts and retries. */
#include "mac/dcf.h"

#include "mac/channel.h"
#include "mac/dcf_prefetch.h"
#include "mac/decoding.h"

const Key dcf_keys[] = {
    {"mac.rts_threshold", KEY_BYTES, "off", .min = 0, .max = 65536, .words = "off",
     .label = "RTS threshold",
     .help = "unicast frames longer than this, from MAC header to FCS, follow an RTS; 0 for all"},
    {"mac.short_retry_limit", KEY_COUNT, "7", .min = 1, .max = 255, .unit = "attempts",
     .help =
         "how often an RTS, or a frame that needs none, is sent before the link counts as broken"},
    {"mac.long_retry_limit", KEY_COUNT, "4", .min = 1, .max = 255, .unit = "attempts",
     .help = "the same for a data frame that follows an RTS"},
    {0},
};

static uint16_t to_nav_us(TimeNs time)
{
    return (uint16_t)(time / MICROSECOND); /* every airtime is whole microseconds */
}

static bool needs_rts(const Dcf *dcf, uint32_t bytes, bool is_broadcast)
{
    return !is_broadcast && bytes > dcf->rts_threshold;
}

static inline Response response_to(const Link *link, const Frame *frame)
{
    return phy_response(&link->phy, (Rate){frame->modulation, frame->rate_bps});
}

/* `cause` is the frame that an RTS announces, or that a CTS or an ACK answers. */
static inline void make_control_frame(Station *station, FrameType type, const Frame *cause,
                                      TimeNs nav)
{
    const Link *link = station->dcf->link;
    const bool is_rts = type == FRAME_RTS;
    const Response response = response_to(link, cause);
    const Rate rate = is_rts ? link->phy.basic : response.rate;
    station->is_cut = false;
    station->frame = (Frame){
        .type = type,
        .transmitter = station->node,
        .receiver = is_rts ? cause->receiver : cause->transmitter,
        .nav_us = to_nav_us(nav),
        .modulation = rate.modulation,
        .rate_bps = rate.bps,
        .airtime = is_rts ? link->phy.rts_airtime : response.airtime,
    };
}

static void make_data_frame(Station *station)
{
    const Link *link = station->dcf->link;
    const Interface *interface = &link->interfaces[station->node];
    const Packet *packet = interface->current;
    const bool is_broadcast = packet->next_hop == NODE_BROADCAST;
    const Rate rate = is_broadcast ? link->phy.basic : link_data_rate(link, station->node);
    station->is_cut = false;
    station->frame = (Frame){
        .type = FRAME_DATA,
        .transmitter = station->node,
        .receiver = packet->next_hop,
        .nav_us =
            is_broadcast ? 0 : to_nav_us(link->phy.sifs + phy_response(&link->phy, rate).airtime),
        .sequence = interface->sequence,
        .is_retry = station->has_sent_data,
        .modulation = rate.modulation,
        .rate_bps = rate.bps,
        .airtime = phy_airtime(rate, packet_size(packet) + FRAME_DATA_OVERHEAD_BYTES),
        .packet = packet,
    };
}

static void on_frame_end(void *context);
static void on_sifs_end(void *context);
static void on_no_response(void *context);

static inline Station *wake(Dcf *dcf, NodeId node)
{
    if (dcf->stations[node] == NULL) {
        Station *station = dcf->stations[node] = pool_take(&dcf->station_pool);
        *station = (Station){.frame_end = timer_make(on_frame_end, station),
                             .dcf = dcf,
                             .node = node,
                             .sifs_end = timer_make(on_sifs_end, station),
                             .timeout = timer_make(on_no_response, station),
                             .responder = NODE_NONE};
    }
    return dcf->stations[node];
}

/* Only as an event's last step, when nobody holds the station. */
static inline void rest_if_idle(Dcf *dcf, NodeId node)
{
    Station *station = dcf->stations[node];
    if (station != NULL && dcf->link->interfaces[node].current == NULL &&
        !timer_is_running(&station->frame_end) && !timer_is_running(&station->sifs_end)) {
        pool_give(&dcf->station_pool, station);
        dcf->stations[node] = NULL;
    }
}

/* The station that still awaits this one's response, or NULL. */
static inline Station *asker_of(const Station *station)
{
    Station *asker = station->dcf->stations[station->frame.receiver];
    return asker != NULL && asker->responder == station->node ? asker : NULL;
}

static void transmit(Station *station)
{
    Dcf *dcf = station->dcf;
    Sim *sim = dcf->link->sim;
    Frame *frame = &station->frame;
    frame->start = sim_now(sim);
    station->has_sent_data |= frame->type == FRAME_DATA;
    station->transmission = channel_transmit(dcf->channel, frame);
    backoff_frame_started(dcf->backoff, station->node);
    timer_start_in(&sim->events, &station->frame_end, frame->airtime);
    link_frame_started(dcf->link, frame);
}

static void on_granted(void *context, NodeId node)
{
    Dcf *dcf = context;
    Link *link = dcf->link;
    Station *station = dcf->stations[node];
    if (link->outgrows_cache) {
        dcf_prefetch_sender(dcf, node);
        PREFETCH(station);
        PREFETCH(link->interfaces[node].current);
        neighbours_prefetch(link_neighbours(link, node), node);
    }
    make_data_frame(station);
    const Frame data = station->frame;
    if (needs_rts(dcf, frame_bytes(&data), data.receiver == NODE_BROADCAST)) {
        make_control_frame(station, FRAME_RTS, &data,
                           2 * link->phy.sifs + link->phy.response_airtime + data.airtime +
                               data.nav_us * MICROSECOND);
    }
    const bool is_retry = station->short_failures + station->long_failures > 0;
    link->counts.retries += is_retry && sim_is_measuring(link->sim);
    transmit(station);
}

static void start(void *context, NodeId node)
{
    Dcf *dcf = context;
    if (dcf->link->outgrows_cache) {
        dcf_prefetch_node(dcf, node);
    }
    Station *station = wake(dcf, node);
    station->window = (uint16_t)dcf->link->phy.cw_min;
    station->short_failures = station->long_failures = 0;
    station->has_sent_data = false;
    station->delivered_at = 0;
    backoff_request(dcf->backoff, node);
}

/* A backoff follows every packet, whether or not another one waits. */
static void finish(Station *station, DropCause cause)
{
    Dcf *dcf = station->dcf;
    backoff_draw(dcf->backoff, station->node, dcf->link->phy.cw_min);
    link_finish(dcf->link, station->node, cause);
}

static void on_no_response(void *context)
{
    Station *station = context;
    Dcf *dcf = station->dcf;
    const Packet *packet = dcf->link->interfaces[station->node].current;
    const bool is_long = station->asked_with == FRAME_DATA &&
                         needs_rts(dcf, packet_size(packet) + FRAME_DATA_OVERHEAD_BYTES, false);
    if (is_long ? ++station->long_failures >= dcf->long_retry_limit
                : ++station->short_failures >= dcf->short_retry_limit) {
        finish(station, DROP_RETRY_LIMIT);
        return;
    }
    station->window = (uint16_t)MIN(2U * station->window + 1, dcf->link->phy.cw_max);
    backoff_draw(dcf->backoff, station->node, station->window);
    backoff_request(dcf->backoff, station->node);
}

/* The ACK and CTS timeout. Its timer is started only once it is clear that no response will be
 * under way by then, so an exchange that succeeds costs none. */
static void await_timeout(Station *station)
{
    const Link *link = station->dcf->link;
    station->responder = NODE_NONE;
    timer_start_at(&link->sim->events, &station->timeout,
                   station->frame_end.deadline + station->patience);
}

static void send_after_sifs(Station *station)
{
    const Link *link = station->dcf->link;
    timer_start_in(&link->sim->events, &station->sifs_end, link->phy.sifs);
}

static void on_sifs_end(void *context)
{
    Station *station = context;
    const Frame *frame = &station->frame;
    if (station->dcf->link->outgrows_cache) {
        neighbours_prefetch(link_neighbours(station->dcf->link, station->node), station->node);
    }
    if (!station->is_cut) {
        transmit(station);
    }
    Station *asker = is_response(frame) ? asker_of(station) : NULL;
    if (asker != NULL &&
        (station->is_cut || !channel_is_locked_on(station->dcf->channel, asker->node, frame))) {
        await_timeout(asker);
    }
}

static void answer_rts(Station *station, Station *sender)
{
    const Dcf *dcf = station->dcf;
    const Link *link = dcf->link;
    if (dcf->channel->receivers[station->node].nav_until > sim_now(link->sim)) {
        return;
    }
    make_control_frame(station, FRAME_CTS, &sender->frame,
                       sender->frame.nav_us * MICROSECOND - link->phy.sifs -
                           link->phy.response_airtime);
    sender->responder = station->node;
    send_after_sifs(station);
}

static void accept_data(Station *station, Station *sender)
{
    const Link *link = station->dcf->link;
    make_control_frame(station, FRAME_ACK, &sender->frame, 0);
    sender->responder = station->node;
    send_after_sifs(station);
    const bool is_duplicate =
        sender->delivered_at != 0 && link_is_on_since(link, station->node, sender->delivered_at);
    if (!is_duplicate) {
        sender->delivered_at = sim_now(link->sim);
        link_deliver(link, &sender->frame, station->node);
    }
}

/* Returns whether the node that the frame is addressed to decoded it. */
static bool settle_receptions(Station *sender)
{
    Dcf *dcf = sender->dcf;
    Channel *channel = dcf->channel;
    const Frame *frame = &sender->frame;
    const size_t count = channel_end_transmission(channel, frame, sender->is_cut);
    if (dcf->link->outgrows_cache) {
        backoff_prefetch_counting(dcf->backoff, channel->decoders, count);
    }
    link_announce(dcf->link, frame, channel->decoders, count);
    bool has_arrived = false;
    for (size_t i = 0; i < count; i++) {
        const NodeId node = channel->decoders[i];
        if (channel->receivers[node].deaf_until == TIME_NEVER) {
            continue; /* an earlier delivery has switched it off */
        }
        backoff_frame_decoded(dcf->backoff, sender->node, node);
        has_arrived |= node == frame->receiver;
        if (frame->type == FRAME_DATA && node != frame->receiver) {
            link_deliver(dcf->link, frame, node);
        } else if (frame->type == FRAME_DATA) {
            accept_data(wake(dcf, node), sender);
        } else if (frame->type == FRAME_RTS && node == frame->receiver) {
            answer_rts(wake(dcf, node), sender);
        }
    }
    return has_arrived;
}

static void end_response(const Station *station, bool has_arrived)
{
    Station *asker = asker_of(station);
    if (asker == NULL) {
        return;
    }
    asker->responder = NODE_NONE;
    if (!has_arrived) {
        on_no_response(asker);
    } else if (station->frame.type == FRAME_ACK) {
        finish(asker, DROP_NONE);
    } else {
        asker->short_failures = 0;
        make_data_frame(asker);
        send_after_sifs(asker);
    }
}

static void on_frame_end(void *context)
{
    Station *station = context;
    const Frame *frame = &station->frame;
    station->is_ending = true;
    const bool has_arrived = settle_receptions(station);
    station->is_ending = false;
    if (is_response(frame)) {
        end_response(station, has_arrived);
    } else if (station->is_cut) {
        station->responder = NODE_NONE;
        link_finish(station->dcf->link, station->node, DROP_NODE_OFF);
    } else if (frame->receiver == NODE_BROADCAST) {
        finish(station, DROP_NONE);
    } else {
        station->asked_with = frame->type;
        station->patience = response_to(station->dcf->link, frame).timeout;
        if (station->responder == NODE_NONE) {
            await_timeout(station);
        }
    }
    Dcf *dcf = station->dcf;
    backoff_frame_ended(dcf->backoff, station->node);
    if (dcf->link->outgrows_cache) {
        if (is_response(frame)) {
            rest_if_idle(dcf, frame->receiver);
        }
        rest_if_idle(dcf, station->node);
    }
}

static void power_changed(void *context, NodeId node)
{
    Dcf *dcf = context;
    Link *link = dcf->link;
    Station *station = dcf->stations[node];
    channel_power_changed(dcf->channel, node);
    if (link_is_on(link, node)) {
        return;
    }
    backoff_cancel(dcf->backoff, node);
    if (station == NULL) {
        return;
    }
    station->is_cut = true;
    station->responder = NODE_NONE;
    timer_stop(&link->sim->events, &station->timeout);
    const bool is_sending = timer_is_running(&station->frame_end) || station->is_ending;
    if (link->interfaces[node].current != NULL && (!is_sending || is_response(&station->frame))) {
        link_finish(link, node, DROP_NODE_OFF);
    }
}

static TimeNs service_time(const void *context, NodeId node, uint32_t bytes, bool is_broadcast)
{
    const Dcf *dcf = context;
    const Phy *phy = &dcf->link->phy;
    const TimeNs access = phy->difs + phy->cw_min * phy->slot;
    if (is_broadcast) {
        return access + phy_airtime(phy->basic, bytes);
    }
    const Rate rate = link_data_rate(dcf->link, node);
    const TimeNs handshake =
        needs_rts(dcf, bytes, false) ? phy->rts_airtime + phy->response_airtime + 2 * phy->sifs : 0;
    return access + handshake + phy_airtime(rate, bytes) + phy->sifs +
           phy_response(phy, rate).airtime;
}

static TimeNs busy_time(const void *context, NodeId node)
{
    const Dcf *dcf = context;
    return channel_busy_time(dcf->channel, node);
}

LinkModel dcf_create(Link *link, const Settings *settings)
{
    Dcf *dcf = NEW(link->sim->memory, Dcf);
    dcf->link = link;
    dcf->channel = channel_create(link);
    dcf->backoff =
        backoff_create(dcf->channel, (BackoffUpcalls){dcf, on_granted, dcf_prefetch_sender});
    dcf->rts_threshold = settings_is(settings, "mac.rts_threshold", "off")
                             ? UINT32_MAX
                             : settings_count(settings, "mac.rts_threshold");
    dcf->short_retry_limit = settings_count(settings, "mac.short_retry_limit");
    dcf->long_retry_limit = settings_count(settings, "mac.long_retry_limit");
    dcf->stations = NEW_ARRAY(link->sim->memory, Station *, link->mobility->node_count);
    dcf->station_pool = pool_make(link->sim->memory, sizeof(Station));
    if (link->outgrows_cache) {
        events_prepare_with(&link->sim->events, (Preparation){on_sifs_end, dcf_prepare_sifs_end});
        events_prepare_with(&link->sim->events, (Preparation){on_frame_end, dcf_prepare_frame_end});
    }
    return (LinkModel){dcf, start, power_changed, service_time, busy_time, dcf_prefetch_node};
}
