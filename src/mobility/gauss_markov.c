/* Gauss-Markov: speed and direction each follow, from epoch to epoch,
 *     x' = alpha x + (1 - alpha) mean + sqrt(1 - alpha^2) deviation N(0, 1).
 * They start in the steady state of that process. */
#include "src/mobility/motion.h"

/* The speed range spans this many standard deviations, and speeds are held within it. */
#define DEVIATIONS_IN_RANGE 6

typedef struct Drifter {
    Random random;
    double speed_score, direction_score; /* (x - mean) / deviation */
    double mean_direction;
    Point mirror; /* -1 on an axis along which edges have turned the node an odd number of times */
} Drifter;

typedef struct GaussMarkovModel {
    const Scene *scene;
    double alpha;
    double direction_deviation; /* radians */
    Drifter *drifters;
} GaussMarkovModel;

static const Key keys[] = {
    {"mobility.alpha", KEY_NUMBER, "0.75", .min = 0, .max = 1,
     .help = "gauss-markov: the correlation of speed and of direction from one epoch to the next"},
    {"mobility.direction_deviation", KEY_NUMBER, "45", .min = 0, .max = 360, .unit = "degrees",
     .help = "gauss-markov: the standard deviation of a node's direction about its mean"},
    {0},
};

static void *create(Scene *scene, Settings *settings, Error *error)
{
    GaussMarkovModel *model = NEW(scene->sim->memory, GaussMarkovModel);
    *model = (GaussMarkovModel){
        .scene = scene,
        .alpha = settings_number(settings, "mobility.alpha"),
        .direction_deviation =
            settings_number(settings, "mobility.direction_deviation") * M_PI / 180,
        .drifters = NEW_ARRAY(scene->sim->memory, Drifter, scene->mobile_count),
    };
    return motion_check_speeds(settings, error) ? model : NULL;
}

static double next_score(double score, double alpha, Random *random)
{
    return alpha * score + sqrt(1 - alpha * alpha) * random_normal(random);
}

static Point velocity_of(const GaussMarkovModel *model, const Drifter *drifter)
{
    const Scene *scene = model->scene;
    const double share = fmax(0, fmin(0.5 + drifter->speed_score / DEVIATIONS_IN_RANGE, 1));
    const Point velocity = motion_velocity(
        scene->speed_min + share * (scene->speed_max - scene->speed_min),
        drifter->mean_direction + model->direction_deviation * drifter->direction_score);
    return (Point){velocity.x * drifter->mirror.x, velocity.y * drifter->mirror.y};
}

static Leg next_leg(void *state, NodeId node, const Leg *previous)
{
    const GaussMarkovModel *model = state;
    const Scene *scene = model->scene;
    Drifter *drifter = &model->drifters[node];
    if (previous->end % scene->epoch == 0) {
        const double alpha = previous->end > 0 ? model->alpha : 0;
        drifter->speed_score = next_score(drifter->speed_score, alpha, &drifter->random);
        drifter->direction_score = next_score(drifter->direction_score, alpha, &drifter->random);
    }
    const Point velocity = velocity_of(model, drifter);
    const Leg leg =
        motion_within(&scene->area, previous, velocity, motion_epoch_end(scene, previous->end));
    /* An edge turns the mean direction too, or the node would keep to the wall. */
    drifter->mirror.x *= leg.velocity.x == velocity.x ? 1 : -1;
    drifter->mirror.y *= leg.velocity.y == velocity.y ? 1 : -1;
    return leg;
}

static Leg first_leg(void *state, NodeId node)
{
    const GaussMarkovModel *model = state;
    Drifter *drifter = &model->drifters[node];
    drifter->random = sim_random(model->scene->sim, node, "mobility.gauss-markov");
    drifter->mirror = (Point){1, 1};
    drifter->mean_direction = random_between(&drifter->random, 0, 2 * M_PI);
    const Leg start = {.from = motion_random_point(&model->scene->area, &drifter->random)};
    return next_leg(state, node, &start);
}

const MobilityModel gauss_markov_model = {
    .name = "gauss-markov",
    .keys = keys,
    .uses = "speed_min speed_max epoch",
    .create = create,
    .first_leg = first_leg,
    .next_leg = next_leg,
};
