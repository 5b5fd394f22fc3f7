/* The ways in which logs, databases and spreadsheets spell a time. */
#ifndef LOG_FORMAT_TIMES_H
#define LOG_FORMAT_TIMES_H

#include "base/calendar.h"
#include "log/format/parser.h"

/* From 1, for "Jan" or "January" in any letter case; otherwise 0. */
int32_t month_from_name(mine_text name);

/* Takes ".25" or ",25", if it is there, and gives it in millionths. Further digits are dropped. */
int32_t time_take_fraction(mine_text *rest);
/* Unix seconds with an optional fraction, and no other unit. */
bool time_read_seconds(mine_text text, mine_time *time);
/* Any spelling that mine-logs(5) lists. Gives LINE_REQUEST, or says what is wrong. */
line_kind time_read(line_parser *parser, mine_text text, mine_time *time);
/* What a date such as 25/03/2024 shows about the order of day and month. */
mine_date_order time_date_order(mine_text text);
/* True for a spreadsheet's day number with a fraction, such as 45363.34. */
bool time_is_serial_day(mine_text text);

#endif
