/* Runs two schemes side by side, and measures what the summary does not: the slowest answer, and
 * the airtime that routing took. */
#include <hopcache.h>
#include <stdio.h>

typedef struct Watch {
    double slowest_s, routing_s;
} Watch;

static void on_query(void *context, const hc_query *query)
{
    Watch *watch = context;
    const double latency_s = hc_query_get(query, HC_QUERY_LATENCY); /* NaN unless answered */
    if (hc_query_get(query, HC_QUERY_MEASURED) == 1 && latency_s > watch->slowest_s) {
        watch->slowest_s = latency_s;
    }
}

static void on_frame(void *context, const hc_frame *frame)
{
    Watch *watch = context;
    if (hc_frame_get(frame, HC_FRAME_PORT) == 654) {
        watch->routing_s += hc_frame_get(frame, HC_FRAME_AIRTIME);
    }
}

int main(void)
{
    const char *const schemes[2] = {"none", "zc"};
    hc_sim *sims[2];
    Watch watches[2] = {0};
    for (int i = 0; i < 2; i++) {
        sims[i] = hc_open("zc");
        hc_set(sims[i], "run.duration", "300s");
        hc_set(sims[i], "cache.scheme", schemes[i]);
        hc_observe_queries(sims[i], on_query, &watches[i]);
        hc_observe_frames(sims[i], on_frame, &watches[i]);
    }
    int status = 0;
    for (int i = 0; i < 2; i++) {
        if (hc_run(sims[i]) == HC_OK) {
            printf("%-4s  %.3f hops, slowest answer %.3f s, routing on the air %.3f s\n",
                   schemes[i], hc_result(sims[i], "hops.mean"), watches[i].slowest_s,
                   watches[i].routing_s);
        } else {
            fprintf(stderr, "%s\n", hc_error(sims[i]));
            status = 1;
        }
        hc_close(sims[i]);
    }
    return status;
}
