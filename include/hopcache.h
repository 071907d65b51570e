/* hopcache: run simulations from C, and write replacement policies that load as plug-ins.
 * docs/extending.md is the tutorial. What is declared here keeps working in later releases, which
 * only add to it. Times are seconds, lengths metres, and sizes bytes. */
#ifndef HOPCACHE_H
#define HOPCACHE_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

const char *hc_version(void);

/* ---- Simulations ---- */

/* One run. Simulations share no state, but only one thread may be in the library at a time. */
typedef struct hc_sim hc_sim;

/* The first failure sticks: every later call on that simulation returns it, so it is enough to
 * check the last one. The values are the exit statuses of the hopcache program. */
typedef enum hc_status {
    HC_OK = 0,
    HC_FAILURE = 1,
    HC_BAD_INPUT = 2,
} hc_status;

/* A shipped scenario's name, or a file. If that cannot be read, the simulation starts out failed.
 * NULL only for lack of memory; the other functions take NULL as a failed simulation. */
hc_sim *hc_open(const char *scenario);
void hc_close(hc_sim *sim);
/* The failure's place, cause and remedy, or NULL if there has been none. */
const char *hc_error(const hc_sim *sim);

/* As KEY=VALUE on the command line, and only before the run starts. The seed is run.seed. */
hc_status hc_set(hc_sim *sim, const char *key, const char *value);
/* Runs up to a simulated time. Running in steps gives the same results as running at once. */
hc_status hc_run_until(hc_sim *sim, double seconds);
/* Runs to the end, after which there are results. */
hc_status hc_run(hc_sim *sim);

/* A number of the summary by its path, such as "hops.mean"; NaN if there is none. */
double hc_result(const hc_sim *sim, const char *path);
/* What `hopcache run --json` prints, or NULL. It lasts until hc_close. */
const char *hc_results_json(const hc_sim *sim);
/* The name that a node has in the user's movement file, or else its number. NULL if there is no
 * such node, or if the run has not started. */
const char *hc_node_name(const hc_sim *sim, uint32_t node);

/* ---- Watching a run ---- */

/* These last for one call of an observer. An observer must not run or close its simulation. Each
 * hc_*_get gives NaN for a field that does not apply, or that this release does not know. */
typedef struct hc_query hc_query;
typedef struct hc_frame hc_frame;

typedef enum hc_outcome {
    HC_PENDING,
    HC_ANSWERED,
    HC_FAILED
} hc_outcome;
typedef enum hc_source {
    HC_LOCAL,
    HC_ZONE,
    HC_REMOTE,
    HC_SERVER
} hc_source;

typedef enum hc_query_field {
    HC_QUERY_ID, /* hopcache.query in a capture */
    HC_QUERY_NODE,
    HC_QUERY_ITEM, /* the first, if there are several */
    HC_QUERY_ITEM_COUNT,
    HC_QUERY_ISSUED,
    HC_QUERY_MEASURED, /* 1 if it was issued after the warm-up */
    HC_QUERY_OUTCOME,  /* an hc_outcome */
    HC_QUERY_ATTEMPTS,
    /* The rest apply to answered queries. */
    HC_QUERY_LATENCY,
    HC_QUERY_HOPS,
    HC_QUERY_SOURCE, /* an hc_source */
    HC_QUERY_HOLDER,
    HC_QUERY_BYTES,
    HC_QUERY_STALE,
    HC_QUERY_OUT_OF_SCOPE,
} hc_query_field;

typedef enum hc_frame_field {
    HC_FRAME_START,
    HC_FRAME_AIRTIME,
    HC_FRAME_SENDER,
    HC_FRAME_RECEIVER, /* NaN for a broadcast */
    HC_FRAME_BYTES,    /* from the MAC header to the FCS */
    HC_FRAME_RETRY,
    HC_FRAME_PORT, /* UDP: 654 for AODV, 6464 for the cache; NaN for RTS, CTS and ACK */
} hc_frame_field;

typedef void hc_query_observer(void *context, const hc_query *query);
typedef void hc_frame_observer(void *context, const hc_frame *frame);

/* Each query once, as it ends, or at the end of the run if it is still pending. A later call
 * replaces the observer, and NULL removes it. */
hc_status hc_observe_queries(hc_sim *sim, hc_query_observer *observer, void *context);
/* Each transmission, as it starts. */
hc_status hc_observe_frames(hc_sim *sim, hc_frame_observer *observer, void *context);

double hc_query_get(const hc_query *query, hc_query_field field);
double hc_frame_get(const hc_frame *frame, hc_frame_field field);
/* Copies up to `room` bytes of the frame as a capture holds it, from the radiotap header to the
 * FCS, and returns its whole length. */
size_t hc_frame_record(const hc_frame *frame, uint8_t *record, size_t room);

/* ---- Replacement policies ---- */

/* One value in one node's cache. It lasts for one call of the policy. */
typedef struct hc_copy hc_copy;

typedef enum hc_copy_field {
    HC_COPY_NOW,
    HC_COPY_NODE,
    HC_COPY_ITEM,
    HC_COPY_BYTES, /* what it takes in the cache, with its scope */
    HC_COPY_HOPS,  /* how far it came */
    HC_COPY_HITS,  /* queries that it has answered, neighbours' included */
    HC_COPY_ADMITTED,
    HC_COPY_LAST_USED,
    HC_COPY_EXPIRY,      /* infinite if it never expires */
    HC_COPY_UPDATE_RATE, /* per second, as the server reported it */
    HC_COPY_REPLICAS,    /* that the node knows of, this one included */
    HC_COPY_VELOCITY_X,  /* the node's */
    HC_COPY_VELOCITY_Y,
    HC_COPY_PARAMETER_A, /* the keys plugin.a, plugin.b and plugin.c */
    HC_COPY_PARAMETER_B,
    HC_COPY_PARAMETER_C,
    /* The rest apply if the policy sets needs_scopes. */
    HC_COPY_IN_SCOPE, /* 1 if the node is inside the copy's scope */
    HC_COPY_SCOPE_AREA,
    HC_COPY_SCOPE_X, /* from the node to the scope's centre */
    HC_COPY_SCOPE_Y,
} hc_copy_field;

double hc_copy_get(const hc_copy *copy, hc_copy_field field);
/* The policy's own memory, aligned for a double or a pointer: zeroed at admission for a copy, and
 * at the start for a node. Keep state here and not in globals, which simulations would share. */
void *hc_copy_state(const hc_copy *copy);
void *hc_copy_node_state(const hc_copy *copy);

/* Later releases add members at the end, and treat them as zero in a plug-in built before them. */
typedef struct hc_policy {
    size_t size; /* sizeof(hc_policy) */
    /* Asked of every copy when the cache needs room. Expired copies go first, then those of the
     * lowest worth; ties fall to the least recently used. The other members are optional. */
    double (*worth)(const hc_copy *copy);
    size_t copy_state_size, node_state_size;
    void (*admitted)(const hc_copy *copy);
    /* It has answered a query. HC_COPY_LAST_USED is still the use before this one. */
    void (*used)(const hc_copy *copy);
    /* It is leaving the cache, for whatever reason. */
    void (*removed)(const hc_copy *copy);
    /* The node's own application asked for an item, cached or not. */
    void (*queried)(void *node_state, uint32_t item, double now);
    size_t needs_scopes; /* 1: replies carry their scope's outline, which takes cache space */
} hc_policy;

/* A plug-in defines this. */
extern const hc_policy hc_plugin_policy;

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif
