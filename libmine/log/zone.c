/* The files are TZif, as RFC 8536 describes them. */
#include "log/zone.h"

#include <limits.h>
#include <stdio.h>

#include "base/array.h"
#include "base/calendar.h"
#include "log/input/stream.h"
#include "log/scan.h"

#define FILE_LIMIT ((size_t)1 << 17)
#define HEADER_SIZE 44
#define TYPE_SIZE 6
#define LAST_RULED_YEAR 2200
#define HOUR 3600
#define DAY (24 * HOUR)

/* In seconds. From the wall-clock time `from` on, clocks are `offset` ahead of UTC. */
typedef struct {
    int64_t from, offset;
} zone_period;

struct time_zone {
    ARRAY(zone_period) periods; /* Never empty. */
};

/* Of the two wall-clock times of a change, the later one starts the period. */
static bool add_change(time_zone *zone, int64_t utc, int64_t offset, mine_error *error)
{
    const zone_period last = zone->periods.items[zone->periods.count - 1];
    const zone_period next = {utc + MAX(last.offset, offset), offset};
    return next.from <= last.from || ARRAY_PUSH(&zone->periods, next, error);
}

static int64_t big_endian(const char *bytes, size_t size)
{
    uint64_t value = (unsigned char)bytes[0] >= 0x80 ? UINT64_MAX : 0;
    for (size_t i = 0; i < size; i++)
        value = value << 8 | (unsigned char)bytes[i];
    return (int64_t)value;
}

typedef struct {
    size_t change_count, type_count;
    const char *times, *type_of_change, *types;
} zone_table;

static bool take_table(mine_text *rest, size_t time_size, zone_table *table)
{
    enum {
        UTC_FLAGS,
        STANDARD_FLAGS,
        LEAPS,
        CHANGES,
        TYPES,
        LETTERS,
        COUNTS
    };
    if (rest->length < HEADER_SIZE || !text_starts(*rest, "TZif"))
        return false;
    uint64_t count[COUNTS];
    for (size_t i = 0; i < COUNTS; i++)
        count[i] = (uint32_t)big_endian(rest->data + HEADER_SIZE - 4 * (COUNTS - i), 4);
    const uint64_t size = HEADER_SIZE + count[CHANGES] * (time_size + 1) +
                          count[TYPES] * TYPE_SIZE + count[LETTERS] +
                          count[LEAPS] * (time_size + 4) + count[STANDARD_FLAGS] + count[UTC_FLAGS];
    if (size > rest->length || count[TYPES] == 0)
        return false;
    table->change_count = (size_t)count[CHANGES];
    table->type_count = (size_t)count[TYPES];
    table->times = rest->data + HEADER_SIZE;
    table->type_of_change = table->times + table->change_count * time_size;
    table->types = table->type_of_change + table->change_count;
    *rest = text_from(*rest, (size_t)size);
    return true;
}

static bool add_table(time_zone *zone, const zone_table *table, mine_error *error)
{
    const zone_period first = {INT64_MIN, big_endian(table->types, 4)};
    bool ok = ARRAY_PUSH(&zone->periods, first, error);
    for (size_t i = 0; ok && i < table->change_count; i++) {
        const size_t type = (unsigned char)table->type_of_change[i] % table->type_count;
        const int64_t utc = big_endian(table->times + 8 * i, 8);
        if (utc > INT64_MIN / 2 && utc < INT64_MAX / 2)
            ok = add_change(zone, utc, big_endian(table->types + TYPE_SIZE * type, 4), error);
    }
    return ok;
}

/* [+-]hh[:mm[:ss]] */
static bool take_span(mine_text *rest, int64_t *seconds)
{
    const int64_t sign = take_char(rest, '-') ? -1 : 1;
    take_char(rest, '+');
    uint64_t part;
    int64_t unit = HOUR;
    *seconds = 0;
    do {
        if (!take_number(rest, &part) || part > 200)
            return false;
        *seconds += sign * unit * (int64_t)part;
    } while ((unit /= 60) && take_char(rest, ':'));
    return true;
}

static void skip_abbreviation(mine_text *rest)
{
    if (take_char(rest, '<')) {
        text_take(rest, '>');
        return;
    }
    while (rest->length && is_letter(rest->data[0]))
        *rest = text_from(*rest, 1);
}

/* The clocks change on the `week`th `weekday` of `month`, where week 5 is the last. */
typedef struct {
    uint64_t month, week, weekday;
    int64_t clock, offset_before, offset_after;
} yearly_change;

static bool take_change(mine_text *rest, yearly_change *change)
{
    change->clock = 2 * HOUR;
    return take_prefix(rest, ",M") && take_number(rest, &change->month) && take_char(rest, '.') &&
           take_number(rest, &change->week) && take_char(rest, '.') &&
           take_number(rest, &change->weekday) &&
           (!take_char(rest, '/') || take_span(rest, &change->clock)) && change->month >= 1 &&
           change->month <= 12 && change->week >= 1 && change->week <= 5 && change->weekday <= 6;
}

static int64_t utc_of_change(const yearly_change *change, int32_t year)
{
    const int64_t weekday_of_epoch = 4;
    civil_time civil = {.year = year, .month = (int32_t)change->month, .day = 1};
    mine_time time = 0;
    calendar_to_time(&civil, &time);
    const int64_t first_weekday = (time / MINE_SECOND / DAY + weekday_of_epoch) % 7;
    civil.day += (int32_t)(((int64_t)change->weekday - first_weekday + 7) % 7) +
                 7 * ((int32_t)change->week - 1);
    if (!calendar_to_time(&civil, &time)) {
        civil.day -= 7;
        calendar_to_time(&civil, &time);
    }
    return time / MINE_SECOND + change->clock - change->offset_before;
}

/* The years after the table follow a POSIX rule, such as "CET-1CEST,M3.5.0,M10.5.0/3". With no
 * yearly changes in it, the table's last offset holds. */
static bool add_rule(time_zone *zone, mine_text rule, mine_error *error)
{
    yearly_change changes[2];
    int64_t standard;
    skip_abbreviation(&rule);
    if (!take_span(&rule, &standard))
        return true;
    skip_abbreviation(&rule);
    int64_t summer = standard - HOUR;
    if ((!text_starts(rule, ",") && !take_span(&rule, &summer)) ||
        !take_change(&rule, &changes[0]) || !take_change(&rule, &changes[1]))
        return true;
    changes[0].offset_before = changes[1].offset_after = -standard;
    changes[0].offset_after = changes[1].offset_before = -summer;
    const size_t first = changes[0].month > changes[1].month; /* As in the south. */
    for (int32_t year = 1970; year <= LAST_RULED_YEAR; year++) {
        for (size_t i = 0; i < 2; i++) {
            const yearly_change *change = &changes[i ^ first];
            if (!add_change(zone, utc_of_change(change, year), change->offset_after, error))
                return false;
        }
    }
    return true;
}

static bool unknown_zone(const char *name, mine_error *error)
{
    return MINE_FAIL(error, MINE_BAD_USAGE,
                     "'%s' is neither an offset, such as +05:30, nor a zone in the system's "
                     "database (tzdata), such as Europe/Paris",
                     name);
}

static bool add_file(time_zone *zone, const char *name, mine_text bytes, mine_error *error)
{
    zone_table table;
    /* The table comes twice: with 32-bit times, then with 64-bit ones. */
    if (!take_table(&bytes, 4, &table) || !take_table(&bytes, 8, &table))
        return unknown_zone(name, error);
    take_char(&bytes, '\n');
    return add_table(zone, &table, error) && add_rule(zone, text_take(&bytes, '\n'), error);
}

static bool load_named(time_zone *zone, const char *name, mine_error *error)
{
    const char *folder = getenv("TZDIR");
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", folder ? folder : "/usr/share/zoneinfo", name);
    char *bytes = NEW(char, FILE_LIMIT, error);
    if (!bytes)
        return false;
    byte_stream *file = stream_open_file(path, error);
    size_t length;
    const bool ok = file && stream_read(file, bytes, FILE_LIMIT, &length, error)
                        ? add_file(zone, name, (mine_text){bytes, length}, error)
                        : unknown_zone(name, error);
    stream_close(file);
    free(bytes);
    return ok;
}

time_zone *zone_load(const char *name, mine_error *error)
{
    time_zone *zone = NEW(time_zone, 1, error);
    if (!zone)
        return NULL;
    mine_time offset;
    const bool fixed = calendar_parse_offset(mine_text_of(name), &offset);
    const zone_period always = {INT64_MIN, offset / MINE_SECOND};
    if (fixed ? ARRAY_PUSH(&zone->periods, always, error) : load_named(zone, name, error))
        return zone;
    zone_free(zone);
    return NULL;
}

void zone_free(time_zone *zone)
{
    if (zone)
        free(zone->periods.items);
    free(zone);
}

mine_time zone_to_utc(const time_zone *zone, mine_time local)
{
    const zone_period *periods = zone->periods.items;
    size_t low = 0;
    for (size_t high = zone->periods.count; high - low > 1;) {
        const size_t middle = low + (high - low) / 2;
        if (periods[middle].from <= local / MINE_SECOND)
            low = middle;
        else
            high = middle;
    }
    return local - periods[low].offset * MINE_SECOND;
}
