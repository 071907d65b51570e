/* How the library reports failure: it never prints or exits. */
#ifndef SRC_ERROR_H
#define SRC_ERROR_H

#include "src/base.h"

typedef enum ErrorKind {
    ERROR_NONE,
    ERROR_INPUT,   /* the user can mend it in a key, file or argument: exit 2 */
    ERROR_FAILURE, /* anything else: exit 1 */
} ErrorKind;

/* A message reads "place: cause; remedy", in lower case and without a full stop. */
typedef struct Error {
    ErrorKind kind;
    char message[2048];
} Error;

/* All three return false, so that a caller can write `return error_input(...)`. */
bool error_input(Error *error, const char *format, ...) PRINTF_LIKE(2);
bool error_failure(Error *error, const char *format, ...) PRINTF_LIKE(2);
/* Puts "place: " before the message of an error that is already set. */
bool error_place(Error *error, const char *format, ...) PRINTF_LIKE(2);

#endif
