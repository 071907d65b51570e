#include "src/mobility/mobility.h"

#include "src/mobility/members.h"

#include <assert.h>
#include <stdio.h>

typedef struct Mover {
    Timer leg_end;
    Mobility *mobility;
} Mover;

/* How one group's nodes move. */
typedef struct Movement {
    const MobilityModel *model; /* NULL for nodes with a `position` */
    void *state;
    const Point *next_place; /* of those */
} Movement;

typedef struct MobilityState {
    Scene scene;
    Movement *movements; /* for each group */
    Mover *movers;
    char *leg_block; /* Mobility.legs starts at its first whole line of the processor's cache */
    size_t leg_capacity;
    ARRAY(MobilityListener) listeners;
} MobilityState;

static const Key keys[] = {
    {"area.width", KEY_LENGTH, "1000m", .min = SHORTEST_SIDE_M, .max = LONGEST_SIDE_M,
     .help = "the area's extent along x; a trace may change it"},
    {"area.height", KEY_LENGTH, "1000m", .min = SHORTEST_SIDE_M, .max = LONGEST_SIDE_M,
     .help = "the area's extent along y; a trace may change it"},
    {"area.wrap", KEY_SWITCH, "off", .help = "opposite edges meet, as on a torus"},
    {"nodes.count", KEY_COUNT, "50", .min = 1, .max = MOST_NODES, .label = "number of nodes",
     .help = "nodes, without the servers; a trace sets it"},
    {"mobility.speed_min", KEY_SPEED, "1m/s", .min = 0, .max = 1000, .per_group = true,
     .label = "minimum speed", .help = "the lowest speed"},
    {"mobility.speed_max", KEY_SPEED, "10m/s", .min = 0, .max = 1000, .per_group = true,
     .label = "maximum speed", .help = "the highest speed"},
    {"mobility.epoch", KEY_TIME, "10s", .min = 0.01, .max = 1e8, .per_group = true,
     .label = "moving interval",
     .help = "walk, manhattan and gauss-markov: the time between changes of speed"},
    {0},
};

void mobility_declare_keys(Settings *settings)
{
    settings->group_keys = members_keys;
    settings_declare(settings, keys);
    mobility_models_declare_keys(settings);
}

static Scene scene_from(Sim *sim, const Settings *settings)
{
    return (Scene){
        .sim = sim,
        .area = {.width_m = settings_number(settings, "area.width"),
                 .height_m = settings_number(settings, "area.height"),
                 .wraps = settings_switch(settings, "area.wrap")},
        .mobile_count = settings_count(settings, "nodes.count"),
        .speed_min = settings_number(settings, "mobility.speed_min"),
        .speed_max = settings_number(settings, "mobility.speed_max"),
        .epoch = settings_time(settings, "mobility.epoch"),
    };
}

static void await_leg_end(const Mobility *mobility, NodeId node)
{
    MobilityState *state = mobility->state;
    const Leg *leg = &mobility->legs[node];
    assert(leg->end > leg->start);
    if (leg->end < TIME_NEVER) {
        timer_start_at(&state->scene.sim->events, &state->movers[node].leg_end, leg->end);
    }
}

static void start_next_leg(void *context)
{
    const Mover *mover = context;
    MobilityState *state = mover->mobility->state;
    const NodeId node = (NodeId)(mover - state->movers);
    const Leg previous = mover->mobility->legs[node];
    const Movement *movement = &state->movements[group_index(&mover->mobility->groups, node)];
    mover->mobility->legs[node] = movement->model->next_leg(movement->state, node, &previous);
    await_leg_end(mover->mobility, node);
    for (size_t i = 0; i < state->listeners.count; i++) {
        const MobilityListener *listener = &state->listeners.at[i];
        listener->leg_started(listener->context, node, &previous);
    }
}

_Static_assert(sizeof(Leg) == CACHE_LINE_BYTES, "a position needs one line of the cache");

static NodeId add_node(Mobility *mobility, Leg leg)
{
    MobilityState *state = mobility->state;
    if (mobility->node_count == state->leg_capacity) {
        Memory *memory = state->scene.sim->memory;
        state->leg_capacity = 2 * (size_t)MAX(mobility->node_count, mobility->mobile_count) + 1;
        char *block = memory_allocate(memory, state->leg_capacity + 1, sizeof(Leg));
        Leg *legs = (void *)(block + -(uintptr_t)block % CACHE_LINE_BYTES);
        for (NodeId node = 0; node < mobility->node_count; node++) {
            legs[node] = mobility->legs[node];
        }
        memory_free(memory, state->leg_block);
        state->leg_block = block;
        mobility->legs = legs;
    }
    mobility->legs[mobility->node_count] = leg;
    return mobility->node_count++;
}

static void add_mobile_nodes(Mobility *mobility)
{
    MobilityState *state = mobility->state;
    Memory *memory = state->scene.sim->memory;
    state->movers = NEW_ARRAY(memory, Mover, mobility->mobile_count);
    for (NodeId node = 0; node < mobility->mobile_count; node++) {
        Movement *movement = &state->movements[group_index(&mobility->groups, node)];
        add_node(mobility, movement->model != NULL
                               ? movement->model->first_leg(movement->state, node)
                               : (Leg){.from = *movement->next_place++, .end = TIME_NEVER});
        state->movers[node] = (Mover){timer_make(start_next_leg, &state->movers[node]), mobility};
        await_leg_end(mobility, node);
    }
}

static bool start_model(Movement *movement, Scene *scene, Settings *settings, Error *error)
{
    movement->state = movement->model->create(scene, settings, error);
    return movement->state != NULL;
}

/* The scenario's own model, which settles the area and the nodes that groups then choose from. */
static bool set_scene(Mobility *mobility, Settings *settings, Error *error)
{
    Scene *scene = &mobility->state->scene;
    Movement *movement = &mobility->state->movements[GROUP_REST];
    movement->model = mobility_models_choose(settings, error);
    const bool is_traced = settings_is(settings, "mobility.model", "trace");
    if (movement->model == NULL ||
        (!is_traced && !members_fit_count(&mobility->groups, scene, error)) ||
        !start_model(movement, scene, settings, error)) {
        return false;
    }
    for (NodeId node = (NodeId)scene->names.all.count; node < scene->mobile_count; node++) {
        char number[16];
        snprintf(number, sizeof number, "%u", node);
        names_add(&scene->names, scene->sim->memory, number);
    }
    mobility->area = scene->area;
    return members_assign(&mobility->groups, scene, is_traced, error);
}

static bool set_movement(Mobility *mobility, uint32_t index, Error *error)
{
    MobilityState *state = mobility->state;
    const Group *group = &mobility->groups.at[index];
    Movement *movement = &state->movements[index];
    if (!settings_is(group->settings, "position", "none")) {
        movement->next_place = members_places(group, &state->scene).at;
        /* For the policies that forecast a node's movement from its keys. */
        return settings_set(group->settings, "mobility.model", "static",
                            settings_find(group->settings, "position")->origin, error);
    }
    if (settings_first_own(group->settings, "mobility.") == NULL) {
        *movement = state->movements[GROUP_REST];
        return true;
    }
    Scene *scene = NEW(state->scene.sim->memory, Scene);
    *scene = scene_from(state->scene.sim, group->settings);
    scene->area = mobility->area;
    scene->mobile_count = mobility->mobile_count;
    scene->group = index;
    movement->model = mobility_models_choose_for_group(group->settings, error);
    return movement->model != NULL && start_model(movement, scene, group->settings, error);
}

Mobility *mobility_create(Sim *sim, Settings *settings, Error *error)
{
    Mobility *mobility = NEW(sim->memory, Mobility);
    MobilityState *state = mobility->state = NEW(sim->memory, MobilityState);
    const Groups *groups = &mobility->groups;
    mobility->names = &state->scene.names;
    state->scene = scene_from(sim, settings);
    if (!members_read_groups(&mobility->groups, settings, error)) {
        return NULL;
    }
    state->movements = NEW_ARRAY(sim->memory, Movement, groups->count);
    if (!set_scene(mobility, settings, error)) {
        return NULL;
    }
    mobility->mobile_count = (uint32_t)groups->of_node.count;
    const MobilityModel **models = NEW_ARRAY(sim->memory, const MobilityModel *, groups->count);
    for (uint32_t index = 0; index < groups->count; index++) {
        if (index != GROUP_REST && !set_movement(mobility, index, error)) {
            return NULL;
        }
        models[index] = state->movements[index].model;
    }
    mobility_models_warn(sim, groups, models);
    add_mobile_nodes(mobility);
    return mobility;
}

NodeId mobility_add_fixed(Mobility *mobility, Point position, const char *name)
{
    Scene *scene = &mobility->state->scene;
    if (mobility_find_node(mobility, name) != NODE_NONE) {
        sim_warn(scene->sim,
                 "a node of mobility.file is called '%s', as a server is, and the name will stand "
                 "for that node; rename it in the file",
                 name);
    }
    names_add(&scene->names, scene->sim->memory, name);
    return add_node(mobility, (Leg){.from = position, .end = TIME_NEVER});
}

void mobility_listen(Mobility *mobility, MobilityListener listener)
{
    ARRAY_PUSH(mobility->state->scene.sim->memory, &mobility->state->listeners, listener);
}

void mobility_report(const Mobility *mobility, Results *results)
{
    const Movement *movement = &mobility->state->movements[GROUP_REST];
    if (movement->model->report != NULL) {
        movement->model->report(movement->state, results);
    }
    for (uint32_t index = 0; index < mobility->groups.count; index++) {
        const Group *group = &mobility->groups.at[index];
        if (group_is_reported(&mobility->groups, index)) {
            Results own = group_results(results, group);
            results_set_count(&own, "nodes", group->size);
        }
    }
}

const char *mobility_node_name(const Mobility *mobility, NodeId node)
{
    return names_text(&mobility->state->scene.names, node);
}

const char *mobility_node_type(const Mobility *mobility, NodeId node)
{
    const Scene *scene = &mobility->state->scene;
    return scene->types != NULL && node < scene->mobile_count ? scene->types[node] : NULL;
}

NodeId mobility_find_node(const Mobility *mobility, const char *name)
{
    const uint32_t number = names_find(&mobility->state->scene.names, name);
    return number != NAME_NONE ? number : NODE_NONE;
}
