/* Users' tables with fixed columns, as an editor or a spreadsheet saves them: fields parted by
 * blanks, tabs, commas or semicolons; '#' comments; perhaps a header, and a title above that. */
#ifndef NET_TABLE_FILE_H
#define NET_TABLE_FILE_H

#include "src/text_file.h"

enum {
    TABLE_MAX_COLUMNS = 8
};

typedef struct TableRow {
    const char *const *columns;
    char *fields[TABLE_MAX_COLUMNS];
} TableRow;

/* Its error need not name the place. */
typedef bool (*TableRowReader)(void *context, const TableRow *row, Error *error);

/* Reads the file that a KEY_PATH names. `columns` ends with NULL. A file without rows is
 * refused. */
bool table_file_read(const Settings *settings, const char *key, const char *const *columns,
                     TableRowReader read_row, void *context, Memory *memory, Error *error);
/* A field as a quantity from `min` to `max`. A decimal comma is read unless it could just as
 * well part thousands. */
bool table_row_quantity(const TableRow *row, size_t column, Dimension dimension, double min,
                        double max, double *value, Error *error);

#endif
