/* The analysis of Xu et al., section 4 and its appendices. */
#include "cache/models/model.h"

/* The sum of equation 9 ends where all further terms together are below this. */
#define NEGLIGIBLE 1e-12
#define MOST_INTERVALS 1e6
#define MOST_CELL_STEPS 2e9

enum {
    LARGEST_RADIUS = 100,
    LARGEST_SEARCHED_GROUP = 30, /* section 5.1 */
    RADIUS_INFINITE = INT32_MAX,
};

static const Key keys[] = {
    {"scheme", KEY_WORD, "opt", .words = "opt nsi bvc gbvc isi", .help = "the scheme"},
    {"k", KEY_COUNT, "5", .min = 0, .max = LARGEST_RADIUS, .words = "infinite", .unit = "cells",
     .help = "the radius of a valid scope"},
    {"g", KEY_COUNT, "15", .min = 0, .max = LARGEST_RADIUS, .words = "best", .unit = "cells",
     .help = "the radius of a group of GBVC"},
    {"lambda", KEY_NUMBER, "0.1", .min = 1e-9, .max = 1e6, .unit = "1/s",
     .help = "a client's queries for one item, while it is awake"},
    {"mu", KEY_NUMBER, "0.001", .min = 0, .max = 1e6, .unit = "1/s",
     .help = "the updates of one item"},
    {"L", KEY_TIME, "6s", .min = 0.01, .max = 1e5, .help = "the time between reports"},
    {"I", KEY_TIME, "60s", .min = 0.01, .max = 1e8, .help = "the residence period"},
    {"w", KEY_COUNT, "5", .min = 1, .max = 1e4, .unit = "intervals", .help = "a report's window"},
    {"s", KEY_NUMBER, "0.2", .min = 0, .max = 0.999, .takes_share = true,
     .help = "the probability of sleeping through an interval"},
    {"p", KEY_NUMBER, "0.2", .min = 0, .max = 1, .takes_share = true,
     .help = "the probability of staying in the cell after a residence period"},
    {"d", KEY_COUNT, "4096", .min = 1, .max = 1e9, .unit = "bits", .help = "the size of an item"},
    {"bq", KEY_COUNT, "64", .min = 0, .max = 1e6, .unit = "bits", .help = "the size of a request"},
    {"C", KEY_COUNT, "10000", .min = 1, .max = 1e9, .help = "the number of cells"},
    {"D", KEY_COUNT, "1000", .min = 1, .max = 1e9, .help = "the number of items"},
    {"bT", KEY_COUNT, "64", .min = 0, .max = 1e6, .unit = "bits",
     .help = "the size of a timestamp"},
    {"S", KEY_COUNT, "100", .min = 1, .max = 1e9, .help = "the number of scope distributions"},
    {0},
};

static const ModelOutput outputs[] = {
    {"hit_ratio", "h (equations 9, 11 and 14)"},
    {"query_cost_bits", "the bits sent per query (equations 10, 12, 13, 15 and 17)"},
    {"report_bits", "the part of them in TS reports (equation 2)"},
    {"location_report_bits", "the part in ISI's location reports (equation 16)"},
    {"best_group_radius", "the g from 1 to 30 at which GBVC costs least for an infinite k"},
    {0},
};

/* What does not depend on the radius. */
typedef struct Analysis {
    Memory *memory;
    double stay;   /* p */
    double ro;     /* equation 7 */
    double *moves; /* [n]: the next query finds the copy current, n residence periods on */
    size_t move_count;
} Analysis;

static double cells_within(int32_t radius)
{
    return 3.0 * radius * radius + 3.0 * radius + 1;
}

/* The factors of equation 9 other than pv, gathered by pv's first argument. */
static void sum_over_intervals(Analysis *analysis, const Settings *settings, size_t intervals)
{
    const double interval_s = settings_number(settings, "L");
    const double m = settings_number(settings, "I") / interval_s;
    const double s = settings_number(settings, "s");
    const size_t w = settings_count(settings, "w");
    const double qo = (1 - s) * exp(-settings_number(settings, "lambda") * interval_s); /* eq. 4 */
    const double po = s + qo;                                                           /* eq. 5 */
    const double uo = exp(-settings_number(settings, "mu") * interval_s);               /* eq. 6 */
    const double streak = pow(s, (double)w);

    /* quiet[n]: no query, and no w intervals of sleep in a row, in n intervals. This is
     * po^n - ps(n + 1, w) with the streak counted exactly; equation 8 is off by one. */
    double *quiet = NEW_ARRAY(analysis->memory, double, intervals);
    double unchanged = 1;
    for (size_t n = 0; n < intervals; n++) {
        const double first_streak = n < w ? 0 : n == w ? streak : quiet[n - w - 1] * qo * streak;
        quiet[n] = n == 0 ? 1 : fmax(0, quiet[n - 1] * po - first_streak);
        unchanged *= uo;
        /* The mean over j of equation 9, in a form that holds for any m. */
        const double periods = (double)(n + 1) / m;
        const double term = (1 - po) * quiet[n] * unchanged;
        analysis->moves[(size_t)periods] += term * (1 - fmod(periods, 1));
        analysis->moves[(size_t)periods + 1] += term * fmod(periods, 1);
    }
    memory_free(analysis->memory, quiet);
}

/* One residence period for a cluster in axial coordinates, inside a border that stays 0. Returns
 * the sum over its cells. */
static double walk(const double *from, double *to, int32_t radius, double stay)
{
    const ptrdiff_t side = 2 * (ptrdiff_t)radius + 3;
    double sum = 0;
    for (int32_t r = -radius; r <= radius; r++) {
        for (int32_t q = -radius - MIN(r, 0); q <= radius - MAX(r, 0); q++) {
            const ptrdiff_t at = (r + radius + 1) * side + q + radius + 1;
            const double around = from[at - 1] + from[at + 1] + from[at - side] + from[at + side] +
                                  from[at - side + 1] + from[at + side - 1];
            to[at] = stay * from[at] + (1 - stay) / 6 * around;
            sum += to[at];
        }
    }
    return sum;
}

/* Equation 9, with pv(n, k) of equations 18-20: the chance of never having left the cluster. */
static double hit_ratio(const Analysis *analysis, int32_t radius)
{
    const bool is_infinite = radius == RADIUS_INFINITE;
    const size_t side = is_infinite ? 1 : 2 * (size_t)radius + 3;
    double *grids = NEW_ARRAY(analysis->memory, double, 3 * side * side);
    double *grid[] = {grids, grids + side * side};
    double *ones = grids + 2 * side * side;
    for (size_t i = 0; i < side * side; i++) {
        ones[i] = 1;
    }
    if (!is_infinite) {
        walk(ones, grid[0], radius, 1);
    }
    double sum = 0;
    double pv = 1;
    for (size_t n = 0; n < analysis->move_count && pv > NEGLIGIBLE; n++) {
        sum += analysis->moves[n] * pv;
        if (!is_infinite) {
            pv = walk(grid[n % 2], grid[1 - n % 2], radius, analysis->stay) / cells_within(radius);
        }
    }
    memory_free(analysis->memory, grids);
    return 1 - analysis->ro + analysis->ro * sum;
}

/* Section 5.1. */
static int32_t best_group_radius(const Analysis *analysis, double fetch_bits)
{
    int32_t best = 1;
    double least = INFINITY;
    for (int32_t g = 1; g <= LARGEST_SEARCHED_GROUP; g++) {
        const double cost = (1 - hit_ratio(analysis, g)) * (fetch_bits + cells_within(g));
        if (cost < least) {
            best = g;
            least = cost;
        }
    }
    return best;
}

static bool analyse(Analysis *analysis, const Settings *settings, Error *error)
{
    const double interval_s = settings_number(settings, "L");
    const double queries = settings_number(settings, "lambda") * interval_s;
    const double asks = (1 - settings_number(settings, "s")) * -expm1(-queries);
    const double decay = settings_number(settings, "mu") * interval_s - log1p(-asks);
    const double intervals = ceil(-log(NEGLIGIBLE) / decay) + 1;
    const double periods = intervals * interval_s / settings_number(settings, "I") + 2;
    if (intervals > MOST_INTERVALS || periods * cells_within(LARGEST_RADIUS) > MOST_CELL_STEPS) {
        return settings_reject(settings, intervals > MOST_INTERVALS ? "lambda" : "I", error,
                               "the sum would run over %.3g intervals and %.3g residence periods, "
                               "which is too many; raise lambda, mu or I",
                               intervals, periods);
    }
    *analysis = (Analysis){.memory = settings->memory,
                           .stay = settings_number(settings, "p"),
                           .ro = -expm1(-queries) / queries,
                           .moves = NEW_ARRAY(settings->memory, double, (size_t)periods + 1),
                           .move_count = (size_t)periods + 1};
    sum_over_intervals(analysis, settings, (size_t)intervals);
    return true;
}

static int32_t radius_or(const Settings *settings, const char *name, const char *word,
                         int32_t meaning)
{
    return settings_is(settings, name, word) ? meaning : (int32_t)settings_count(settings, name);
}

static bool evaluate(const Settings *settings, Results *results, Error *error)
{
    Analysis analysis = {0};
    if (!analyse(&analysis, settings, error)) {
        return false;
    }
    const double fetch_bits = settings_number(settings, "d") + settings_number(settings, "bq");
    const double cells = settings_number(settings, "C");
    const double items = settings_number(settings, "D");
    const double interval_s = settings_number(settings, "L");
    const double queries = settings_number(settings, "lambda") * interval_s;
    const double updates =
        settings_number(settings, "mu") * settings_number(settings, "w") * interval_s;
    const double bt = -expm1(-updates) * (log2(items) + settings_number(settings, "bT")) / queries;
    const int32_t best = best_group_radius(&analysis, fetch_bits);

    int32_t radius = radius_or(settings, "k", "infinite", RADIUS_INFINITE);
    double validity_bits = 0;
    double bl = 0;
    if (settings_is(settings, "scheme", "nsi")) {
        radius = 0; /* pv(n, 0) is p^n, which gives equation 11 */
    } else if (settings_is(settings, "scheme", "bvc")) {
        validity_bits = cells;
    } else if (settings_is(settings, "scheme", "gbvc")) {
        const int32_t g = radius_or(settings, "g", "best", best);
        radius = MIN(radius, g);
        validity_bits = cells_within(g);
    } else if (settings_is(settings, "scheme", "isi")) {
        const double distributions = settings_number(settings, "S");
        const double number_bits = fmax(0, log2(cells / cells_within(radius)));
        validity_bits = log2(distributions) + number_bits;
        bl = distributions * number_bits / (items * queries);
    }
    const double h = hit_ratio(&analysis, radius);
    results_set_number(results, "hit_ratio", h);
    results_set_number(results, "query_cost_bits", /* equation 1 */
                       (1 - h) * (fetch_bits + validity_bits) + bt + bl);
    results_set_number(results, "report_bits", bt);
    results_set_number(results, "location_report_bits", bl);
    results_set_count(results, "best_group_radius", (uint64_t)best);
    return true;
}

const Model model_invalidation = {
    .name = "invalidation",
    .help = "hit ratio and query cost under OPT, NSI, BVC, GBVC and ISI (equations 1 to 22)",
    .caveat = "The paper's table of parameters was not available: the defaults are fitted to the "
              "figures in its text, or chosen. GBVC's cost ignores that the borders of groups and "
              "scopes differ.",
    .keys = keys,
    .outputs = outputs,
    .evaluate = evaluate,
};
