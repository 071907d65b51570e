#include "src/text_file.h"

#include "src/spelling.h"

#include <dirent.h>
#include <errno.h>
#include <iconv.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

#define LARGEST_FILE ((size_t)1 << 31)
#define BLANKS " \t\f\v"

enum {
    READ_BYTES = 64 * KILOBYTE
};

bool file_require(const char *path, Memory *memory, Error *error)
{
    if (access(path, F_OK) == 0 || errno != ENOENT) {
        return true;
    }
    const char *slash = strrchr(path, '/');
    const int folder_length = slash != NULL ? (int)(slash - path) + 1 : 0;
    Spelling spelling = spelling_of(path + folder_length);
    DIR *folder = opendir(memory_format(memory, "%.*s.", folder_length, path));
    if (folder != NULL) {
        for (const struct dirent *entry; (entry = readdir(folder)) != NULL;) {
            if (entry->d_name[0] != '.') {
                spelling_offer(&spelling, memory_format(memory, "%s", entry->d_name));
            }
        }
        closedir(folder);
    }
    if (spelling.nearest != NULL && spelling.distance <= strlen(spelling.typed)) {
        return error_input(error, "there is no file '%s'; did you mean '%.*s%s'?", path,
                           folder_length, path, spelling.nearest);
    }
    return error_input(error, "there is no file '%s'; check the name and the folder", path);
}

/* Four zero bytes in a row occur in no text that we read, even in UTF-16. */
static bool looks_binary(const char *bytes, size_t length)
{
    static const char zeros[4] = {0};
    for (size_t i = 0; i + sizeof zeros <= length; i++) {
        if (bytes[i] == '\0' && memcmp(bytes + i, zeros, sizeof zeros) == 0) {
            return true;
        }
    }
    return false;
}

static bool reject_binary(const TextFile *file, Error *error)
{
    return error_input(error, "'%s' is not a text file; save it as UTF-8 text", file->path);
}

static bool read_all(TextFile *file, gzFile stream, Memory *memory, Error *error)
{
    size_t capacity = 0;
    int count = 0;
    do {
        if (file->length >= LARGEST_FILE) {
            return error_input(error, "'%s' holds more than 2 GB of text; use a shorter file",
                               file->path);
        }
        if (file->length + READ_BYTES >= capacity) {
            capacity = MIN(2 * capacity, LARGEST_FILE) + READ_BYTES + 1;
            file->text = memory_resize(memory, file->text, capacity, 1);
        }
        count = gzread(stream, file->text + file->length, READ_BYTES);
        if (file->length == 0 && count > 0 && looks_binary(file->text, (size_t)count)) {
            return reject_binary(file, error);
        }
        file->length += (size_t)MAX(count, 0);
    } while (count > 0);
    file->text[file->length] = '\0';

    int status = Z_OK;
    gzerror(stream, &status);
    if (status == Z_ERRNO) {
        return error_input(error, "cannot read '%s': %s; name a readable file", file->path,
                           strerror(errno));
    }
    return status == Z_OK ||
           error_input(error, "'%s' is a damaged or cut-off gzip file; copy it again", file->path);
}

/* Replaces the text by its UTF-8 form. Leaves it alone if it is not valid in `encoding`. */
static bool convert(TextFile *file, const char *encoding, Memory *memory)
{
    size_t in_left = file->length;
    size_t out_left = 3 * file->length;
    char *converted = memory_allocate(memory, out_left + 1, 1);
    char *in = file->text;
    char *out = converted;
    iconv_t converter = iconv_open("UTF-8", encoding);
    const bool is_open = (intptr_t)converter != -1;
    const bool is_valid = is_open && iconv(converter, &in, &in_left, &out, &out_left) != (size_t)-1;
    if (is_open) {
        iconv_close(converter);
    }
    memory_free(memory, is_valid ? file->text : converted);
    if (is_valid) {
        file->text = converted;
        file->length = (size_t)(out - converted);
    }
    return is_valid;
}

static bool is_ascii(const TextFile *file)
{
    unsigned seen = 0;
    for (size_t i = 0; i < file->length; i++) {
        seen |= (unsigned char)file->text[i];
    }
    return seen < 0x80;
}

static bool decode(TextFile *file, Memory *memory)
{
    if (file->length >= 2) {
        /* UTF-16 starts with its mark or, our formats being ASCII at heart, with one zero byte. */
        const char *start = file->text;
        if (memcmp(start, "\xff\xfe", 2) == 0 || start[1] == '\0') {
            return convert(file, "UTF-16LE", memory);
        }
        if (memcmp(start, "\xfe\xff", 2) == 0 || start[0] == '\0') {
            return convert(file, "UTF-16BE", memory);
        }
    }
    /* Keys and numbers are ASCII, so a wrong guess at a code page touches comments and names. */
    return is_ascii(file) || convert(file, "UTF-8", memory) ||
           convert(file, "WINDOWS-1252", memory) || convert(file, "ISO-8859-1", memory);
}

/* Drops byte-order marks and a DOS end-of-file mark, and makes no-break spaces plain ones. */
static void drop_invisible_marks(TextFile *file)
{
    char *out = file->text;
    for (const char *in = file->text; *in != '\0';) {
        if (*in == '\xef' && strncmp(in, "\xef\xbb\xbf", 3) == 0) {
            in += 3;
        } else if (*in == '\xc2' && in[1] == '\xa0') {
            *out++ = ' ';
            in += 2;
        } else if (*in == '\x1a' && in[1] == '\0') {
            in++;
        } else {
            *out++ = *in++;
        }
    }
    *out = '\0';
    file->length = (size_t)(out - file->text);
}

bool text_file_open(TextFile *file, const char *path, Memory *memory, Error *error)
{
    *file = (TextFile){.path = memory_format(memory, "%s", path)};
    if (!file_require(path, memory, error)) {
        return false;
    }
    gzFile stream = gzopen(path, "rb");
    if (stream == NULL) {
        return error_input(error, "cannot open '%s': %s; name a readable file", path,
                           strerror(errno));
    }
    const bool is_read = read_all(file, stream, memory, error);
    gzclose(stream);
    if (!is_read) {
        return false;
    }
    if (!decode(file, memory) || strlen(file->text) != file->length) {
        return reject_binary(file, error);
    }
    drop_invisible_marks(file);
    return true;
}

bool text_file_open_key(TextFile *file, const Settings *settings, const char *key, Memory *memory,
                        Error *error)
{
    return text_file_open(file, settings_text(settings, key), memory, error) ||
           settings_reject(settings, key, error, "%s", error->message);
}

void text_file_close(TextFile *file, Memory *memory)
{
    memory_free(memory, file->text);
    file->text = NULL;
    file->length = file->next = 0;
}

char *text_trim(char *text)
{
    text += strspn(text, BLANKS);
    size_t length = strlen(text);
    while (length > 0 && strchr(BLANKS, text[length - 1]) != NULL) {
        length--;
    }
    text[length] = '\0';
    return text;
}

char *text_file_next_line(TextFile *file)
{
    if (file->next >= file->length) {
        return NULL;
    }
    char *line = file->text + file->next;
    const size_t length = strcspn(line, "\r\n");
    file->next += length + 1 + (line[length] == '\r' && line[length + 1] == '\n');
    file->line++;
    line[length] = '\0';
    return text_trim(line);
}

bool text_file_reject(const TextFile *file, Error *error, const char *format, ...)
{
    char reason[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(reason, sizeof reason, format, arguments);
    va_end(arguments);
    return error_input(error, "%s:%u: %s", file->path, file->line, reason);
}
