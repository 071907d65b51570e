#include "tools/report/html.h"

#include "tools/study/study.h"

#include <string.h>

static const char *entity_for(char c)
{
    switch (c) {
    case '&':
        return "&amp;";
    case '<':
        return "&lt;";
    case '>':
        return "&gt;";
    case '"':
        return "&quot;";
    case '\'':
        return "&#39;";
    default:
        return (unsigned char)c < ' ' && c != '\n' && c != '\t' ? "?" : NULL;
    }
}

const char *html(const char *text, Memory *memory)
{
    char *escaped = NEW_ARRAY(memory, char, strlen(text) * strlen("&quot;") + 1);
    json_t *sound = json_of_text(text, memory);
    if (sound == NULL) {
        memory_exhausted(memory);
    }
    char *end = escaped;
    for (const char *c = json_string_value(sound); *c != '\0'; c++) {
        const char *entity = entity_for(*c);
        if (entity != NULL) {
            end = stpcpy(end, entity);
        } else {
            *end++ = *c;
        }
    }
    json_decref(sound);
    return memory_resize(memory, escaped, (size_t)(end - escaped) + 1, 1);
}

static int write_json_piece(const char *piece, size_t length, void *out)
{
    for (size_t i = 0; i < length; i++) {
        if (piece[i] == '<') {
            fputs("\\u003c", out);
        } else {
            fputc(piece[i], out);
        }
    }
    return 0;
}

void html_write_json(FILE *out, const json_t *json)
{
    json_dump_callback(json, write_json_piece, out, JSON_COMPACT | JSON_REAL_PRECISION(15));
}
