/* What servers write about themselves. In a container's output it stands among the requests. */
#ifndef LOG_FORMAT_NOTICES_H
#define LOG_FORMAT_NOTICES_H

#include <mine/base.h>

/* For a line that no format reads. */
bool is_notice(mine_text line);

#endif
