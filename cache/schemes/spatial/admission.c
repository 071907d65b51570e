/* Algorithm 1: a node keeps whatever a server sends it, and with the chance of equation 5 what it
 * overhears from a server or is jettisoned. It draws when it hears a value's first segment. */
#include "cache/models/spatial_model.h"
#include "cache/schemes/spatial/spatial.h"
#include "cache/transport/retrace.h"

static NodeId origin_of(const Message *message)
{
    JettisonNote jettison;
    SupplyNote supply;
    if (jettison_note_read(&jettison, &message->segment.note)) {
        return jettison.server;
    }
    return supply_note_read(&supply, &message->segment.note) ? supply.server : NODE_NONE;
}

static void note_total(const Member *member, const Message *message)
{
    SupplyNote supply;
    if (supply_note_read(&supply, &message->segment.note)) {
        pages_note_total(member, message->segment.value.scope, supply.region_total);
    }
}

void admission_take_own(Member *member, const Value *value, const Message *answer)
{
    note_total(member, answer);
    pages_keep(member, value, answer->hops, answer->segment.holder);
}

/* True if the segment completes a value that takes a new page. */
static bool collect(Member *member, const Message *message)
{
    Value value;
    if (!inbox_add(member_radio(member), &message->segment, &value)) {
        pages_expect(member, &message->segment);
        return false;
    }
    note_total(member, message);
    return pages_keep(member, &value, message->hops, origin_of(message));
}

static bool is_newer(const Segment *segment, const Copy *copy)
{
    return segment->value.version > copy->value.version;
}

static bool wants_overheard(Member *member, const Message *answer)
{
    const Shelf *shelf = pages_joined(member, answer->segment.value.scope);
    if (shelf == NULL ||
        (member->overheard_query == answer->query && member->overheard_item == answer->item)) {
        return false;
    }
    member->overheard_query = answer->query;
    member->overheard_item = answer->item;
    Copy *copy = pages_find(member, shelf, answer->item);
    if (copy == NULL) {
        return random_unit(&member->adoptions) < membership_adoption_chance(member, shelf);
    }
    replicas_set(member, copy, copy->known_replicas + 1); /* the requester will keep it */
    return is_newer(&answer->segment, copy);
}

static void adopt(Member *member, const Message *answer)
{
    Spatial *spatial = member->spatial;
    spatial->counts.overheard += collect(member, answer) && spatial_is_measuring(spatial);
}

static inline void overhear(Endpoint *at, const Message *answer)
{
    if (answer->segment.offset == 0 ? wants_overheard(member_at(at), answer)
                                    : inbox_awaits(&at->inbox, &answer->segment)) {
        adopt(member_at(at), answer);
    }
}

/* Its handlers ask only for a server's answers on their last hop, or a node beside a long path
 * would draw once for each hop. */
void admission_overhear(void *context, Endpoint *at, const Arrival *arrival, const Message *answer)
{
    (void)context, (void)arrival;
    overhear(at, answer);
}

void admission_relaying(Member *member, const Message *answer)
{
    const bool is_last_relay = answer->path.count == 2;
    if ((answer->flags & FLAG_FROM_SERVER) != 0 && is_last_relay) {
        overhear(member_radio(member), answer);
    }
}

/* Section IV-F: a holder that asked for a fresh value passes it to the other holders. */
static void rebroadcast(Member *member, const Value *value, const Message *extra)
{
    Spatial *spatial = member->spatial;
    Transfer transfer = transfer_make(member_radio(member), MESSAGE_REFRESH, value);
    transfer.message.segment.note = extra->segment.note;
    spatial->counts.refreshes += spatial_is_measuring(spatial);
    outbox_add(member_radio(member), &transfer);
}

void admission_on_extra(void *context, Endpoint *at, const Arrival *arrival, const Message *extra)
{
    Spatial *spatial = context;
    Member *member = member_at(at);
    Value value;
    if (query_id_node(extra->query) != at->id) {
        admission_relaying(member, extra);
        retrace_pass_on(at, arrival, extra);
    } else if (inbox_add(member_radio(member), &extra->segment, &value)) {
        admission_take_own(member, &value, extra);
        if (extra->query == refresh_id(member_id(member))) {
            rebroadcast(member, &value, extra);
        } else {
            spatial->counts.extras += spatial_is_measuring(spatial);
        }
    }
}

static bool counts_for_jettison(const Spatial *spatial, const Segment *segment)
{
    return spatial_is_measuring(spatial) && spatial_is_in_focus(spatial, segment->value.scope);
}

/* With r > 1, a node that has just crossed the boundary still takes part, and offers its pages. */
static bool jettison_ends_replica(const Spatial *spatial)
{
    return !spatial->jettisons_at_boundary || spatial->regions_per_node == 1;
}

static bool wants_jettisoned(Member *member, const Segment *segment)
{
    JettisonNote note;
    const Shelf *shelf = pages_joined(member, segment->value.scope);
    if (shelf == NULL || !jettison_note_read(&note, &segment->note)) {
        return false;
    }
    Copy *copy = pages_find(member, shelf, segment->value.item);
    if (copy != NULL) {
        if (jettison_ends_replica(member->spatial)) {
            replicas_set(member, copy, MAX(copy->known_replicas - 1, 1));
        }
        return is_newer(segment, copy);
    }
    const double chance = adoption_probability(note.neighbours);
    if (counts_for_jettison(member->spatial, segment)) {
        member->spatial->jettison.chances++;
        member->spatial->jettison.expected_adoptions += chance;
    }
    return random_unit(&member->adoptions) < chance;
}

/* The new copy starts with no hits and one replica, whatever the note says (section IV-B). */
void admission_on_jettison(void *context, Endpoint *at, const Arrival *arrival,
                           const Message *message)
{
    (void)arrival;
    Spatial *spatial = context;
    Member *member = member_at(at);
    const Segment *segment = &message->segment;
    if (segment->offset == 0 ? wants_jettisoned(member, segment)
                             : inbox_awaits(&at->inbox, segment)) {
        const bool is_counted = counts_for_jettison(spatial, segment);
        spatial->is_adopting = is_counted;
        spatial->jettison.adoptions += collect(member, message) && is_counted;
        spatial->is_adopting = false;
    }
}

void admission_on_refresh(void *context, Endpoint *at, const Arrival *arrival,
                          const Message *message)
{
    (void)arrival;
    (void)context;
    Member *member = member_at(at);
    const Copy *copy =
        store_find(member_store(member), message->item, message->segment.value.scope);
    if (copy != NULL && is_newer(&message->segment, copy)) {
        collect(member, message);
    }
}
