#include "tools/report/slices.h"

#include <ctype.h>
#include <string.h>

Slices slices_of(const Study *study, size_t x_axis, size_t series_axis)
{
    Slices slices = {0};
    for (size_t v = 0; v < study->variants.count; v++) {
        const size_t *choices = study->variants.at[v].choices;
        if ((x_axis == NO_AXIS || choices[x_axis] == 0) &&
            (series_axis == NO_AXIS || choices[series_axis] == 0)) {
            ARRAY_PUSH(study->memory, &slices, (Slice){study, x_axis, series_axis, v});
        }
    }
    return slices;
}

size_t slice_extent(const Slice *slice, size_t axis)
{
    return axis == NO_AXIS ? 1 : slice->study->axes.at[axis].values.count;
}

/* How far apart two variants are that differ by one value of the axis. */
static size_t stride_of(const Study *study, size_t axis)
{
    size_t stride = 1;
    for (size_t later = study->axes.count; later-- > 0 && later > axis;) {
        stride *= study->axes.at[later].values.count;
    }
    return stride;
}

const Variant *slice_variant(const Slice *slice, size_t x, size_t series)
{
    const Study *study = slice->study;
    return &study->variants.at[slice->first + x * stride_of(study, slice->x_axis) +
                               series * stride_of(study, slice->series_axis)];
}

const char *slice_value_label(const Slice *slice, size_t axis, size_t choice)
{
    if (axis == NO_AXIS) {
        return "";
    }
    const Axis *of = &slice->study->axes.at[axis];
    bool needs_key = false;
    for (size_t i = 0; i < of->values.count; i++) {
        const char *text = of->values.at[i].text;
        needs_key = needs_key || isdigit((unsigned char)*text) || *text == '\0' ||
                    strcmp(text, "on") == 0 || strcmp(text, "off") == 0;
    }
    return memory_format(slice->study->memory, "%s%s%s", needs_key ? of->name : "",
                         needs_key ? "=" : "", of->values.at[choice].text);
}

Figure slice_figure(const Slices *slices, size_t index, FigureKind kind, const char *name)
{
    const Slice *slice = &slices->at[index];
    const Study *study = slice->study;
    Memory *memory = study->memory;
    Figure figure = {
        .kind = kind, .name = figure_name(name, memory), .title = "", .x_label = "", .y_label = ""};
    if (slices->count > 1) {
        figure.name = memory_format(memory, "%s-%zu", figure.name, index + 1);
    }
    for (size_t axis = 0; axis < study->axes.count; axis++) {
        if (axis != slice->x_axis && axis != slice->series_axis) {
            const size_t choice = study->variants.at[slice->first].choices[axis];
            figure.title =
                memory_format(memory, "%s%s%s", figure.title, *figure.title != '\0' ? ", " : "",
                              slice_value_label(slice, axis, choice));
        }
    }
    return figure;
}
