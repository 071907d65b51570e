/* The outlines of the valid scopes, for the replay. Items that share their scopes share a map. */
#ifndef TOOLS_REPORT_ATLAS_H
#define TOOLS_REPORT_ATLAS_H

#include "cache/data/scopes.h"

#include <jansson.h>

typedef struct Atlas {
    Scopes *scopes;
    json_t *maps; /* each an array of outlines */
    Map indices;  /* from a hash of a map's scopes to its index in `maps`, as JSON */
    size_t vertex_count;
} Atlas;

/* The index of the item's map, as a new reference. JSON's null if the data has no scopes, or if the
 * atlas has no room for another map. */
json_t *atlas_map_of(Atlas *atlas, ItemId item);
/* The outline of the item's scope at a point, or JSON's null: a polygon's x and y in turn, or a
 * circle's x, y and radius. */
json_t *atlas_outline_at(const Atlas *atlas, ItemId item, Point point);

#endif
