/* Texts between the ranks that mpirun has started. MPI stays in a module that `make mpi`
 * builds, so that the program runs where there is none. A fault in MPI ends all ranks. */
#ifndef TOOLS_STUDY_TRANSPORT_H
#define TOOLS_STUDY_TRANSPORT_H

#include <stdbool.h>

#define TRANSPORT_MODULE "hopcache-mpi.so"
/* The number rises with any change to the table, so that an old module is not misread. */
#define TRANSPORT_SYMBOL "hopcache_transport_1"

typedef struct Envelope {
    int rank; /* of the other end */
    int tag;
    int length;
} Envelope;

typedef struct Transport {
    /* False if memory is lacking. */
    bool (*open)(int *rank, int *size);
    /* Copies the bytes, and does not wait for the receiver. */
    void (*send)(Envelope envelope, const char *bytes);
    /* Whether a message is waiting. */
    bool (*probe)(Envelope *envelope);
    void (*receive)(Envelope probed, char *bytes);
    /* Waits for all ranks, each of which must have received all that was sent to it. */
    void (*close)(void);
} Transport;

extern const Transport hopcache_transport_1;

#endif
