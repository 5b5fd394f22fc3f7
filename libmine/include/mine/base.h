/* What every part of libmine shares: errors, text, time and the caller's runtime.
 *
 * Conventions for the whole interface:
 * - A function that can fail takes a mine_error last. It returns false or NULL on failure, and
 *   only then fills the error. The library never prints and never exits.
 * - What a mine_X_new, _open, _read or _load returns is the caller's, to give to mine_X_free or
 *   _close. Those accept NULL. Any other pointer is borrowed unless its comment says otherwise.
 * - Start an options struct from its mine_X_defaults(), then set what differs.
 */
#ifndef MINE_BASE_H
#define MINE_BASE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* They give C linkage to what stands between them. */
#ifdef __cplusplus
#define MINE_BEGIN_DECLS extern "C" {
#define MINE_END_DECLS }
#else
#define MINE_BEGIN_DECLS
#define MINE_END_DECLS
#endif

MINE_BEGIN_DECLS

#define MINE_API __attribute__((visibility("default")))
#define MINE_PRINTF(text, first) __attribute__((format(printf, text, first)))

/* The id of nothing. */
#define MINE_NONE UINT32_MAX

MINE_API const char *mine_version(void);

typedef enum {
    MINE_OK,
    MINE_BAD_INPUT,  /* The data is at fault. */
    MINE_BAD_USAGE,  /* An option or argument is at fault. */
    MINE_SYSTEM,     /* A file could not be opened, read or written. */
    MINE_NO_MEMORY,  /* An allocation failed. */
    MINE_CLOSED_PIPE /* Nobody reads the output any more. */
} mine_status;

typedef struct {
    mine_status status;
    char message[1024]; /* "FILE:LINE: cause" where there is a place; free of control bytes. */
} mine_error;

MINE_API void mine_error_set(mine_error *error, mine_status status, const char *format, ...)
    MINE_PRINTF(3, 4);
/* Puts context, such as "FILE:LINE: ", in front of the message. */
MINE_API void mine_error_prefix(mine_error *error, const char *format, ...) MINE_PRINTF(2, 3);
/* Sets the error and yields false, as in `return MINE_FAIL(error, MINE_BAD_INPUT, "...");`. */
#define MINE_FAIL(error, ...) (mine_error_set((error), __VA_ARGS__), false)

/* What a reader's next step gave. */
typedef enum {
    MINE_RECORD,
    MINE_END,
    MINE_ERROR
} mine_step;

/* Bytes that somebody else owns. They need not be UTF-8, nor end in NUL. */
typedef struct {
    const char *data;
    size_t length;
} mine_text;

/* The arguments for a "%.*s" conversion. */
#define MINE_TEXT_ARGS(text) (int)(text).length, (text).data

MINE_API mine_text mine_text_of(const char *string);

/* Microseconds: since the Unix epoch for a moment, or the length of a duration. */
typedef int64_t mine_time;
#define MINE_SECOND INT64_C(1000000)

typedef enum {
    MINE_SUMMARY, /* What was done. */
    MINE_WARNING  /* Something that the user should know before trusting the result. */
} mine_level;

/* How long work uses the machine and reports to the caller. NULL means every core, in silence.
 * The callbacks may be NULL; they are called only on the thread that called the library. */
typedef struct {
    uint32_t threads; /* 0 for one a core. Results never depend on it. */
    void (*note)(void *listener, mine_level level, const char *line);
    /* `total` is 0 where it is unknown. A NULL `stage` says that the work is over. */
    void (*progress)(void *listener, const char *stage, const char *unit, uint64_t done,
                     uint64_t total);
    void *listener;
} mine_runtime;

MINE_API void mine_note(const mine_runtime *runtime, mine_level level, const char *format, ...)
    MINE_PRINTF(3, 4);

/* A set of strings, numbered densely from 0 in the order in which they were added. */
typedef struct mine_strings mine_strings;

MINE_API mine_strings *mine_strings_new(mine_error *error);
MINE_API void mine_strings_free(mine_strings *strings);
/* Returns the id of `text`, copying it in if it is new, or MINE_NONE on failure. */
MINE_API uint32_t mine_strings_add(mine_strings *strings, mine_text text, mine_error *error);
/* Returns the id of `text`, or MINE_NONE if it is absent. */
MINE_API uint32_t mine_strings_find(const mine_strings *strings, mine_text text);
MINE_API uint32_t mine_strings_count(const mine_strings *strings);
/* The text ends in NUL, and lives as long as the set. */
MINE_API mine_text mine_strings_get(const mine_strings *strings, uint32_t id);

MINE_END_DECLS

#endif
