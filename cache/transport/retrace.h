/* Carries answers back. They retrace the request's path while it stands, and are routed only from
 * where it has broken: a route discovery for every reply would bury what is being measured. */
#ifndef CACHE_TRANSPORT_RETRACE_H
#define CACHE_TRANSPORT_RETRACE_H

#include "cache/transport/post.h"

/* Sends a message of LAYOUT_ANSWER one hop toward its requester. */
void retrace_send(Endpoint *from, const Message *answer);
/* The same for one that has just come from a neighbour. */
void retrace_pass_on(Endpoint *at, const Arrival *arrival, const Message *answer);
/* For the Handler of such a message. It needs no context. */
FinishFunction retrace_finished;

#endif
