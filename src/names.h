/* Names numbered from 0 in the order of their arrival, with look-up in both directions. All zeros
 * is an empty table. */
#ifndef SRC_NAMES_H
#define SRC_NAMES_H

#include "src/map.h"

#define NAME_NONE UINT32_MAX

typedef struct Name {
    uint32_t number;
    char text[];
} Name;

typedef struct Names {
    ARRAY(Name *) all;
    Map by_hash;
} Names;

/* NAME_NONE if the name is not there. */
uint32_t names_find(const Names *names, const char *text);
/* Copies the name. If it is there twice, look-up finds the first. */
uint32_t names_add(Names *names, Memory *memory, const char *text);
/* Renumbers: whole numbers first, by value, then the other names in their present order. Returns
 * each name's new number, by its old one. */
uint32_t *names_sort(Names *names, Memory *memory);

static inline const char *names_text(const Names *names, uint32_t number)
{
    return names->all.at[number]->text;
}

#endif
