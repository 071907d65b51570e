#include "src/mobility/ns2_commands.h"

#include <string.h>

#define SEPARATORS " \t\f\v\"{}"

enum {
    MOST_WORDS = 9 /* $ns_ at T $node_(N) setdest X Y Z SPEED */
};

typedef struct Parser {
    Ns2Commands *commands;
    Trace *trace;
    const TextFile *file;
    Error *error;
} Parser;

static bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

bool trace_is_ns2(const char *text)
{
    return text[0] == '$' || starts_with(text, "set ") || starts_with(text, "set\t");
}

static bool reject_command(const Parser *parser, char *const *words, size_t count)
{
    return text_file_reject(parser->file, parser->error,
                            "'%.40s%s%.40s' is not movement, and the file is not run as Tcl; keep "
                            "to $node_(N) set X_ V and $ns_ at T \"$node_(N) setdest X Y SPEED\"",
                            words[0], count > 1 ? " " : "", count > 1 ? words[1] : "");
}

static bool parse_set(const Parser *parser, char *const *words, size_t count, Ns2Command *command)
{
    static const char *const variables[AXIS_COUNT] = {"X_", "Y_", "Z_"};
    for (size_t axis = 0; axis < AXIS_COUNT && count == 2; axis++) {
        if (strcmp(words[0], variables[axis]) == 0) {
            return trace_parse_coordinate(parser->file, words[1], &command->to[axis],
                                          parser->error);
        }
    }
    return text_file_reject(parser->file, parser->error,
                            "this set gives no coordinate; write X_, Y_ or Z_ and one number");
}

static bool parse_setdest(const Parser *parser, char *const *words, size_t count,
                          Ns2Command *command)
{
    if (count != 3 && count != 4) {
        return text_file_reject(parser->file, parser->error,
                                "setdest has too %s values; write X Y SPEED, or X Y Z SPEED",
                                count < 3 ? "few" : "many");
    }
    for (size_t axis = 0; axis + 1 < count; axis++) {
        if (!trace_parse_coordinate(parser->file, words[axis], &command->to[axis], parser->error)) {
            return false;
        }
    }
    command->is_setdest = true;
    command->time = MAX(command->time, 0);
    const char *speed = words[count - 1];
    return trace_parse_number(parser->file, speed, "a speed", &command->speed, parser->error) &&
           (command->speed >= 0 ||
            text_file_reject(parser->file, parser->error,
                             "the speed %.60s is negative; give 0 or more", speed));
}

/* The N of $node_(N), cut out in place, or NULL. */
static char *node_id_in(char *word)
{
    char *open = strchr(word, '(');
    char *last = word + strlen(word) - 1;
    if (!starts_with(word, "$node") || open == NULL || *last != ')' ||
        strpbrk(open, "$[") != NULL) {
        return NULL;
    }
    *last = '\0';
    return open + 1;
}

static bool parse_action(const Parser *parser, char *const *words, size_t count, TimeNs time)
{
    /* Hop counts for ns-2's statistics, variables that nothing may use, and a default. */
    if (starts_with(words[0], "$god") || strcmp(words[0], "set") == 0 ||
        (count == 3 && strcmp(words[1], "random-motion") == 0 && strcmp(words[2], "0") == 0)) {
        return true;
    }
    const bool is_set = count > 1 && strcmp(words[1], "set") == 0;
    const bool is_setdest = count > 1 && strcmp(words[1], "setdest") == 0;
    const char *id = is_set || is_setdest ? node_id_in(words[0]) : NULL;
    if (id == NULL) {
        return reject_command(parser, words, count);
    }
    Ns2Command command = {.time = time,
                          .to = {NAN, NAN, NAN},
                          .order = (uint32_t)parser->commands->count,
                          .line = parser->file->line};
    if (!(is_set ? parse_set : parse_setdest)(parser, words + 2, count - 2, &command) ||
        !trace_name_node(parser->trace, parser->file, id, &command.node, parser->error)) {
        return false;
    }
    ARRAY_PUSH(parser->trace->memory, parser->commands, command);
    return true;
}

/* `time` is that of the `at` whose script the statement is in; an `at` of its own sets it. */
static bool parse_statement(const Parser *parser, char *text, TimeNs *time)
{
    char *words[MOST_WORDS + 1];
    size_t count = 0;
    char *rest = NULL;
    for (char *word = strtok_r(text, SEPARATORS, &rest); word != NULL && count < COUNT_OF(words);
         word = strtok_r(NULL, SEPARATORS, &rest)) {
        words[count++] = word + starts_with(word, "\\$");
    }
    if (count > 3 && words[0][0] == '$' && strcmp(words[1], "at") == 0) {
        return trace_parse_time(parser->file, words[2], time, parser->error) &&
               parse_action(parser, words + 3, count - 3, *time);
    }
    return count == 0 || parse_action(parser, words, count, *time);
}

/* A statement ends at a semicolon, and the line at a #. */
static bool parse_line(const Parser *parser, char *line)
{
    bool is_quoted = false;
    int braces = 0;
    TimeNs time = NS2_BEFORE_RUN;
    for (char *start = line, *at = line;; at++) {
        at += strcspn(at, "\"{};#");
        const bool is_last = *at == '\0' || *at == '#';
        is_quoted ^= *at == '"';
        braces += (*at == '{') - (*at == '}');
        const bool is_in_script = is_quoted || braces != 0;
        if (is_last && is_in_script) {
            return text_file_reject(parser->file, parser->error,
                                    "a quote or brace is left open; is the file cut off? Each "
                                    "command takes one line");
        }
        if (is_last || *at == ';') {
            *at = '\0';
            const bool is_parsed = parse_statement(parser, start, &time);
            if (is_last || !is_parsed) {
                return is_parsed;
            }
            start = at + 1;
            time = is_in_script ? time : NS2_BEFORE_RUN;
        }
    }
}

bool ns2_commands_parse(Ns2Commands *commands, Trace *trace, TextFile *file, Error *error)
{
    const Parser parser = {commands, trace, file, error};
    for (char *line; (line = text_file_next_line(file)) != NULL;) {
        if (!parse_line(&parser, line)) {
            return false;
        }
    }
    return true;
}
