#include "tools/study/estimate.h"

#include <gsl/gsl_cdf.h>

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
        .half_width =
            n > 1 ? gsl_cdf_tdist_Pinv(0.975, n - 1) * sqrt(estimator->squares / (n - 1) / n) : NAN,
    };
}
