/* The one place that reads users' text files. It undoes gzip, byte-order marks, UTF-16 and
 * Windows-1252, and takes LF, CRLF or CR as a line's end, so that parsers see lines of UTF-8. */
#ifndef SRC_TEXT_FILE_H
#define SRC_TEXT_FILE_H

#include "src/settings.h"

typedef struct TextFile {
    const char *path;
    char *text; /* the whole of it, with a NUL after `length` bytes */
    size_t length;
    size_t next;   /* where the next line starts */
    unsigned line; /* the number of the line last returned */
} TextFile;

/* Refuses a file that is missing, and names the nearest spelling in its folder. */
bool file_require(const char *path, Memory *memory, Error *error);

bool text_file_open(TextFile *file, const char *path, Memory *memory, Error *error);
/* Opens the file that a KEY_PATH names; errors say where the key was set. */
bool text_file_open_key(TextFile *file, const Settings *settings, const char *key, Memory *memory,
                        Error *error);
void text_file_close(TextFile *file, Memory *memory);

/* The next line without its end and without blanks around it, or NULL after the last. The caller
 * may write into it. */
char *text_file_next_line(TextFile *file);
/* Sets "path:line: ..." for the line last returned. Returns false. */
bool text_file_reject(const TextFile *file, Error *error, const char *format, ...) PRINTF_LIKE(3);

/* Cuts blanks from both ends, in place. */
char *text_trim(char *text);

#endif
