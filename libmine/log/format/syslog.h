/* The headers that syslog and container runtimes put in front of a line. */
#ifndef LOG_FORMAT_SYSLOG_H
#define LOG_FORMAT_SYSLOG_H

#include <mine/base.h>

/* The line without its header, if it has one. */
mine_text syslog_message(mine_text line);

#endif
