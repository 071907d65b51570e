/* Propagation. Only ratios of power matter, so the thresholds are given as the distances at which
 * they are met, and a gain has no unit. */
#ifndef MAC_RADIO_H
#define MAC_RADIO_H

#include "src/geometry.h"
#include "src/random.h"
#include "src/settings.h"

typedef enum RadioModel {
    RADIO_DISK,
    RADIO_TWORAY,
    RADIO_SHADOWING,
} RadioModel;

typedef struct Radio {
    RadioModel model;
    Area space; /* wraps only if signals cross the edges */
    double range_m, sense_range_m, interference_range_m;
    double reach_m;       /* the interference range at the most favourable shadowing */
    double power;         /* as a multiple of that which gives the scenario's radio.range */
    double capture_ratio; /* of powers */
    bool locks_on_sensed; /* a frame that starts while another is sensed is lost */
    double loss;
    double exponent, sigma_db;
} Radio;

extern const Key radio_keys[];

/* On the ideal link all the ranges are one. */
bool radio_read(Radio *radio, Settings *settings, const Area *area, bool is_ideal, Error *error);
/* For a group with its own radio.range: the power that reaches so far, and outer ranges that keep
 * their ratio to it. */
Radio radio_of_group(const Radio *common, Settings *group, bool is_ideal);
/* Draws one signal's shadowing, as the factor by which its path seems longer than it is. */
double radio_draw_stretch(const Radio *radio, Random *random);

/* Where free space gives way to the ground reflection: 4 pi h h / wavelength, for antennas at 1.5 m
 * and 914 MHz. */
#define RADIO_CROSSOVER_M 86.2

/* Nodes less than a metre apart count as a metre apart. */
static inline double radio_gain(const Radio *radio, double squared_distance_m2)
{
    const double squared = MAX(squared_distance_m2, 1.0);
    if (radio->model == RADIO_SHADOWING) {
        return pow(squared, -radio->exponent / 2);
    }
    return 1 / (squared * MAX(squared, RADIO_CROSSOVER_M * RADIO_CROSSOVER_M));
}

#endif
