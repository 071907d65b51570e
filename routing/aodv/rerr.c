#include "routing/aodv/rerr.h"

/* An RERR in the making. */
typedef struct Report {
    AodvNode *node;
    NodeId recipients;
    bool is_relayed; /* others may have heard the same news at the same instant */
    Rerr rerr;
} Report;

static void report_begin(Report *report, AodvNode *node, bool is_no_delete, bool is_relayed)
{
    report->node = node;
    report->recipients = NODE_NONE;
    report->is_relayed = is_relayed;
    report->rerr.is_no_delete = is_no_delete;
    report->rerr.count = 0;
}

/* One over the rate limit is not sent: the next packet for the route asks for it again. */
static void report_send(Report *report)
{
    AodvNode *node = report->node;
    if (report->rerr.count > 0 &&
        rate_limit_free_at(node->aodv->rerr_limits[node->id]) <= node_now(node)) {
        const bool needs_jitter = report->is_relayed || report->recipients == NODE_BROADCAST;
        const TimeNs delay = needs_jitter ? output_jitter(node) : 0;
        rate_limit_spend(node, &node->aodv->rerr_limits[node->id],
                         node_config(node)->rerr_ratelimit, delay);
        uint8_t bytes[AODV_MAX_BYTES];
        Writer out = writer_make(bytes, sizeof bytes);
        rerr_encode(&report->rerr, &out);
        output_send(node, (Envelope){SENT_RERR, report->recipients, 1, delay}, &out);
    }
    report->recipients = NODE_NONE;
    report->rerr.count = 0;
}

/* 6.11: only destinations that have precursors are listed. */
static void report_add(Report *report, Route *route)
{
    if (route->precursors == NODE_NONE) {
        return;
    }
    report->recipients = precursors_union(report->recipients, route->precursors);
    report->rerr.unreachable[report->rerr.count++] =
        (Unreachable){route->destination, route->sequence};
    if (!report->rerr.is_no_delete) {
        route->precursors = NODE_NONE;
    }
    if (report->rerr.count == AODV_MAX_UNREACHABLE) {
        report_send(report);
    }
}

void rerr_link_broke(AodvNode *node, NodeId neighbour)
{
    const AodvConfig *config = node_config(node);
    Report report;
    report_begin(&report, node, false, false);
    uint32_t cursor = 0;
    for (Route *route; (route = table_next_through(node, neighbour, &cursor)) != NULL;) {
        if (route->precursors == neighbour) {
            route->precursors = NODE_NONE;
        }
        /* 6.12: such routes are repaired as packets come for them. */
        const bool is_repairable = config->repairs_locally && route->hops <= config->max_repair_ttl;
        route_break(node, route, is_repairable);
        if (!is_repairable) {
            report_add(&report, route);
        }
    }
    report_send(&report);
}

static void report_one(AodvNode *node, Route *route, bool is_no_delete)
{
    Report report;
    report_begin(&report, node, is_no_delete, false);
    report_add(&report, route);
    report_send(&report);
}

/* The number rose when the route became invalid, and does not rise again for each packet. */
void rerr_report_unreachable(AodvNode *node, Route *route)
{
    route_abandon(route);
    report_one(node, route, false);
}

void rerr_report_detour(AodvNode *node, Route *route)
{
    report_one(node, route, true);
}

void rerr_input(AodvNode *node, NodeId from, const Rerr *rerr)
{
    Report report;
    report_begin(&report, node, rerr->is_no_delete, true);
    for (size_t i = 0; i < rerr->count; i++) {
        Route *route = table_find(node, rerr->unreachable[i].destination);
        if (!route_is_active(route) || route->next_hop != from) {
            continue;
        }
        if (!rerr->is_no_delete) { /* 6.12 */
            route_withdraw(node, route, rerr->unreachable[i].sequence);
        }
        if (!node_is_quiet(node)) { /* 6.13 */
            report_add(&report, route);
        }
    }
    report_send(&report);
}
