/* BonnMotion's .movements: a line per node, of `t x y` or, under the line "#3D", `t x y z`. */
#include "src/mobility/trace.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#define BLANKS " \t\f\v"

enum {
    FIELDS_2D = 3,
    FIELDS_3D = 4,
};

typedef struct Line {
    char *fields; /* one after the other, each with its NUL and maybe more blanks after it */
    size_t count;
    unsigned number;
} Line;

typedef ARRAY(Line) Lines;

bool trace_is_bonnmotion(const char *text)
{
    double number = 0;
    const char *end = number_scan(text, &number);
    return end != NULL && (isblank((unsigned char)*end) || *end == ',');
}

static Line split(char *text, unsigned number)
{
    Line line = {.fields = text, .number = number};
    char *rest = NULL;
    for (const char *field = strtok_r(text, BLANKS, &rest); field != NULL;
         field = strtok_r(NULL, BLANKS, &rest)) {
        line.count++;
    }
    return line;
}

static const char *field_at(const char *field, size_t steps_on)
{
    for (; steps_on > 0; steps_on--) {
        field += strlen(field) + 1;
        field += strspn(field, BLANKS);
    }
    return field;
}

/* Whether every line divides into waypoints of `width` fields whose times never fall. */
static bool fits(const Lines *lines, size_t width)
{
    for (const Line *line = lines->at; line < lines->at + lines->count; line++) {
        if (line->count % width != 0) {
            return false;
        }
        double earlier = 0;
        const char *field = line->fields;
        for (size_t i = 0; i < line->count; i += width) {
            double time = 0;
            field = field_at(field, i > 0 ? width : 0);
            if (!number_parse(field, &time) || time < earlier) {
                return false;
            }
            earlier = time;
        }
    }
    return true;
}

/* Other tools write three dimensions without the mark. A table with four columns is not that. */
static size_t unmarked_width(Trace *trace, const TextFile *file, const Lines *lines)
{
    bool has_moves = false;
    for (size_t i = 0; i < lines->count; i++) {
        has_moves = has_moves || lines->at[i].count > FIELDS_3D;
    }
    if (!has_moves || !fits(lines, FIELDS_3D)) {
        return FIELDS_2D;
    }
    if (fits(lines, FIELDS_2D)) {
        trace_warn(trace, file,
                   "it is read as t x y, though t x y z would fit too; if it has heights, put #3D "
                   "on its first line");
        return FIELDS_2D;
    }
    trace_warn(trace, file,
               "it is read as t x y z, since t x y does not fit; put #3D on its first line to "
               "confirm that");
    return FIELDS_3D;
}

static bool parse_waypoint(Trace *trace, const TextFile *file, const char *field, size_t width,
                           Waypoint *waypoint, Error *error)
{
    double z_m = 0;
    if (!trace_parse_time(file, field, &waypoint->time, error) ||
        !trace_parse_coordinate(file, field_at(field, 1), &waypoint->at.x, error) ||
        !trace_parse_coordinate(file, field_at(field, 2), &waypoint->at.y, error) ||
        (width == FIELDS_3D && !trace_parse_coordinate(file, field_at(field, 3), &z_m, error))) {
        return false;
    }
    trace_note_height(trace, z_m);
    return true;
}

static bool read_node(Trace *trace, const TextFile *file, const Line *line, size_t width,
                      Error *error)
{
    if (line->count % width != 0) {
        return text_file_reject(file, error,
                                "its %zu values do not divide into BonnMotion's waypoints; give "
                                "each node a line of %s, repeated",
                                line->count, width == FIELDS_3D ? "t x y z" : "t x y");
    }
    Waypoint waypoint = {0};
    const char *field = line->fields;
    for (size_t i = 0; i < line->count; i += width) {
        const TimeNs earlier = waypoint.time;
        field = field_at(field, i > 0 ? width : 0);
        if (!parse_waypoint(trace, file, field, width, &waypoint, error)) {
            return false;
        }
        if (waypoint.time < earlier) {
            return text_file_reject(
                file, error, "the time falls from %.10g to %.60s; put the waypoints in order",
                time_to_seconds(earlier), field);
        }
        trace->first_time = MIN(trace->first_time, waypoint.time);
        trace_add_waypoint(trace, waypoint);
    }
    char name[24];
    snprintf(name, sizeof name, "%zu", trace->ends.count);
    trace_end_node(trace);
    NodeId node = 0;
    return trace_name_node(trace, file, name, &node, error);
}

bool trace_read_bonnmotion(Trace *trace, TextFile *file, Error *error)
{
    Lines lines = {0};
    bool is_marked_3d = false;
    for (char *text; (text = text_file_next_line(file)) != NULL;) {
        is_marked_3d = is_marked_3d || strcmp(text, "#3D") == 0;
        text[strcspn(text, "#")] = '\0';
        if (text[0] != '\0') {
            ARRAY_PUSH(trace->memory, &lines, split(text, file->line));
        }
    }
    const size_t width = is_marked_3d ? FIELDS_3D : unmarked_width(trace, file, &lines);
    trace->first_time = TIME_NEVER;
    bool is_read = true;
    for (size_t i = 0; i < lines.count && is_read; i++) {
        file->line = lines.at[i].number;
        is_read = read_node(trace, file, &lines.at[i], width, error);
    }
    memory_free(trace->memory, lines.at);
    return is_read;
}
