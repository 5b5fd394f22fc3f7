/* A file that has no name until it is complete, so that nothing can leave half of it behind. */
#ifndef BASE_STAGED_FILE_H
#define BASE_STAGED_FILE_H

/* Returns a descriptor to write to, in the directory of `path`, or -1 with errno set. */
int staged_file_open(const char *path);
/* Replaces `path` by what was written, keeping its permissions. Returns 0 or an errno value. The
 * descriptor is still the caller's. */
int staged_file_publish(int descriptor, const char *path);

#endif
