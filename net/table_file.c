#include "net/table_file.h"

#include <string.h>
#include <strings.h>

#define DIGITS "0123456789"
#define BLANKS " \t"

typedef struct Table {
    TextFile file;
    const char *const *columns;
    size_t column_count;
    Memory *memory;
} Table;

static void cut_comment(char *line)
{
    for (char *c = line; *c != '\0'; c++) {
        const bool starts_word = c == line || c[-1] == ' ' || c[-1] == '\t';
        if (*c == '#' && starts_word) {
            *c = '\0';
            return;
        }
    }
}

static char *unquoted(char *field)
{
    field = text_trim(field);
    const size_t length = strlen(field);
    if (length >= 2 && field[0] == '"' && field[length - 1] == '"') {
        field[length - 1] = '\0';
        return field + 1;
    }
    return field;
}

/* Returns the number of fields, not counting empty ones at the end. */
static size_t split_at(char *line, const char *separators, TableRow *row)
{
    const bool merges_separators = strchr(separators, ' ') != NULL;
    size_t count = 0;
    size_t filled = 0;
    for (char *field; (field = strsep(&line, separators)) != NULL;) {
        field = unquoted(field);
        if (*field == '\0' && merges_separators) {
            continue;
        }
        if (count < TABLE_MAX_COLUMNS) {
            row->fields[count] = field;
        }
        count++;
        filled = *field != '\0' ? count : filled;
    }
    return filled;
}

static bool has_padded_comma(const char *line)
{
    return strstr(line, ", ") != NULL || strstr(line, " ,") != NULL;
}

/* Takes the first separator that gives the right number of fields, or else the most. Between
 * blanks, a comma is part of a field unless a blank touches it. `scratch` has room for the line. */
static size_t split(const Table *table, const char *line, char *scratch, TableRow *row)
{
    const char *const separators[] = {";", "\t", has_padded_comma(line) ? "," : BLANKS, ","};
    size_t most = 0;
    for (size_t i = 0; i < COUNT_OF(separators); i++) {
        const size_t count = split_at(memcpy(scratch, line, strlen(line) + 1), separators[i], row);
        if (count == table->column_count) {
            return count;
        }
        most = MAX(most, count);
    }
    return most;
}

/* "start" and "Start_s" both name the column start_s. */
static bool names_column(const char *field, const char *column)
{
    return strncasecmp(field, column, strcspn(column, "_")) == 0;
}

static bool is_header(const Table *table, const TableRow *row)
{
    for (size_t i = 0; i < table->column_count; i++) {
        if (!names_column(row->fields[i], table->columns[i])) {
            return false;
        }
    }
    return true;
}

static const char *column_names(const Table *table)
{
    const char *names = table->columns[0];
    for (size_t i = 1; i < table->column_count; i++) {
        names = memory_format(table->memory, "%s %s", names, table->columns[i]);
    }
    return names;
}

static bool read_rows(Table *table, TableRowReader read_row, void *context, Error *error)
{
    char *scratch = memory_allocate(table->memory, table->file.length + 1, 1);
    size_t rows = 0;
    /* A line that is not a row is a title if the header follows it, and a fault otherwise. */
    bool has_fault = false;
    bool has_header = false;
    for (char *line; (line = text_file_next_line(&table->file)) != NULL;) {
        cut_comment(line);
        if (line[strspn(line, BLANKS ",;")] == '\0') {
            continue;
        }
        TableRow row = {.columns = table->columns};
        const size_t count = split(table, line, scratch, &row);
        if (count == table->column_count && is_header(table, &row)) {
            has_header = true;
            has_fault = false;
            continue;
        }
        if (count != table->column_count && !has_fault) {
            has_fault = true;
            text_file_reject(&table->file, error, "%zu fields where %zu are needed; write '%s'",
                             count, table->column_count, column_names(table));
        }
        const bool may_be_title = !has_header && rows == 0 && count != table->column_count &&
                                  line[strspn(line, DIGITS BLANKS ".,;-")] != '\0';
        if (has_fault && !may_be_title) {
            return false;
        }
        if (!has_fault && !read_row(context, &row, error)) {
            return text_file_reject(&table->file, error, "%s (a line is '%s')", error->message,
                                    column_names(table));
        }
        rows += !has_fault;
    }
    memory_free(table->memory, scratch);
    return !has_fault && (rows > 0 || error_input(error, "'%s' has no rows; write lines of '%s'",
                                                  table->file.path, column_names(table)));
}

bool table_file_read(const Settings *settings, const char *key, const char *const *columns,
                     TableRowReader read_row, void *context, Memory *memory, Error *error)
{
    Table table = {.columns = columns, .memory = memory};
    while (columns[table.column_count] != NULL) {
        table.column_count++;
    }
    if (!text_file_open_key(&table.file, settings, key, memory, error)) {
        return false;
    }
    const bool is_read = read_rows(&table, read_row, context, error);
    text_file_close(&table.file, memory);
    return is_read;
}

bool table_row_quantity(const TableRow *row, size_t column, Dimension dimension, double min,
                        double max, double *value, Error *error)
{
    char *text = row->fields[column];
    const char *name = row->columns[column];
    char *comma = strchr(text, ',');
    if (comma != NULL) {
        if (text[0] != '0' && comma - text <= 3 && strspn(comma + 1, DIGITS) == 3) {
            return error_input(error,
                               "%s = %.100s: the comma may part decimals or thousands; use a "
                               "decimal point, or no mark",
                               name, text);
        }
        *comma = '.';
    }
    if (!quantity_parse(text, dimension, value, error)) {
        return error_place(error, "%s = %.100s", name, text);
    }
    return (*value >= min && *value <= max) ||
           error_input(error, "%s = %.100s: it is out of range; give %s to %s", name, text,
                       quantity_format(min, dimension).text, quantity_format(max, dimension).text);
}
