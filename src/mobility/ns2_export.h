/* Writes a run's movement as an ns-2 movement file, which ns-2, ns-3 and mobility.file read. */
#ifndef SRC_MOBILITY_NS2_EXPORT_H
#define SRC_MOBILITY_NS2_EXPORT_H

#include "src/mobility/mobility.h"

#include <stdio.h>

/* Call it after the servers are added and before the run starts. It writes to `out` as the run
 * goes, and tells through sim_warn of what the form cannot say. After the run the caller closes
 * `out`, and finds any failure to write with ferror and fclose. */
void ns2_export_start(Sim *sim, Mobility *mobility, FILE *out);

#endif
