/* Manhattan grid: nodes keep to streets, the area's edges among them, and never turn back. Speed
 * is drawn by the epoch and not by the block, so that slow nodes do not come to dominate. */
#include "src/mobility/motion.h"

enum {
    HEADINGS = 4,
    STRAIGHT = 0,
    LEFT = 1,
    RIGHT = 3,
};

typedef struct Crossing {
    int32_t column, row;
} Crossing;

static const Crossing steps[HEADINGS] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};

typedef struct Driver {
    Random random;
    Crossing target;
    uint32_t heading;
    double speed;
    TimeNs arrival; /* at the target, at the present speed */
} Driver;

typedef struct ManhattanModel {
    const Scene *scene;
    Crossing last; /* the crossing opposite (0, 0) */
    double turn_chance;
    Driver *drivers;
} ManhattanModel;

static const Key keys[] = {
    {"mobility.block", KEY_LENGTH, "100m", .min = 1, .max = LONGEST_SIDE_M,
     .help =
         "manhattan: the distance between streets, stretched so that whole blocks fill the area"},
    {"mobility.turn_chance", KEY_NUMBER, "0.5", .min = 0, .max = 1, .takes_share = true,
     .help = "manhattan: the chance of turning at a crossing, left or right alike"},
    {0},
};

static void *create(Scene *scene, Settings *settings, Error *error)
{
    const double block_m = settings_number(settings, "mobility.block");
    ManhattanModel *model = NEW(scene->sim->memory, ManhattanModel);
    *model = (ManhattanModel){
        .scene = scene,
        .last = {(int32_t)fmax(round(scene->area.width_m / block_m), 1),
                 (int32_t)fmax(round(scene->area.height_m / block_m), 1)},
        .turn_chance = settings_number(settings, "mobility.turn_chance"),
        .drivers = NEW_ARRAY(scene->sim->memory, Driver, scene->mobile_count),
    };
    return motion_check_speeds(settings, error) ? model : NULL;
}

static Crossing beyond(Crossing crossing, uint32_t heading)
{
    const Crossing step = steps[heading % HEADINGS];
    return (Crossing){crossing.column + step.column, crossing.row + step.row};
}

static bool is_on_grid(const ManhattanModel *model, Crossing crossing)
{
    return crossing.column >= 0 && crossing.column <= model->last.column && crossing.row >= 0 &&
           crossing.row <= model->last.row;
}

static Point point_of(const ManhattanModel *model, Crossing crossing)
{
    const Area *area = &model->scene->area;
    return (Point){area->width_m * crossing.column / model->last.column,
                   area->height_m * crossing.row / model->last.row};
}

/* On the edge the ways that exist are equally likely, which keeps all streets equally busy. */
static uint32_t choose_turn(const ManhattanModel *model, Driver *driver)
{
    static const uint32_t turns[] = {STRAIGHT, LEFT, RIGHT};
    uint32_t open[COUNT_OF(turns)] = {0};
    uint32_t count = 0;
    for (size_t i = 0; i < COUNT_OF(turns); i++) {
        if (is_on_grid(model, beyond(driver->target, driver->heading + turns[i]))) {
            open[count++] = turns[i];
        }
    }
    if (count < COUNT_OF(turns)) {
        return open[random_below(&driver->random, count)];
    }
    const double draw = random_unit(&driver->random);
    return draw >= model->turn_chance ? STRAIGHT : draw < model->turn_chance / 2 ? LEFT : RIGHT;
}

static Leg drive(const ManhattanModel *model, Driver *driver, Point from, TimeNs now)
{
    if (now % model->scene->epoch == 0) {
        driver->speed = motion_random_speed(model->scene, &driver->random);
    }
    Leg leg = motion_towards(from, point_of(model, driver->target), driver->speed, now);
    driver->arrival = leg.end;
    leg.end = MIN(leg.end, motion_epoch_end(model->scene, now));
    return leg;
}

static Leg next_leg(void *state, NodeId node, const Leg *previous)
{
    const ManhattanModel *model = state;
    Driver *driver = &model->drivers[node];
    if (previous->end < driver->arrival) {
        return drive(model, driver, motion_end_point(previous), previous->end);
    }
    const Point crossing = point_of(model, driver->target);
    driver->heading = (driver->heading + choose_turn(model, driver)) % HEADINGS;
    driver->target = beyond(driver->target, driver->heading);
    return drive(model, driver, crossing, previous->end);
}

/* Uniform over the length of all streets, which is the steady state. */
static Leg first_leg(void *state, NodeId node)
{
    const ManhattanModel *model = state;
    Driver *driver = &model->drivers[node];
    Random *random = &driver->random;
    *random = sim_random(model->scene->sim, node, "mobility.manhattan");

    const double along_x_m = model->scene->area.width_m * (model->last.row + 1);
    const double along_y_m = model->scene->area.height_m * (model->last.column + 1);
    driver->heading = random_between(random, 0, along_x_m + along_y_m) < along_x_m ? 0 : 1;
    driver->heading += 2 * random_below(random, 2);
    Crossing behind;
    do {
        behind.column = (int32_t)random_below(random, (uint32_t)model->last.column + 1);
        behind.row = (int32_t)random_below(random, (uint32_t)model->last.row + 1);
        driver->target = beyond(behind, driver->heading);
    } while (!is_on_grid(model, driver->target));

    const Point from = point_of(model, behind);
    const Point block = point_subtract(point_of(model, driver->target), from);
    return drive(model, driver, point_add(from, point_scale(block, random_unit(random))), 0);
}

const MobilityModel manhattan_model = {
    .name = "manhattan",
    .keys = keys,
    .uses = "speed_min speed_max epoch",
    .create = create,
    .first_leg = first_leg,
    .next_leg = next_leg,
};
