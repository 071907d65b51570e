#include "tools/study/database.h"

#include <sqlite3.h>

enum {
    WAIT_FOR_READERS_MS = 20000
};

struct Database {
    Memory *memory;
    const char *path;
    sqlite3 *handle;
};

static bool fail(const Database *database, Error *error)
{
    const char *cause = sqlite3_errmsg(database->handle);
    switch (sqlite3_errcode(database->handle)) {
    case SQLITE_NOTADB:
    case SQLITE_CORRUPT:
    case SQLITE_ERROR:
        return error_input(error, "'%s' is damaged or is not a study (%s); name another folder",
                           database->path, cause);
    case SQLITE_CANTOPEN:
    case SQLITE_READONLY:
        return error_input(error, "cannot use '%s': %s; name a folder that you may write to",
                           database->path, cause);
    case SQLITE_BUSY:
        return error_failure(error,
                             "another program keeps '%s' locked; close it, and repeat the command",
                             database->path);
    default:
        return error_failure(error,
                             "cannot write '%s': %s; make room, and repeat the command to go on "
                             "from the runs that are stored",
                             database->path, cause);
    }
}

static void close_database(void *resource)
{
    const Database *database = resource;
    sqlite3_close_v2(database->handle);
}

Database *database_open(const char *path, bool may_create, Memory *memory, Error *error)
{
    Database *database = NEW(memory, Database);
    *database = (Database){memory, path, NULL};
    memory_defer(memory, close_database, database);
    /* A name that starts with "file:" would be read as a URI. */
    const char *plain = *path == '/' ? path : memory_format(memory, "./%s", path);
    /* Even a reader may have to roll back what a killed writer left. SQLite falls back to reading
     * where it may not write. */
    const int mode = SQLITE_OPEN_READWRITE | (may_create ? SQLITE_OPEN_CREATE : 0);
    if (sqlite3_open_v2(plain, &database->handle, mode, NULL) != SQLITE_OK) {
        fail(database, error);
        return NULL;
    }
    sqlite3_busy_timeout(database->handle, WAIT_FOR_READERS_MS);
    return database;
}

bool database_query(Database *database, const char *sql, const char *const *parameters, Words *row,
                    Error *error)
{
    sqlite3_stmt *statement = NULL;
    int status = sqlite3_prepare_v2(database->handle, sql, -1, &statement, NULL);
    for (int i = 0; status == SQLITE_OK && parameters != NULL && parameters[i] != NULL; i++) {
        status = sqlite3_bind_text(statement, i + 1, parameters[i], -1, SQLITE_STATIC);
    }
    status = status == SQLITE_OK ? sqlite3_step(statement) : status;
    if (row != NULL) {
        row->count = 0;
        for (int i = 0; status == SQLITE_ROW && i < sqlite3_column_count(statement); i++) {
            const char *text = (const char *)sqlite3_column_text(statement, i);
            ARRAY_PUSH(database->memory, row,
                       memory_format(database->memory, "%s", text != NULL ? text : ""));
        }
    }
    const bool succeeded = status == SQLITE_ROW || status == SQLITE_DONE || fail(database, error);
    sqlite3_finalize(statement);
    return succeeded;
}

bool database_run(Database *database, const char *sql, Error *error)
{
    return sqlite3_exec(database->handle, sql, NULL, NULL, NULL) == SQLITE_OK ||
           fail(database, error);
}
