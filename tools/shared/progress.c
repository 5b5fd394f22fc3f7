#include "progress.h"

#include <mine/units.h>

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#define BAR_WIDTH 16
#define FIRST_DELAY 0.5
#define REDRAW_DELAY 0.1

static double seconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static void print_amount(double amount, const char *unit)
{
    if (strcmp(unit, "bytes") == 0)
        fputs(mine_format_size((uint64_t)amount).text, stderr);
    else
        fprintf(stderr, "%s %s", mine_format_count((uint64_t)ceil(amount)).text, unit);
}

void progress_erase(progress_bar *bar)
{
    if (bar->visible)
        fputs("\r\033[K", stderr);
    bar->visible = false;
}

void progress_update(progress_bar *bar, const char *stage, const char *unit, uint64_t done,
                     uint64_t total)
{
    const double now = seconds_now();
    if (!stage || !bar->stage || strcmp(stage, bar->stage) != 0) {
        progress_erase(bar);
        *bar = (progress_bar){.stage = stage, .started = now};
    }
    if (!stage || done == 0 || now - bar->started < FIRST_DELAY ||
        now - bar->last_drawn < REDRAW_DELAY)
        return;

    const double rate = (double)done / (now - bar->started);
    const bool bounded = total >= done;
    fprintf(stderr, "\r%s ", stage);
    if (bounded) {
        const double share = (double)done / (double)total;
        const int filled = (int)(share * BAR_WIDTH);
        fprintf(stderr, "[%.*s%*s] %3.0f%%", filled, "################", BAR_WIDTH - filled, "",
                100 * share);
    } else {
        print_amount((double)done, unit);
    }
    fputs("  ", stderr);
    print_amount(rate, unit);
    fputs("/s", stderr);
    if (bounded) {
        const mine_time left = (mine_time)ceil((double)(total - done) / rate) * MINE_SECOND;
        fprintf(stderr, "  %s left", mine_format_duration(left).text);
    }
    fputs("\033[K", stderr);
    bar->last_drawn = now;
    bar->visible = true;
}
