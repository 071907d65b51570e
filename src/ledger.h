/* The books of a set of packets: sent = delivered + dropped by cause + in flight.
 * A lost ACK can leave two copies of one packet in the network, so the copies share a ticket,
 * and the packet's fate is entered once, when the last of them is gone. */
#ifndef SRC_LEDGER_H
#define SRC_LEDGER_H

#include "src/pool.h"

typedef enum DropCause {
    DROP_NONE,
    DROP_QUEUE_FULL,  /* the interface queue */
    DROP_RETRY_LIMIT, /* the next hop never acknowledged */
    DROP_LINK_BROKEN, /* queued behind a packet that met the retry limit */
    DROP_NO_ROUTE,
    DROP_ROUTE_BUFFER, /* waited for a route too long, or found no room to wait */
    DROP_TTL,
    DROP_NODE_OFF,
    DROP_UNHEARD, /* left the sender without complaint, and nobody took it in */
    DROP_CAUSE_COUNT,
} DropCause;

const char *drop_cause_name(DropCause cause);

typedef struct Ledger {
    uint64_t sent, delivered, in_flight;
    uint64_t dropped[DROP_CAUSE_COUNT]; /* [DROP_NONE]: vanished with no cause given, a fault */
    Pool tickets;
} Ledger;

typedef struct Ticket {
    Ledger *ledger;
    uint32_t copies;
    uint32_t furthest_hop; /* of the copy that gave the cause */
    DropCause cause;
    bool delivered;
} Ticket;

Ledger ledger_make(Memory *memory);
/* Enters a packet as sent, with one copy. */
Ticket *ledger_open(Ledger *ledger);
bool ledger_balances(const Ledger *ledger);

/* False if another copy was delivered before. */
bool ticket_deliver(Ticket *ticket);
/* Notes why a copy ended after `hop` hops. The copy that got furthest gives the packet's cause. */
void ticket_blame(Ticket *ticket, DropCause cause, uint32_t hop);
void ticket_release(Ticket *ticket);

#endif
