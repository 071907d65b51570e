#include "cache/models/model.h"

extern const Model model_zc;
extern const Model model_invalidation;

static const Model *const models[] = {
    &model_zc,
    &model_invalidation,
};

const Model *model_at(size_t index)
{
    return index < COUNT_OF(models) ? models[index] : NULL;
}
