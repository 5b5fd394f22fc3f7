/* The progress bar, drawn on standard error. */
#ifndef TOOLS_PROGRESS_H
#define TOOLS_PROGRESS_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    const char *stage;
    double started, last_drawn; /* In seconds. */
    bool visible;
} progress_bar;

/* Takes what mine_runtime.progress is given. Short work draws nothing. */
void progress_update(progress_bar *bar, const char *stage, const char *unit, uint64_t done,
                     uint64_t total);
/* Makes way for a message. */
void progress_erase(progress_bar *bar);

#endif
