/* Constant-rate UDP flows, and their delivery, delay and goodput. A payload starts with the
 * packet's number in its flow (4 bytes) and its send time in nanoseconds (8), each if it fits. */
#ifndef NET_FLOWS_H
#define NET_FLOWS_H

#include "net/net.h"

typedef struct Flows Flows;

/* traffic.* */
void flows_declare_keys(Settings *settings);
/* NULL on error. */
Flows *flows_create(Net *net, Settings *settings, Error *error);
size_t flows_count(const Flows *flows);
/* At the end of the run: checks the books and raises warnings. */
void flows_finish(Flows *flows);
/* flows.* and traffic.flow.*, unless there are no flows. */
void flows_report(const Flows *flows, Results *results);

#endif
