#include "base/staged_file.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
    char text[PATH_MAX + 64];
} file_name;

static file_name directory_of(const char *path)
{
    file_name copy;
    file_name directory;
    snprintf(copy.text, sizeof copy.text, "%s", path);
    snprintf(directory.text, sizeof directory.text, "%s", dirname(copy.text));
    return directory;
}

/* A name beside `path` that nothing has. */
static file_name spare_name(const char *path, int descriptor)
{
    file_name name;
    unsigned attempt = 0;
    do
        snprintf(name.text, sizeof name.text, "%.*s/.mine-%d-%d-%u", PATH_MAX,
                 directory_of(path).text, getpid(), descriptor, attempt++);
    while (access(name.text, F_OK) == 0);
    return name;
}

int staged_file_open(const char *path)
{
    int descriptor = open(directory_of(path).text, O_TMPFILE | O_RDWR | O_CLOEXEC, 0666);
    if (descriptor >= 0 || (errno != EOPNOTSUPP && errno != EISDIR))
        return descriptor;
    const file_name name = spare_name(path, 0);
    descriptor = open(name.text, O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, 0600);
    if (descriptor >= 0)
        unlink(name.text);
    return descriptor;
}

/* For file systems without O_TMPFILE, and machines without /proc. */
static bool copy_to(int descriptor, const char *name)
{
    const int copy = open(name, O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666);
    if (copy < 0)
        return false;
    off_t offset = 0;
    ssize_t sent;
    do
        sent = sendfile(copy, descriptor, &offset, (size_t)1 << 30);
    while (sent > 0);
    return close(copy) == 0 && sent == 0;
}

int staged_file_publish(int descriptor, const char *path)
{
    if (fsync(descriptor) != 0 && errno != EINVAL)
        return errno;

    /* No signal may come between giving the file a spare name and renaming it. */
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);

    char handle[40];
    snprintf(handle, sizeof handle, "/proc/self/fd/%d", descriptor);
    const file_name name = spare_name(path, descriptor);
    const bool named = linkat(AT_FDCWD, handle, AT_FDCWD, name.text, AT_SYMLINK_FOLLOW) == 0 ||
                       copy_to(descriptor, name.text);
    struct stat old;
    if (named && stat(path, &old) == 0)
        chmod(name.text, old.st_mode & 0777);
    const int failure = named && rename(name.text, path) == 0 ? 0 : errno;
    if (failure)
        unlink(name.text);

    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return failure;
}
