/* Settings that OpenBLAS and OpenMP read from the environment before main begins. */
#ifndef TOOLS_STARTUP_H
#define TOOLS_STARTUP_H

/* Calling this, first thing, links the settings in, and puts the environment back as it was. */
void startup_finish(void);

#endif
