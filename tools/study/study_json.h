/* A study's plan as JSON: its axes, variants and seeds, without any result. */
#ifndef TOOLS_STUDY_STUDY_JSON_H
#define TOOLS_STUDY_STUDY_JSON_H

#include "tools/study/study.h"

#define STUDY_FORMAT "hopcache-study"

enum {
    STUDY_FORMAT_VERSION = 1
};

/* Lasts as long as the study. */
json_t *study_to_json(const Study *study);
/* NULL if that is no plan. The study points into `plan`. */
Study *study_from_json(const json_t *plan, Memory *memory);

/* Both give a new reference. NaN becomes null. */
json_t *json_of_number(double number);
json_t *json_of_words(const Words *words, Memory *memory);
/* False unless `array` holds only strings. The words point into it. */
bool json_to_words(const json_t *array, Words *words, Memory *memory);

#endif
