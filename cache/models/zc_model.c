/* The analysis of Chand et al., section 6, as printed. */
#include "cache/models/model.h"

static const Key keys[] = {
    {"P", KEY_NUMBER, "0.1", .min = 0, .max = 1, .takes_share = true,
     .help = "the probability that a client has the item cached"},
    {"H", KEY_COUNT, "3", .min = 1, .max = 1000, .unit = "hops",
     .help = "the distance from a client to the server"},
    {"zone", KEY_NUMBER, "auto", .min = 1, .max = 1e6, .words = "auto",
     .help = "the nodes in a zone; auto is rho pi r^2"},
    {"rho", KEY_NUMBER, "3.11111111111e-05", .min = 1e-12, .max = 1, .unit = "1/m^2",
     .help = "the density of nodes; the default is 70 in 1500 by 1500 m"},
    {"r", KEY_LENGTH, "250m", .min = 1, .max = 1e5, .help = "the transmission range"},
    {"Tlocal", KEY_TIME, "0s", .min = 0, .max = 1e4, .help = "the time for a local hit"},
    {"Tzone", KEY_TIME, "25ms", .min = 0, .max = 1e4,
     .help = "the time to fetch an item from the zone"},
    {"Tdiscovery", KEY_TIME, "5ms", .min = 0, .max = 1e4, .help = "the time to find it there"},
    {"Ts", KEY_TIME, "100ms", .min = 0, .max = 1e4,
     .help = "the time to fetch an item from the server"},
    {0},
};

static const ModelOutput outputs[] = {
    {"hops_mean", "mean hops under ZC (equation 6)"},
    {"hops_mean_cachedata", "mean hops under CacheData (equation 7)"},
    {"latency_s", "mean latency under ZC (equation 9)"},
    {"zone", "nodes in a zone"},
    {"probability_sum", "what the four cases' probabilities add up to"},
    {0},
};

static bool evaluate(const Settings *settings, Results *results, Error *error)
{
    const double p = settings_number(settings, "P");
    const uint32_t server_hops = settings_count(settings, "H");
    const double range_m = settings_number(settings, "r");
    const double zone = settings_is(settings, "zone", "auto")
                            ? settings_number(settings, "rho") * M_PI * range_m * range_m
                            : settings_number(settings, "zone");
    if (zone < 1) {
        return settings_reject(settings, "rho", error,
                               "a zone would hold %.3g nodes, yet it holds its own; raise rho or r",
                               zone);
    }

    const double home_hit = 1 - pow(1 - p, zone - 1); /* theorem 2 */
    const double zone_miss = pow(1 - p, zone);
    const double server_hit = pow(zone_miss, server_hops) * p;
    double remote_hit = 0;
    double remote_hops = 0;
    double cachedata_hops = 0;
    for (uint32_t k = 1; k <= server_hops; k++) {
        const double hit_at_k = k < server_hops ? pow(zone_miss, k) * (1 - zone_miss) : 0;
        remote_hit += hit_at_k;
        remote_hops += hit_at_k * k;
        cachedata_hops += pow(1 - p, k) * p * k;
    }
    const double search_s =
        settings_number(settings, "Tzone") + settings_number(settings, "Tdiscovery");

    results_set_number(results, "hops_mean", home_hit + remote_hops + server_hit * server_hops);
    results_set_number(results, "hops_mean_cachedata", cachedata_hops);
    results_set_number(results, "latency_s",
                       p * settings_number(settings, "Tlocal") +
                           (home_hit + remote_hit) * search_s +
                           server_hit * settings_number(settings, "Ts"));
    results_set_number(results, "zone", zone);
    results_set_number(results, "probability_sum", p + home_hit + remote_hit + server_hit);
    return true;
}

const Model model_zc = {
    .name = "zc",
    .help = "mean hops and latency under ZC and CacheData (equations 6, 7 and 9)",
    .caveat = "These are the equations as printed. Their four cases do not sum to 1, so runs will "
              "not match them.",
    .keys = keys,
    .outputs = outputs,
    .evaluate = evaluate,
};
