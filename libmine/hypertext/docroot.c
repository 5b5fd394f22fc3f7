#include "hypertext/docroot.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text.h"
#include "hypertext/location.h"

struct site_docroot {
    int descriptor;
    char path[PATH_MAX]; /* With no symbolic link, and no slash at its end. */
    byte_array decoded, content;
};

site_docroot *docroot_open(const char *directory, mine_error *error)
{
    site_docroot *root = NEW(site_docroot, 1, error);
    if (!root)
        return NULL;
    root->descriptor =
        realpath(directory, root->path) ? open(root->path, O_RDONLY | O_DIRECTORY | O_CLOEXEC) : -1;
    if (root->descriptor < 0) {
        mine_error_set(error, MINE_SYSTEM, "%s: cannot open the docroot: %s", directory,
                       strerror(errno));
        free(root);
        return NULL;
    }
    if (strcmp(root->path, "/") == 0)
        root->path[0] = '\0';
    return root;
}

void docroot_close(site_docroot *root)
{
    if (!root)
        return;
    close(root->descriptor);
    free(root->decoded.items);
    free(root->content.items);
    free(root);
}

/* Scripts are left alone: their source is not what users read, and may hold secrets. */
static bool is_html(const char *path)
{
    static const char *const extensions[] = {".html", ".htm", ".xhtml", ".shtml"};
    for (size_t i = 0; i < COUNT_OF(extensions); i++)
        if (text_ends_nocase(mine_text_of(path), extensions[i]))
            return true;
    return false;
}

/* Opens a resolved path one name at a time and follows no link, so that a link which appears after
 * the path was checked cannot lead outside either. */
static int open_beneath(int root, char *path)
{
    int directory = root;
    for (;;) {
        char *slash = strchr(path, '/');
        if (slash)
            *slash = '\0';
        const int opened =
            openat(directory, path,
                   O_RDONLY | O_NOFOLLOW | O_CLOEXEC | O_NONBLOCK | (slash ? O_DIRECTORY : 0));
        if (directory != root)
            close(directory);
        if (opened < 0 || !slash)
            return opened;
        directory = opened;
        path = slash + 1;
    }
}

static bool read_up_to(int descriptor, size_t limit, byte_array *content)
{
    content->count = 0;
    while (content->count < limit) {
        const ssize_t got =
            read(descriptor, content->items + content->count, limit - content->count);
        if (got == 0)
            break;
        if (got > 0)
            content->count += (size_t)got;
        else if (errno != EINTR)
            return false;
    }
    return true;
}

static docroot_result read_file(site_docroot *root, const char *suffix, size_t limit)
{
    char wanted[PATH_MAX];
    char resolved[PATH_MAX];
    if (snprintf(wanted, sizeof wanted, "%s/%s%s", root->path, root->decoded.items, suffix) >=
        (int)sizeof wanted)
        return DOCROOT_ABSENT;
    if (!realpath(wanted, resolved))
        return errno == EACCES ? DOCROOT_UNREADABLE : DOCROOT_ABSENT;
    const size_t length = strlen(root->path);
    if (strncmp(resolved, root->path, length) != 0 || (resolved[length] && resolved[length] != '/'))
        return DOCROOT_OUTSIDE;
    struct stat status;
    if (!is_html(resolved) || lstat(resolved, &status) != 0 || !S_ISREG(status.st_mode))
        return DOCROOT_ABSENT;
    const int descriptor = open_beneath(root->descriptor, resolved + length + 1);
    if (descriptor < 0)
        return DOCROOT_UNREADABLE;
    const bool ok = read_up_to(descriptor, limit, &root->content);
    close(descriptor);
    return ok ? DOCROOT_READ : DOCROOT_UNREADABLE;
}

docroot_result docroot_read(site_docroot *root, mine_text url, size_t limit, mine_text *html,
                            mine_error *error)
{
    static const char *const suffixes[] = {"", "/index.html", "/index.htm", ".html"};
    if (!location_decode(url, &root->decoded, error) ||
        !ARRAY_RESERVE(&root->content, limit, error))
        return DOCROOT_FAILED;
    docroot_result result = DOCROOT_ABSENT;
    const bool holds_nul = strlen(root->decoded.items) < root->decoded.count;
    for (size_t i = 0; !holds_nul && result == DOCROOT_ABSENT && i < COUNT_OF(suffixes); i++)
        result = read_file(root, suffixes[i], limit);
    *html = (mine_text){root->content.items, root->content.count};
    return result;
}
