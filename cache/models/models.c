#include "cache/models/model.h"

extern const Model model_zc;

static const Model *const models[] = {
    &model_zc,
};

const Model *model_at(size_t index)
{
    return index < COUNT_OF(models) ? models[index] : NULL;
}
