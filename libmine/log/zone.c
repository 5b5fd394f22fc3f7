#include "log/zone.h"

#include "base/array.h"
#include "base/calendar.h"

struct time_zone {
    mine_time offset;
};

time_zone *zone_load(const char *name, mine_error *error)
{
    mine_time offset;
    if (!calendar_parse_offset(mine_text_of(name), &offset)) {
        mine_error_set(error, MINE_BAD_USAGE, "'%s' is not an offset such as +05:30", name);
        return NULL;
    }
    time_zone *zone = NEW(time_zone, 1, error);
    if (zone)
        zone->offset = offset;
    return zone;
}

void zone_free(time_zone *zone)
{
    free(zone);
}

mine_time zone_to_utc(const time_zone *zone, mine_time local)
{
    return local - zone->offset;
}
