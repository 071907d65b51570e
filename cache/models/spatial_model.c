/* The analysis of Maymí et al., section V. */
#include "cache/models/spatial_model.h"

#include "cache/models/model.h"

static const Key keys[] = {
    {"n", KEY_NUMBER, "30", .min = 1, .max = 1e6, .unit = "nodes",
     .help = "the nodes in the region, who are the neighbours of one that leaves"},
    {"mu", KEY_NUMBER, "0.001", .min = 1e-9, .max = 1e3, .unit = "1/s",
     .help = "one over the mean stay in the region"},
    {"B", KEY_BITRATE, "11Mbps", .min = 1, .max = 1e12, .help = "the usable bandwidth"},
    {"S", KEY_BYTES, "1KB", .min = 1, .max = 1e9, .help = "the size of a page"},
    {0},
};

static const ModelOutput outputs[] = {
    {"c_max", "the most pages that a node can hold and still jettison (equation 2)"},
    {"adoption_probability", "the chance that one neighbour adopts an item (equation 5)"},
    {"adopters_mean", "the mean number who do"},
    {"survival_probability", "the chance that at least one does"},
    {0},
};

double adoption_probability(double n)
{
    return (7.41 * n + sqrt(50.9 * n * n - 21.64 * n)) / (2 * n * n + 10.82 * n);
}

static bool evaluate(const Settings *settings, Results *results, Error *error)
{
    (void)error;
    const double n = settings_number(settings, "n");
    const double page_bits = 8 * settings_number(settings, "S");
    const double bound =
        settings_number(settings, "B") / (n * settings_number(settings, "mu") * page_bits);
    const double p = adoption_probability(n);
    results_set_number(results, "c_max", floor(bound));
    results_set_number(results, "adoption_probability", p);
    results_set_number(results, "adopters_mean", n * p);
    results_set_number(results, "survival_probability", 1 - pow(1 - p, n));
    return true;
}

const Model model_spatial = {
    .name = "spatial",
    .help = "the largest cache that can be jettisoned, and who adopts it (equations 2 and 5)",
    .keys = keys,
    .outputs = outputs,
    .evaluate = evaluate,
};
