#include "tools/study/reproduce/selection.h"

#include "src/spelling.h"

#include <string.h>
#include <strings.h>

#define BLANKS " \t"
#define NONE SIZE_MAX

typedef ARRAY(size_t) Choices;

struct Selection {
    const Study *study;
    Choices *lists; /* one for each axis; empty if it is not named */
};

static size_t find_choice(const Axis *axis, const char *value, bool takes_ends)
{
    for (size_t i = 0; i < axis->values.count; i++) {
        if (strcasecmp(axis->values.at[i].text, value) == 0) {
            return i;
        }
    }
    if (takes_ends && strcasecmp(value, "first") == 0) {
        return 0;
    }
    return takes_ends && strcasecmp(value, "last") == 0 ? axis->values.count - 1 : NONE;
}

/* NULL if there is none, or several. */
static const Axis *sole_numeric_axis(const Study *study)
{
    const Axis *sole = NULL;
    size_t count = 0;
    for (size_t i = 0; i < study->axes.count; i++) {
        sole = study->axes.at[i].is_numeric ? &study->axes.at[i] : sole;
        count += study->axes.at[i].is_numeric;
    }
    return count == 1 ? sole : NULL;
}

static bool refuse_value(const Study *study, const char *name, const char *value, Error *error)
{
    if (name == NULL && (strcasecmp(value, "first") == 0 || strcasecmp(value, "last") == 0)) {
        return error_input(error,
                           "'%s' alone needs exactly one axis of numbers that vary; write AXIS=%s, "
                           "and give that axis several values",
                           value, value);
    }
    const char *typed = name != NULL ? memory_format(study->memory, "%s=%s", name, value) : value;
    Spelling spelling = spelling_of(typed);
    for (const Axis *axis = study->axes.at; axis < study->axes.at + study->axes.count; axis++) {
        for (size_t i = 0; i < axis->values.count; i++) {
            const char *text = axis->values.at[i].text;
            spelling_offer(&spelling, name != NULL
                                          ? memory_format(study->memory, "%s=%s", axis->name, text)
                                          : text);
        }
    }
    return error_input(error, "'%.100s' is not among the values that vary; did you mean '%s'?",
                       typed, spelling.nearest != NULL ? spelling.nearest : "[]");
}

/* `name` is the axis's, or NULL for whichever has the value. */
static bool add_value(Selection *selection, const char *name, const char *value, Error *error)
{
    const Study *study = selection->study;
    const Axis *found = NULL;
    for (size_t i = 0; i < study->axes.count; i++) {
        const Axis *axis = &study->axes.at[i];
        const size_t choice =
            name == NULL || strcasecmp(name, axis->name) == 0
                ? find_choice(axis, value, name != NULL || axis == sole_numeric_axis(study))
                : NONE;
        if (choice == NONE) {
            continue;
        }
        if (found != NULL) {
            return error_input(error, "both %s and %s have the value %s; write it as %s=%s",
                               found->name, axis->name, value, axis->name, value);
        }
        found = axis;
        Choices *list = &selection->lists[i];
        for (size_t k = 0; k < list->count; k++) {
            if (list->at[k] == choice) {
                return error_input(error, "%s is listed twice; keep one", value);
            }
        }
        ARRAY_PUSH(study->memory, list, choice);
    }
    return found != NULL || refuse_value(study, name, value, error);
}

const Selection *selection_parse(const char *text, const Study *study, Error *error)
{
    Memory *memory = study->memory;
    Selection *selection = NEW(memory, Selection);
    *selection = (Selection){study, NEW_ARRAY(memory, Choices, study->axes.count)};
    const char *name = NULL;
    for (text += strspn(text, BLANKS); *text != '\0';) {
        const size_t length = strcspn(text, ",=" BLANKS);
        const char *word = memory_format(memory, "%.*s", (int)length, text);
        text += length + strspn(text + length, BLANKS);
        if (*text == '=') {
            name = word;
        } else if (!add_value(selection, name, word, error)) {
            return NULL;
        }
        if (*text == '=' || *text == ',') {
            text += 1 + strspn(text + 1, BLANKS);
        } else {
            name = NULL;
        }
    }
    if (name != NULL) {
        error_input(error, "a value of %.100s is missing; write AXIS=VALUE", name);
        return NULL;
    }
    return selection;
}

bool selection_names(const Selection *selection, size_t axis)
{
    return selection->lists[axis].count > 0;
}

size_t selection_count(const Selection *selection)
{
    size_t count = 1;
    for (size_t axis = 0; axis < selection->study->axes.count; axis++) {
        count *= MAX(selection->lists[axis].count, 1);
    }
    return count;
}

const Variant *selection_variant(const Selection *selection, const Variant *base, size_t index)
{
    const Study *study = selection->study;
    size_t place = 0;
    for (size_t axis = 0; axis < study->axes.count; axis++) {
        const Choices *list = &selection->lists[axis];
        place = place * study->axes.at[axis].values.count +
                (list->count > 0 ? list->at[index % list->count] : base->choices[axis]);
        index /= MAX(list->count, 1);
    }
    return &study->variants.at[place];
}
