#include "tools/study/estimate.h"

#include <gsl/gsl_cdf.h>

#define MISS_CHANCE 0.05

static double t_quantile(double miss_chance, size_t count)
{
    return gsl_cdf_tdist_Qinv(miss_chance / 2, (double)(count - 1));
}

/* Welford's update, which gives equal numbers a spread of exactly 0. */
void estimator_add(Estimator *estimator, double number)
{
    if (isnan(number)) {
        return;
    }
    const double step = number - estimator->mean;
    estimator->count++;
    estimator->mean += step / (double)estimator->count;
    estimator->squares += step * (number - estimator->mean);
}

Estimate estimator_result(const Estimator *estimator)
{
    const double n = (double)estimator->count;
    return (Estimate){
        .count = estimator->count,
        .mean = n > 0 ? estimator->mean : NAN,
        .half_width = n > 1 ? t_quantile(MISS_CHANCE, estimator->count) *
                                  sqrt(estimator->squares / (n - 1) / n)
                            : NAN,
    };
}

Estimate estimate_among(Estimate estimate, size_t count)
{
    if (estimate.count > 1) {
        estimate.half_width *= t_quantile(MISS_CHANCE / (double)count, estimate.count) /
                               t_quantile(MISS_CHANCE, estimate.count);
    }
    return estimate;
}
