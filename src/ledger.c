#include "src/ledger.h"

const char *drop_cause_name(DropCause cause)
{
    static const char *const names[DROP_CAUSE_COUNT] = {
        [DROP_NONE] = "none",
        [DROP_QUEUE_FULL] = "queue_full",
        [DROP_RETRY_LIMIT] = "retry_limit",
        [DROP_LINK_BROKEN] = "link_broken",
        [DROP_NO_ROUTE] = "no_route",
        [DROP_ROUTE_BUFFER] = "route_buffer",
        [DROP_TTL] = "ttl",
        [DROP_NODE_OFF] = "node_off",
        [DROP_UNHEARD] = "unheard",
    };
    return names[cause];
}

Ledger ledger_make(Memory *memory)
{
    return (Ledger){.tickets = pool_make(memory, sizeof(Ticket))};
}

Ticket *ledger_open(Ledger *ledger)
{
    Ticket *ticket = pool_take(&ledger->tickets);
    *ticket = (Ticket){.ledger = ledger, .copies = 1};
    ledger->sent++;
    ledger->in_flight++;
    return ticket;
}

bool ledger_balances(const Ledger *ledger)
{
    uint64_t explained = ledger->delivered + ledger->in_flight;
    for (int cause = DROP_NONE + 1; cause < DROP_CAUSE_COUNT; cause++) {
        explained += ledger->dropped[cause];
    }
    return explained == ledger->sent;
}

bool ticket_deliver(Ticket *ticket)
{
    if (ticket->delivered) {
        return false;
    }
    ticket->delivered = true;
    ticket->ledger->delivered++;
    ticket->ledger->in_flight--;
    return true;
}

void ticket_blame(Ticket *ticket, DropCause cause, uint32_t hop)
{
    if (hop >= ticket->furthest_hop) {
        ticket->furthest_hop = hop;
        ticket->cause = cause;
    }
}

void ticket_release(Ticket *ticket)
{
    if (--ticket->copies > 0) {
        return;
    }
    if (!ticket->delivered) {
        ticket->ledger->dropped[ticket->cause]++;
        ticket->ledger->in_flight--;
    }
    pool_give(&ticket->ledger->tickets, ticket);
}
