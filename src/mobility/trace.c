#include "src/mobility/trace.h"

#include <string.h>

#define FARTHEST_M 1e9

static const struct {
    bool (*recognises)(const char *text);
    bool (*read)(Trace *trace, TextFile *file, Error *error);
} formats[] = {
    {trace_is_ns2, trace_read_ns2},
    {trace_is_bonnmotion, trace_read_bonnmotion},
    {trace_is_sumo, trace_read_sumo},
};

bool trace_parse_number(const TextFile *file, const char *text, const char *what, double *number,
                        Error *error)
{
    return number_parse(text, number) ||
           text_file_reject(file, error, "'%.60s' is not %s; write a plain number such as 12.5%s",
                            text, what, strchr(text, ',') != NULL ? ", with no comma" : "");
}

bool trace_parse_coordinate(const TextFile *file, const char *text, double *metres, Error *error)
{
    return trace_parse_number(file, text, "a coordinate", metres, error) &&
           (fabs(*metres) <= FARTHEST_M ||
            text_file_reject(file, error, "the coordinate %.60s is beyond %g m; give it in metres",
                             text, FARTHEST_M));
}

bool trace_parse_time(const TextFile *file, const char *text, TimeNs *time, Error *error)
{
    double seconds = 0;
    if (!trace_parse_number(file, text, "a time", &seconds, error)) {
        return false;
    }
    *time = time_from_seconds(seconds);
    return (seconds >= 0 && seconds <= TRACE_LATEST_S) ||
           text_file_reject(file, error,
                            "the time %.60s is out of range; give seconds from 0 to %g", text,
                            TRACE_LATEST_S);
}

static bool is_printable(const char *text)
{
    for (; *text != '\0'; text++) {
        if ((unsigned char)*text < ' ' || *text == '\x7f') {
            return false;
        }
    }
    return true;
}

bool trace_name_node(Trace *trace, const TextFile *file, const char *name, NodeId *node,
                     Error *error)
{
    *node = names_find(&trace->names, name);
    if (*node != NAME_NONE) {
        return true;
    }
    if (name[0] == '\0' || !is_printable(name)) {
        return text_file_reject(file, error,
                                "a node's id is empty or holds a control character; rename it");
    }
    if (trace->names.all.count == MOST_NODES) {
        return text_file_reject(file, error, "there are more than %d nodes; use a smaller trace",
                                MOST_NODES);
    }
    *node = names_add(&trace->names, trace->memory, name);
    return true;
}

void trace_note_height(Trace *trace, double z_m)
{
    trace->lowest_m = trace->has_height ? fmin(trace->lowest_m, z_m) : z_m;
    trace->highest_m = trace->has_height ? fmax(trace->highest_m, z_m) : z_m;
    trace->has_height = true;
}

void trace_add_waypoint(Trace *trace, Waypoint waypoint)
{
    ARRAY_PUSH(trace->memory, &trace->waypoints, waypoint);
}

void trace_end_node(Trace *trace)
{
    ARRAY_PUSH(trace->memory, &trace->ends, trace->waypoints.count);
}

void trace_warn(Trace *trace, const TextFile *file, const char *text)
{
    ARRAY_PUSH(trace->memory, &trace->warnings,
               memory_format(trace->memory, "%s: %s", file->path, text));
}

static const char *skip_comments(const char *text)
{
    for (text += strspn(text, " \t\f\v\r\n"); *text == '#'; text += strspn(text, " \t\f\v\r\n")) {
        text += strcspn(text, "\r\n");
    }
    return text;
}

static bool reject_format(const TextFile *file, const char *text, Error *error)
{
    if (*text == '\0') {
        return error_input(error, "'%s' holds no nodes; name a file with movement in it",
                           file->path);
    }
    if (strncmp(text, "model=", strlen("model=")) == 0) {
        return error_input(error,
                           "'%s' holds BonnMotion's parameters; name the .movements.gz file "
                           "beside it",
                           file->path);
    }
    const int shown = (int)MIN(strcspn(text, "\r\n"), 60);
    return error_input(error,
                       "'%s' starts with '%.*s', which is not movement; name an ns-2 movement "
                       "file, BonnMotion's .movements or SUMO's --fcd-output",
                       file->path, shown, text);
}

static bool finish(Trace *trace, const TextFile *file, Error *error)
{
    if (trace->ends.count == 0) {
        return reject_format(file, "", error);
    }
    if (trace->highest_m > trace->lowest_m) {
        trace_warn(trace, file,
                   memory_format(trace->memory,
                                 "heights from %g to %g m are left out: nodes move on a plane, so "
                                 "those at different heights are nearer than in the file",
                                 trace->lowest_m, trace->highest_m));
    }
    return true;
}

bool trace_read(Trace *trace, TextFile *file, Memory *memory, Error *error)
{
    *trace = (Trace){.memory = memory};
    const char *text = skip_comments(file->text);
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        if (formats[i].recognises(text)) {
            return formats[i].read(trace, file, error) && finish(trace, file, error);
        }
    }
    return reject_format(file, text, error);
}
