/* Which group each node is in. A layer reads a key that may differ from each group's settings,
 * once, and finds a node's value by its group's index. */
#ifndef SRC_GROUPS_H
#define SRC_GROUPS_H

#include "src/results.h"
#include "src/settings.h"

/* The index of the nodes that are in no group of the user's. The servers are among them. */
#define GROUP_REST 0
#define GROUP_REST_NAME "rest"

/* In the order of the key's words. */
typedef enum GroupRole {
    ROLE_BOTH,
    ROLE_RELAY, /* asks for nothing */
    ROLE_ASK,   /* does nothing for others */
} GroupRole;

typedef struct Group {
    const char *name;
    Settings *settings; /* the scenario's own, for the rest */
    uint32_t size;      /* without servers */
    GroupRole role;
} Group;

typedef struct Groups {
    Group *at;
    uint32_t count;         /* 1 in a scenario without groups */
    ARRAY(uint8_t) of_node; /* without servers */
} Groups;

static inline uint32_t group_index(const Groups *groups, NodeId node)
{
    return groups->count > 1 && node < groups->of_node.count ? groups->of_node.at[node]
                                                             : GROUP_REST;
}

static inline const Group *group_of(const Groups *groups, NodeId node)
{
    return &groups->at[group_index(groups, node)];
}

/* For exports: "" for a server. */
static inline const char *group_name_of(const Groups *groups, NodeId node)
{
    return node < groups->of_node.count ? group_of(groups, node)->name : "";
}

static inline bool node_asks(const Groups *groups, NodeId node)
{
    return group_of(groups, node)->role != ROLE_RELAY;
}

static inline bool node_relays(const Groups *groups, NodeId node)
{
    return group_of(groups, node)->role != ROLE_ASK;
}

static inline bool groups_have_role(const Groups *groups, GroupRole role)
{
    bool has = false;
    for (uint32_t i = 0; i < groups->count; i++) {
        has |= groups->at[i].role == role && groups->at[i].size > 0;
    }
    return has;
}

/* Whether the summary has groups.NAME.* for it: the rest only beside groups, and if there is any.
 */
static inline bool group_is_reported(const Groups *groups, uint32_t index)
{
    return index != GROUP_REST || (groups->count > 1 && groups->at[index].size > 0);
}

/* The part of the results under groups.NAME, to be filled by the paths that the whole has. */
static inline Results group_results(Results *results, const Group *group)
{
    const char *path = memory_format(results->memory, "groups.%s", group->name);
    if (results_find(results->root, path) == NULL) {
        results_set_json(results, path, json_object());
    }
    return (Results){.memory = results->memory, .root = results_find(results->root, path)};
}

#endif
