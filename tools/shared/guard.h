/* Keeps a tool from writing over what it reads, or over a log. */
#ifndef TOOLS_GUARD_H
#define TOOLS_GUARD_H

#include "tool.h"

/* Fails with MINE_BAD_USAGE if a file of `kind` may not be written at `path`, which is NULL for
 * standard output. tool_open calls it; so must a tool whose library call writes a file itself. */
bool guard_output(tool_state *tool, const char *path, mine_file_kind kind);
/* Fails likewise if an output is a file that the tool reads without being told its name. */
bool guard_input(tool_state *tool, const char *path);

#endif
