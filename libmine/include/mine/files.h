/* What a program should know of a file before it writes over it. */
#ifndef MINE_FILES_H
#define MINE_FILES_H

#include <mine/reader.h>

MINE_BEGIN_DECLS

typedef enum {
    MINE_FILE_OTHER, /* Also a file that is absent, or is a device or a pipe. */
    MINE_FILE_EMPTY,
    MINE_FILE_UNREADABLE,    /* It cannot be opened, or is damaged before its first request. */
    MINE_FILE_LOG,           /* A server's. */
    MINE_FILE_SYNTHETIC_LOG, /* Written by loggen. */
    MINE_FILE_REQUESTS,      /* A request or session stream, or a table of times and URLs. */
    MINE_FILE_TRACE,         /* A plain trace. */
    MINE_FILE_BARE_LOG       /* A server's, with no request: its errors, or W3C directives alone. */
} mine_file_kind;

/* Goes by the start of the file, or of an archive's first members, once decompressed. Of `options`
 * it heeds only those that say how a line is read, and `strict`: with that, nine lines in ten must
 * be requests for the file to be a log. */
MINE_API mine_file_kind mine_file_kind_of(const char *path, const mine_reader_options *options);

/* True if both paths lead to one regular file, or would once it is made. */
MINE_API bool mine_same_file(const char *path, const char *other);

MINE_END_DECLS

#endif
