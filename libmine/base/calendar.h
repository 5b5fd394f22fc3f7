/* The Gregorian calendar, with no help from the process's time zone. */
#ifndef BASE_CALENDAR_H
#define BASE_CALENDAR_H

#include <mine/base.h>

typedef struct {
    int32_t year, month, day; /* Month and day count from 1. */
    int32_t hour, minute, second, microsecond;
} civil_time;

/* Reads the fields as UTC. False if there is no such moment, or the year is not 1 to 9999. */
bool calendar_to_time(const civil_time *civil, mine_time *time);
civil_time calendar_from_time(mine_time time);

/* "Jan" for 1, and so on. */
const char *calendar_month_name(int32_t month);

/* "Z", "UTC", "GMT", "+02", "-0400" or "+05:30", as the time to subtract to reach UTC. */
bool calendar_parse_offset(mine_text text, mine_time *offset);
/* "YYYY-MM-DD", then optionally "T" or a space and "HH:MM[:SS[.fraction]]", then optionally an
 * offset. Without one, `*zoned` is false and the time is read as UTC. */
bool calendar_parse_iso(mine_text text, mine_time *time, bool *zoned);

#endif
