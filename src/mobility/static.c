/* Nodes that stand still, placed uniformly at random. */
#include "src/mobility/motion.h"

static void *create(Scene *scene, Settings *settings, Error *error)
{
    (void)settings;
    (void)error;
    return scene;
}

static Leg first_leg(void *state, NodeId node)
{
    const Scene *scene = state;
    Random random = sim_random(scene->sim, node, "mobility.static");
    return motion_pause(motion_random_point(&scene->area, &random), 0, TIME_NEVER);
}

const MobilityModel static_model = {.name = "static", .create = create, .first_leg = first_leg};
