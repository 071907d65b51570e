#include "net/flow_plan.h"

#include "net/cbrgen.h"
#include "net/node_list.h"
#include "src/map.h"
#include "src/names.h"
#include "src/table_file.h"

#define LATEST_TIME_S 1e9

enum {
    NODES_PER_RANDOM_FLOW = 5,
    BLIND_DRAWS = 16,
    SOURCE_DRAWS = 1000,
    FIRST_FILE_KEY = 1,
    FIRST_RANDOM_KEY = 3,
};

const Key flow_plan_keys[] = {
    {"traffic.flows", KEY_PATH, "none", .words = "none random",
     .help = "constant-rate UDP flows: a file of 'src dst start_s stop_s payload_bytes "
             "packets_per_s' or of cbrgen.tcl, or random pairs"},
    {"traffic.format", KEY_WORD, "auto", .words = "auto table cbrgen",
     .help = "the format of that file; auto goes by its contents"},
    {"traffic.columns", KEY_TEXT, "auto", .words = "auto", .accepts = table_naming_is_valid,
     .form = "src, dst, start, stop, payload, rate and - in their order, or NAME:HEADING ...",
     .help = "the columns of a table of flows; auto goes by its header"},
    {"traffic.count", KEY_COUNT, "auto", .min = 1, .max = 1e6, .words = "auto",
     .label = "number of flows", .help = "how many random flows; auto is one for every five nodes"},
    {"traffic.payload", KEY_BYTES, "512B", .min = 0, .max = FLOW_LARGEST_PAYLOAD_BYTES,
     .label = "packet size", .help = "UDP payload of a random flow's packets"},
    {"traffic.rate", KEY_NUMBER, "4", .min = FLOW_LOWEST_RATE, .max = FLOW_HIGHEST_RATE,
     .unit = "1/s", .label = "packet rate of a flow",
     .help = "packets per second of each random flow"},
    {"traffic.reach", KEY_LENGTH, "any", .min = 1, .max = 1e7, .words = "any",
     .help = "the furthest that a random flow's ends are apart when the run starts"},
    {0},
};

typedef struct Planner {
    Sim *sim;
    const Mobility *mobility;
    FlowPlan *plan;
} Planner;

static bool read_flow(void *context, const TableRow *row, Error *error)
{
    const Planner *planner = context;
    FlowSpec flow = {.destination = NODE_BROADCAST};
    double start_s = 0;
    double stop_s = 0;
    double payload = 0;
    NumberName whole;
    if (!node_parse(planner->mobility, row->fields[0], &flow.source, error) ||
        (strcmp(name_as_whole_number(row->fields[1], &whole), "-1") != 0 &&
         !node_parse(planner->mobility, row->fields[1], &flow.destination, error)) ||
        !table_row_quantity(row, 2, DIMENSION_SECONDS, 0, LATEST_TIME_S, &start_s, error) ||
        !table_row_quantity(row, 3, DIMENSION_SECONDS, 0, LATEST_TIME_S, &stop_s, error) ||
        !table_row_quantity(row, 4, DIMENSION_BYTES, 0, FLOW_LARGEST_PAYLOAD_BYTES, &payload,
                            error) ||
        !table_row_quantity(row, 5, DIMENSION_NONE, FLOW_LOWEST_RATE, FLOW_HIGHEST_RATE,
                            &flow.packets_per_s, error)) {
        return false;
    }
    if (flow.source == flow.destination) {
        return error_input(error, "the flow goes from a node to itself; name two nodes");
    }
    if (stop_s <= start_s) {
        return error_input(error, "the flow stops before it has started; raise stop_s");
    }
    if (payload != floor(payload)) {
        return error_input(error, "payload_bytes is not a whole number; round it");
    }
    flow.start = time_from_seconds(start_s);
    flow.stop = time_from_seconds(stop_s);
    flow.payload_bytes = (uint32_t)payload;
    ARRAY_PUSH(planner->sim->memory, planner->plan, flow);
    return true;
}

/* The nodes by squares of side `reach_m`, so that drawing local flows takes linear time. */
typedef struct Squares {
    const Mobility *mobility;
    double reach_m;
    Map by_place; /* to a NodeList */
} Squares;

static uint64_t square_of(const Squares *squares, Point position, int right, int up)
{
    return map_key_pair((uint32_t)((int64_t)floor(position.x / squares->reach_m) + right),
                        (uint32_t)((int64_t)floor(position.y / squares->reach_m) + up));
}

static Squares squares_make(const Mobility *mobility, double reach_m, Memory *memory)
{
    Squares squares = {mobility, reach_m, {0}};
    for (NodeId node = mobility->node_count; node-- > 0;) {
        const uint64_t place = square_of(&squares, mobility_position(mobility, node, 0), 0, 0);
        NodeList *square = map_get(&squares.by_place, place);
        if (square == NULL) {
            square = NEW(memory, NodeList);
            map_put(&squares.by_place, memory, place, square);
        }
        ARRAY_PUSH(memory, square, node);
    }
    return squares;
}

static void squares_free(Squares *squares, Memory *memory)
{
    for (uint32_t i = 0; i < squares->by_place.capacity; i++) {
        NodeList *square = squares->by_place.slots[i].value;
        memory_free(memory, square != NULL ? square->at : NULL);
        memory_free(memory, square);
    }
    map_clear(&squares->by_place, memory);
}

static bool is_partner(const Squares *squares, NodeId node, NodeId other)
{
    const Mobility *mobility = squares->mobility;
    return other != node && node_asks(&mobility->groups, other) &&
           point_distance(mobility_position(mobility, node, 0),
                          mobility_position(mobility, other, 0)) <= squares->reach_m;
}

/* Uniform among the nodes in reach; NODE_NONE if there are none. */
static NodeId draw_partner(const Squares *squares, NodeId node, Random *random)
{
    const Point position = mobility_position(squares->mobility, node, 0);
    for (int draw = 0; draw < BLIND_DRAWS; draw++) {
        const NodeId other = random_below(random, squares->mobility->node_count);
        if (is_partner(squares, node, other)) {
            return other;
        }
    }
    NodeId partner = NODE_NONE;
    uint32_t seen = 0;
    for (int i = 0; i < 9; i++) {
        const NodeList *square =
            map_get(&squares->by_place, square_of(squares, position, i % 3 - 1, i / 3 - 1));
        for (size_t k = 0; square != NULL && k < square->count; k++) {
            memory_prefetch_line(&squares->mobility->legs[square->at[k]]);
        }
        for (size_t k = 0; square != NULL && k < square->count; k++) {
            if (is_partner(squares, node, square->at[k]) && random_below(random, ++seen) == 0) {
                partner = square->at[k];
            }
        }
    }
    return partner;
}

static uint32_t random_flow_count(Settings *settings, uint32_t node_count)
{
    if (!settings_is(settings, "traffic.count", "auto")) {
        return settings_count(settings, "traffic.count");
    }
    const uint32_t count = MAX(1, node_count / NODES_PER_RANDOM_FLOW);
    settings_derive(settings, "traffic.count", quantity_format(count, DIMENSION_NONE).text);
    return count;
}

static bool draw_flows(const Planner *planner, Settings *settings, Error *error)
{
    Sim *sim = planner->sim;
    NodeList ends = {0};
    for (NodeId node = 0; node < planner->mobility->node_count; node++) {
        if (node_asks(&planner->mobility->groups, node)) {
            ARRAY_PUSH(sim->memory, &ends, node);
        }
    }
    if (ends.count < 2) {
        return settings_reject(settings, "traffic.flows", error,
                               "a flow needs two nodes that do more than relay; raise nodes.count");
    }
    const double reach_m = settings_is(settings, "traffic.reach", "any")
                               ? INFINITY
                               : settings_number(settings, "traffic.reach");
    Squares squares = squares_make(planner->mobility, reach_m, sim->memory);
    const FlowSpec pattern = {.destination = NODE_NONE,
                              .stop = sim->end,
                              .payload_bytes = settings_count(settings, "traffic.payload"),
                              .packets_per_s = settings_number(settings, "traffic.rate")};
    /* Starts are spread out, so that neither route discoveries nor packets come in step. */
    const TimeNs start_span =
        MAX(MIN(10 * SECOND, sim->end / 10), time_from_seconds(1 / pattern.packets_per_s));
    const uint32_t count = random_flow_count(settings, (uint32_t)ends.count);
    for (uint32_t i = 0; i < count; i++) {
        Random random = sim_random(sim, i, "traffic.flow");
        FlowSpec flow = pattern;
        for (int draw = 0; draw < SOURCE_DRAWS && flow.destination == NODE_NONE; draw++) {
            flow.source = ends.at[random_below(&random, (uint32_t)ends.count)];
            flow.destination = draw_partner(&squares, flow.source, &random);
        }
        if (flow.destination == NODE_NONE) {
            return settings_reject(settings, "traffic.reach", error,
                                   "hardly any node has another that near; raise it");
        }
        flow.start = random_time(&random, start_span);
        ARRAY_PUSH(sim->memory, planner->plan, flow);
    }
    squares_free(&squares, sim->memory);
    memory_free(sim->memory, ends.at);
    return true;
}

static const TableColumn columns[] = {
    {"src", .synonyms = "source | from sender", .is_name = true},
    {"dst", .synonyms = "destination | dest to receiver", .is_name = true},
    {.name = "start_s"},
    {"stop_s", .synonyms = "end"},
    {"payload_bytes", .synonyms = "size | packet_size"},
    {"packets_per_s", .synonyms = "rate"},
    {0},
};

static bool read_table(Planner *planner, TextFile *file, Settings *settings, Error *error)
{
    const TableForm form = {columns, read_flow, planner, settings, .naming_key = "traffic.columns"};
    TableReading reading;
    if (!table_read(file, &form, &reading, planner->sim->memory, error)) {
        return false;
    }
    table_warn_of_ignored(planner->sim, "traffic.flows", &form, &reading);
    settings_derive(settings, "traffic.columns", reading.columns);
    return true;
}

static bool read_file(Planner *planner, TextFile *file, Settings *settings, Error *error)
{
    Sim *sim = planner->sim;
    const bool has_columns = !settings_is(settings, "traffic.columns", "auto");
    const bool is_auto = settings_is(settings, "traffic.format", "auto") && !has_columns;
    const bool is_cbrgen =
        is_auto ? cbrgen_script_fits(file) : settings_is(settings, "traffic.format", "cbrgen");
    if (is_auto && is_cbrgen && table_has_header(file, columns, sim->memory)) {
        return settings_reject(settings, "traffic.flows", error,
                               "it has both a table's header and commands of ns-2; set "
                               "traffic.format to table or cbrgen");
    }
    if (is_cbrgen && has_columns) {
        sim_warn(sim, "traffic.columns has no effect on a cbrgen file; drop it");
    }
    if (!(is_cbrgen ? cbrgen_read(planner->plan, file, sim, planner->mobility, error)
                    : read_table(planner, file, settings, error))) {
        return false;
    }
    settings_derive(settings, "traffic.format", is_cbrgen ? "cbrgen" : "table");
    return true;
}

static void warn_if_given(Sim *sim, const Settings *settings, size_t first, size_t end,
                          const char *needed)
{
    for (const Key *key = flow_plan_keys + first; key < flow_plan_keys + end; key++) {
        if (settings_is_given(settings, key->name)) {
            sim_warn(sim, "%s has no effect unless traffic.flows %s", key->name, needed);
        }
    }
}

bool flow_plan_make(Sim *sim, Settings *settings, const Mobility *mobility, FlowPlan *plan,
                    Error *error)
{
    Planner planner = {sim, mobility, plan};
    const bool is_random = settings_is(settings, "traffic.flows", "random");
    if (!is_random) {
        warn_if_given(sim, settings, FIRST_RANDOM_KEY, COUNT_OF(flow_plan_keys) - 1, "= random");
    }
    if (is_random || settings_is(settings, "traffic.flows", "none") ||
        *settings_text(settings, "traffic.flows") == '\0') {
        warn_if_given(sim, settings, FIRST_FILE_KEY, FIRST_RANDOM_KEY, "names a file");
        return !is_random || draw_flows(&planner, settings, error);
    }
    TextFile file;
    if (!text_file_open_key(&file, settings, "traffic.flows", sim->memory, error)) {
        return false;
    }
    const bool is_read = read_file(&planner, &file, settings, error);
    text_file_close(&file, sim->memory);
    return is_read;
}
