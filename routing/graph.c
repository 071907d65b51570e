#include "routing/graph.h"

#include "routing/distances.h"
#include "routing/igraph_guard.h"

enum {
    MOST_TREES = 256,
    MARKS = 64, /* so several trees may share one */
    /* After so many the trees start afresh, and their horizons shrink to what is still asked. */
    MOST_CHANGES_PER_NODE = 2,
};

/* The distances from one destination, as far out as packets for it have come from. So a change in
 * one part of a large network costs the servers of the others nothing. */
typedef struct Tree {
    NodeId root;
    Distances distances;
    size_t changes_known; /* how many of the graph's it takes account of */
} Tree;

struct Graph {
    Net *net;
    Links *links;
    ARRAY(MarkedChange) changes; /* since the trees started afresh */
    Mender mender;

    Tree trees[MOST_TREES]; /* those beyond tree_count keep their storage for reuse */
    size_t tree_count, next_to_evict;

    bool has_igraph;
    bool is_built; /* `igraph` holds the links as they are */
    igraph_t igraph;
    EdgeList edges;
    igraph_vector_int_t vertices, groups; /* igraph's results */
};

static NodeId lowest_parent(const Graph *graph, const uint32_t *hops, NodeId node)
{
    const Neighbours neighbours = links_of(graph->links, node);
    NodeId parent = NODE_NONE;
    for (size_t i = 0; i < neighbours.count; i++) {
        if (hops[neighbours.at[i]] < hops[node] &&
            distances_lead_through(&graph->mender, hops, neighbours.at[i])) {
            parent = MIN(parent, neighbours.at[i]);
        }
    }
    return parent;
}

static void on_link_changed(void *context, LinkChange change)
{
    Graph *graph = context;
    const uint64_t marks = graph->mender.marks[change.a] | graph->mender.marks[change.b];
    ARRAY_PUSH(graph->net->sim->memory, &graph->changes, (MarkedChange){change, marks});
    graph->is_built = false;
}

static void update(Graph *graph)
{
    links_update(graph->links);
    const size_t node_count = graph->net->mobility->node_count;
    if (graph->changes.count > MOST_CHANGES_PER_NODE * node_count) {
        graph->changes.count = graph->tree_count = 0;
        memset(graph->mender.marks, 0, node_count * sizeof *graph->mender.marks);
    }
}

static void release(void *resource)
{
    Graph *graph = resource;
    igraph_destroy(&graph->igraph);
    igraph_vector_int_destroy(&graph->vertices);
    igraph_vector_int_destroy(&graph->groups);
}

/* Only a census needs it. */
static void start_igraph(Graph *graph)
{
    Memory *memory = graph->net->sim->memory;
    on_demand_load(IGRAPH_SONAME, memory);
    graph->has_igraph = true;
    memory_defer(memory, release, graph);
    const IgraphGuard guard = guard_enter(NULL);
    const bool has_failed = igraph_empty(&graph->igraph, 0, false) ||
                            igraph_vector_int_init(&graph->vertices, 0) ||
                            igraph_vector_int_init(&graph->groups, 0);
    guard_leave_or_unwind(guard, has_failed, memory);
}

static void build(Graph *graph)
{
    Memory *memory = graph->net->sim->memory;
    const uint32_t node_count = graph->net->mobility->node_count;
    graph->edges.count = 0;
    for (NodeId node = 0; node < node_count; node++) {
        const Neighbours neighbours = links_of(graph->links, node);
        for (size_t i = 0; i < neighbours.count; i++) {
            if (neighbours.at[i] < node) {
                edge_list_add(&graph->edges, memory, node, neighbours.at[i]);
            }
        }
    }
    const IgraphGuard guard = guard_enter(NULL);
    igraph_t fresh;
    graph->is_built = !edge_list_to_graph(&graph->edges, node_count, false, &fresh);
    if (graph->is_built) {
        igraph_destroy(&graph->igraph);
        graph->igraph = fresh;
    }
    guard_leave_or_unwind(guard, !graph->is_built, memory);
}

static Tree *find_tree(Graph *graph, NodeId root)
{
    for (size_t i = 0; i < graph->tree_count; i++) {
        if (graph->trees[i].root == root) {
            return &graph->trees[i];
        }
    }
    return NULL;
}

static Tree *new_tree(Graph *graph, NodeId root)
{
    Tree *tree = graph->tree_count < MOST_TREES
                     ? &graph->trees[graph->tree_count++]
                     : &graph->trees[graph->next_to_evict++ % MOST_TREES];
    tree->root = root;
    tree->distances.mark = UINT64_C(1) << (tree - graph->trees) % MARKS;
    if (tree->distances.hops == NULL) {
        tree->distances.hops = NEW_ARRAY(graph->mender.memory, uint32_t, graph->mender.node_count);
    }
    /* It starts as its root alone, or an asker that is cut off would have it search everything. */
    distances_search(&graph->mender, &tree->distances, root, root + 1, root);
    tree->changes_known = graph->changes.count;
    return tree;
}

/* Brings the tree up to date. Returns whether it has the answer for `node`. */
static bool mend_tree(Graph *graph, const Tree *tree, NodeId node)
{
    const Distances *distances = &tree->distances;
    if (tree->changes_known < graph->changes.count) {
        distances_mend(&graph->mender, distances, &graph->changes.at[tree->changes_known],
                       graph->changes.count - tree->changes_known);
    }
    return distances->hops[node] != UNREACHABLE || distances->horizon == UNREACHABLE ||
           distances_is_cut_off(&graph->mender, distances, node);
}

/* Hop counts from `root`, which are right for `node` and all that are nearer. */
static const uint32_t *hops_from(Graph *graph, NodeId root, NodeId node)
{
    Tree *tree = find_tree(graph, root);
    if (tree == NULL) {
        tree = new_tree(graph, root);
    }
    if (!mend_tree(graph, tree, node)) {
        distances_search(&graph->mender, &tree->distances, root, root + 1, node);
    }
    tree->changes_known = graph->changes.count;
    return tree->distances.hops;
}

bool graph_has_link(const Graph *graph, NodeId a, NodeId b)
{
    return links_joins(graph->links, a, b);
}

Path graph_shortest_path(Graph *graph, NodeId from, NodeId to)
{
    const Path none = {0, NODE_NONE};
    if (from == to || to >= graph->net->mobility->node_count) {
        return none;
    }
    if (graph_has_link(graph, from, to)) {
        return (Path){1, to};
    }
    update(graph);
    const uint32_t *hops = hops_from(graph, to, from);
    return hops[from] == UNREACHABLE ? none : (Path){hops[from], lowest_parent(graph, hops, from)};
}

static uint32_t count_clients_with_relays_to_server(Graph *graph)
{
    const Mobility *mobility = graph->net->mobility;
    uint32_t *hops = NEW_ARRAY(graph->net->sim->memory, uint32_t, mobility->node_count);
    distances_search(&graph->mender, &(Distances){.hops = hops}, mobility->mobile_count,
                     mobility->node_count, NODE_NONE);
    uint32_t count = 0;
    for (NodeId node = 0; node < mobility->mobile_count; node++) {
        count += hops[node] != UNREACHABLE;
    }
    memory_free(graph->net->sim->memory, hops);
    return count;
}

Census graph_census(Graph *graph)
{
    const Mobility *mobility = graph->net->mobility;
    Memory *memory = graph->net->sim->memory;
    update(graph);
    if (!graph->has_igraph) {
        start_igraph(graph);
    }
    if (!graph->is_built) {
        build(graph);
    }
    igraph_integer_t count = 0;
    const IgraphGuard guard = guard_enter(NULL);
    const bool has_failed = igraph_connected_components(&graph->igraph, &graph->vertices,
                                                        &graph->groups, &count, IGRAPH_WEAK);
    guard_leave_or_unwind(guard, has_failed, memory);

    Census census = {.links = graph->edges.count / 2, .partitions = (uint32_t)count};
    bool *has_server = NEW_ARRAY(memory, bool, (size_t)count);
    for (NodeId node = mobility->node_count; node-- > 0;) { /* servers first */
        const igraph_integer_t partition = VECTOR(graph->vertices)[node];
        if (!net_is_on(graph->net, node)) {
            census.partitions--;
            continue;
        }
        const uint32_t size = (uint32_t)VECTOR(graph->groups)[partition];
        census.nodes++;
        census.largest_partition = MAX(census.largest_partition, size);
        if (node >= mobility->mobile_count) {
            has_server[partition] = true;
        } else {
            census.clients++;
            census.clients_with_server += has_server[partition];
        }
    }
    memory_free(memory, has_server);
    if (graph->mender.groups != NULL) {
        census.clients_with_server = count_clients_with_relays_to_server(graph);
    }
    return census;
}

Graph *graph_create(Net *net, const Settings *settings)
{
    Memory *memory = net->sim->memory;
    Graph *graph = NEW(memory, Graph);
    graph->net = net;
    graph->links = links_create(net, settings, (LinksListener){graph, on_link_changed});
    graph->mender =
        (Mender){.links = graph->links, .memory = memory, .node_count = net->mobility->node_count};
    graph->mender.marks = NEW_ARRAY(memory, uint64_t, net->mobility->node_count);
    if (groups_have_role(&net->mobility->groups, ROLE_ASK)) {
        graph->mender.groups = &net->mobility->groups;
    }
    return graph;
}
