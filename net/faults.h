/* Switches nodes off and on: by schedule, at random, and in outages of the servers or an area. */
#ifndef NET_FAULTS_H
#define NET_FAULTS_H

#include "net/net.h"

typedef struct Faults Faults;

/* faults.* */
void faults_declare_keys(Settings *settings);
/* Create it before the traffic, so that a fault comes before a packet that is due at the same
 * time. NULL on error. */
Faults *faults_create(Net *net, Settings *settings, Error *error);
/* faults.*, unless no fault was asked for. */
void faults_report(const Faults *faults, Results *results);

#endif
