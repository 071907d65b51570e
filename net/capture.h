/* Writes transmissions as pcap records, stamped in nanoseconds at their start. */
#ifndef NET_CAPTURE_H
#define NET_CAPTURE_H

#include "net/net.h"

typedef struct Capture Capture;

typedef struct CaptureOptions {
    int descriptor;   /* a file or pipe; the caller keeps it and closes it */
    const char *name; /* for messages */
    /* As node_list_parse reads it, or NULL for all: keeps the frames from and to these nodes, and
     * the broadcasts sent within radio.range of them. */
    const char *nodes;
    TimeNs from, until; /* `until` is excluded; 0 stands for the end of the run */
} CaptureOptions;

/* A write that fails halts the run. NULL on error. */
Capture *capture_create(Net *net, const CaptureOptions *options, Error *error);
/* Writes out what is buffered. After that the file is a valid capture, wherever the run stands. */
bool capture_flush(Capture *capture, Error *error);
uint64_t capture_frames(const Capture *capture);
uint64_t capture_bytes(const Capture *capture);

#endif
