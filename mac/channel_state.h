/* The shared medium under DCF: what each node senses, and which frames it decodes.
 *
 * A frame's end is known at its start, so all of this is kept as times that simply pass. A node
 * that only senses a frame is visited once, at the start, and nothing is undone at the end. */
#ifndef MAC_CHANNEL_STATE_H
#define MAC_CHANNEL_STATE_H

#include "mac/link_model.h"

#define RARELY(condition) __builtin_expect(condition, false)

typedef struct Signal {
    TimeNs end;
    NodeId transmitter;
    float stretch; /* by shadowing; set only on that radio */
} Signal;

/* All that is touched for a node that only senses the frame: one line of the processor's cache. */
typedef struct Carrier {
    Signal latest; /* of the sensed signals, the node's own included, the one that ends last */
    TimeNs busy_time;
    bool is_counting;   /* the node counts idle slots, and must be told when they stop */
    bool may_be_locked; /* false saves a look at the Receiver */
    bool is_wary;       /* it may be off, or have a signal that is too weak to sense */
    uint32_t crowd;     /* which of Channel.crowds took the signals that found no room here, or 0 */
    Signal others[2];   /* besides the latest; they may have ended */
} Carrier;

/* Once all its signals have ended, another node may take it over. */
typedef struct Crowd {
    NodeId node;
    TimeNs until;
    ARRAY(Signal) signals;
} Crowd;

typedef enum Outcome {
    OUTCOME_INTACT,
    OUTCOME_SPOILED, /* the node locked on to the frame and lost it to an overlap */
    OUTCOME_MISSED,  /* it was sending, or other signals kept it from locking on */
    OUTCOME_OFF,     /* or lost for another cause than an overlap */
} Outcome;

/* One frame at one node where it is strong enough to decode. */
typedef struct Reception {
    NodeId node;
    Outcome outcome;
} Reception;

/* The second line, for a node that can decode the frame. */
typedef struct Receiver {
    TimeNs deaf_until;  /* while sending or off */
    TimeNs faint_until; /* when the last signal that is too weak to sense ends */
    TimeNs eifs_until;
    TimeNs nav_until;
    TimeNs rts_nav_until; /* what nav_until becomes if a frame follows the RTS that set it */
    Signal locked;        /* none once its end has passed */
    Reception *reception; /* of `locked` */
} Receiver;

/* A frame on the air. */
typedef struct Transmission {
    const Radio *radio; /* the sender's */
    Point origin;
    TimeNs start;
    size_t count, capacity;
    Reception receptions[];
} Transmission;

/* A counting node whose idle medium a frame has made busy. */
typedef struct Interruption {
    NodeId node;
    TimeNs access_time; /* as it was before the frame */
} Interruption;

/* A node that was busy or counting when a frame reached it. */
typedef struct Encounter {
    Signal before; /* its carrier's latest */
    NodeId node;
} Encounter;

typedef struct Channel {
    Link *link;
    Carrier *carriers;
    Receiver *receivers;
    Transmission **transmissions; /* for each node; good only while it sends */
    Interruption *interruptions;  /* by the latest frame */
    size_t interruption_count;
    ARRAY(Crowd) crowds; /* from 1 */
    size_t latest_crowd;
    /* Room for the lists that one frame's start or end needs. */
    Encounter *encounters;
    Reception **contested;
    NodeId *disturbed, *to_review, *decoders;
    float *stretches; /* of the latest frame at each node; NULL without shadowing */
    ARRAY(Transmission *) spare_transmissions;
    Random *shadowing, *loss; /* for each node; NULL if the radio has none */
    Timer warmup_end;
} Channel;

/* When both physical and virtual carrier sense report an idle medium. */
static inline TimeNs channel_idle_time(const Channel *channel, NodeId node)
{
    return MAX(channel->carriers[node].latest.end, channel->receivers[node].nav_until);
}

static inline TimeNs receiver_access_time(const Receiver *receiver, TimeNs sensed_until,
                                          TimeNs difs)
{
    const TimeNs idle_time = MAX(sensed_until, receiver->nav_until);
    return MAX(idle_time + difs, receiver->eifs_until);
}

/* When DIFS or EIFS is over, unless another frame comes. */
static inline TimeNs channel_access_time(const Channel *channel, NodeId node)
{
    return receiver_access_time(&channel->receivers[node], channel->carriers[node].latest.end,
                                channel->link->phy.difs);
}

static inline void channel_start_eifs(const Channel *channel, NodeId node, TimeNs frame_end)
{
    Receiver *receiver = &channel->receivers[node];
    receiver->eifs_until = MAX(receiver->eifs_until, frame_end + channel->link->phy.eifs);
}

static inline bool channel_is_locked_on(const Channel *channel, NodeId node, const Frame *frame)
{
    const Signal *locked = &channel->receivers[node].locked;
    return locked->transmitter == frame->transmitter &&
           locked->end == frame->start + frame->airtime;
}

#endif
