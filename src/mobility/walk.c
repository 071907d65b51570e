/* Random walk: each epoch has a new speed and direction, both uniform. Positions are uniform at
 * every moment, whether the edges reflect or wrap. */
#include "src/mobility/motion.h"

typedef struct WalkModel {
    const Scene *scene;
    Random *streams;
} WalkModel;

static void *create(Scene *scene, Settings *settings, Error *error)
{
    WalkModel *model = NEW(scene->sim->memory, WalkModel);
    *model = (WalkModel){scene, NEW_ARRAY(scene->sim->memory, Random, scene->mobile_count)};
    return motion_check_speeds(settings, error) ? model : NULL;
}

static Leg next_leg(void *state, NodeId node, const Leg *previous)
{
    WalkModel *model = state;
    const Scene *scene = model->scene;
    Point velocity = previous->velocity;
    if (previous->end % scene->epoch == 0) {
        const double speed = motion_random_speed(scene, &model->streams[node]);
        velocity = motion_velocity(speed, random_between(&model->streams[node], 0, 2 * M_PI));
    }
    return motion_within(&scene->area, previous, velocity, motion_epoch_end(scene, previous->end));
}

static Leg first_leg(void *state, NodeId node)
{
    WalkModel *model = state;
    model->streams[node] = sim_random(model->scene->sim, node, "mobility.walk");
    const Leg start = {.from = motion_random_point(&model->scene->area, &model->streams[node])};
    return next_leg(state, node, &start);
}

const MobilityModel walk_model = {
    .name = "walk",
    .uses = "speed_min speed_max epoch",
    .create = create,
    .first_leg = first_leg,
    .next_leg = next_leg,
};
