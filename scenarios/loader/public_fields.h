/* What the public header's observers are handed. */
#ifndef SCENARIOS_LOADER_PUBLIC_FIELDS_H
#define SCENARIOS_LOADER_PUBLIC_FIELDS_H

#include "cache/query_record.h"
#include "hopcache.h"
#include "mac/frame.h"

struct hc_query {
    const QueryRecord *record;
};

struct hc_frame {
    const Frame *frame;
};

#endif
