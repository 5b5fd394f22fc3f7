/* Time zones, read from the system's database without touching the process's own zone. */
#ifndef LOG_ZONE_H
#define LOG_ZONE_H

#include <mine/base.h>

typedef struct time_zone time_zone;

/* `name` is an offset, such as "+05:30", or an IANA name, such as "Europe/Paris". */
time_zone *zone_load(const char *name, mine_error *error);
void zone_free(time_zone *zone);

/* `local` is a wall-clock time, counted as if it were UTC. One that occurs twice, or never, is read
 * with the offset from before the change. */
mine_time zone_to_utc(const time_zone *zone, mine_time local);

#endif
