#include "src/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* Messages quote users' files, whose control characters must not drive the terminal. */
static void set_message(Error *error, const char *format, va_list arguments)
    __attribute__((format(printf, 2, 0)));

static void set_message(Error *error, const char *format, va_list arguments)
{
    char text[sizeof error->message];
    vsnprintf(text, sizeof text, format, arguments);
    for (char *c = text; *c != '\0'; c++) {
        if (((unsigned char)*c < ' ' && *c != '\n' && *c != '\t') || *c == '\x7f') {
            *c = '?';
        }
    }
    memcpy(error->message, text, strlen(text) + 1);
}

bool error_input(Error *error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    set_message(error, format, arguments);
    va_end(arguments);
    error->kind = ERROR_INPUT;
    return false;
}

bool error_failure(Error *error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    set_message(error, format, arguments);
    va_end(arguments);
    error->kind = ERROR_FAILURE;
    return false;
}

bool error_place(Error *error, const char *format, ...)
{
    Error place;
    va_list arguments;
    va_start(arguments, format);
    set_message(&place, format, arguments);
    va_end(arguments);

    const ErrorKind kind = error->kind;
    error_failure(error, "%s: %s", place.message, error->message);
    error->kind = kind;
    return false;
}
