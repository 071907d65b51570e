/* The whole of hopcache-mpi.so. */
#include "tools/study/transport.h"

#include <mpi.h>
#include <stdlib.h>

enum {
    /* For a message to or from every slot at once. Only the pages that get used take memory. */
    SEND_BUFFER_BYTES = 64 << 20
};

static bool open_ranks(int *rank, int *size)
{
    void *buffer = malloc(SEND_BUFFER_BYTES);
    if (buffer == NULL) {
        return false;
    }
    MPI_Init(NULL, NULL);
    MPI_Buffer_attach(buffer, SEND_BUFFER_BYTES);
    MPI_Comm_rank(MPI_COMM_WORLD, rank);
    MPI_Comm_size(MPI_COMM_WORLD, size);
    return true;
}

static void send_bytes(Envelope envelope, const char *bytes)
{
    MPI_Bsend(bytes, envelope.length, MPI_BYTE, envelope.rank, envelope.tag, MPI_COMM_WORLD);
}

static bool probe(Envelope *envelope)
{
    int is_waiting = 0;
    MPI_Status status;
    MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &is_waiting, &status);
    if (is_waiting) {
        *envelope = (Envelope){.rank = status.MPI_SOURCE, .tag = status.MPI_TAG};
        MPI_Get_count(&status, MPI_BYTE, &envelope->length);
    }
    return is_waiting;
}

static void receive_bytes(Envelope probed, char *bytes)
{
    MPI_Recv(bytes, probed.length, MPI_BYTE, probed.rank, probed.tag, MPI_COMM_WORLD,
             MPI_STATUS_IGNORE);
}

static void close_ranks(void)
{
    void *buffer = NULL;
    int size = 0;
    MPI_Buffer_detach(&buffer, &size);
    free(buffer);
    MPI_Finalize();
}

const Transport hopcache_transport_1 = {open_ranks, send_bytes, probe, receive_bytes, close_ranks};
