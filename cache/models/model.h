/* The papers' closed forms, for `hopcache model`. */
#ifndef CACHE_MODELS_MODEL_H
#define CACHE_MODELS_MODEL_H

#include "src/results.h"
#include "src/settings.h"

/* One number that a model gives. A table of them ends with one whose path is NULL. */
typedef struct ModelOutput {
    const char *path; /* in the results */
    const char *help;
} ModelOutput;

typedef struct Model {
    const char *name;
    const char *help;
    const char *caveat; /* shown with the results; may be NULL */
    const Key *keys;    /* named by the paper's symbols, without a section */
    const ModelOutput *outputs;
    bool (*evaluate)(const Settings *settings, Results *results, Error *error);
} Model;

/* NULL past the last. */
const Model *model_at(size_t index);

#endif
