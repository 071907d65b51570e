#include "cache/workloads/workload.h"

extern const Workload workload_listed;
extern const Workload workload_zipf, workload_visits;

static const Workload *const workloads[] = {
    &workload_zipf,
    &workload_visits,
};

static const char *workload_name(size_t index)
{
    return index < COUNT_OF(workloads) ? workloads[index]->name : NULL;
}

static const Key keys[] = {
    {"queries.model", KEY_WORD, "zipf", .word_at = workload_name,
     .help = "how clients choose when to ask, and for what"},
    {0},
};

void workloads_declare_keys(Settings *settings)
{
    settings_declare(settings, workload_listed.keys);
    settings_declare(settings, keys);
    for (size_t i = 0; i < COUNT_OF(workloads); i++) {
        settings_declare(settings, workloads[i]->keys);
    }
}

const Workload *workload_chosen(Sim *sim, const Settings *settings)
{
    const Workload *model = workloads[settings_choice(settings, "queries.model")];
    if (*settings_text(settings, "queries.file") == '\0') {
        return model;
    }
    sim_warn_of_overrides(sim, settings, keys, "queries.file");
    sim_warn_of_overrides(sim, settings, model->keys, "queries.file");
    return &workload_listed;
}
