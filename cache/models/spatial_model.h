/* The part of the spatial cache's analysis that its nodes use too. */
#ifndef CACHE_MODELS_SPATIAL_MODEL_H
#define CACHE_MODELS_SPATIAL_MODEL_H

/* Equation 5 of Maymí et al.: the chance that each of n neighbours adopts an item. n >= 1. */
double adoption_probability(double n);

#endif
