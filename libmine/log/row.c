#include "log/row.h"

#include "base/text.h"

#define NUMBERS_ROOM                                                                               \
    128 /* For a row's four numbers, its verdict, its dashes and its separators.                   \
         */

static void write_cell(mine_output *output, mine_text text)
{
    mine_write_char(output, '\t');
    mine_write(output, text.length ? text : TEXT("-"));
}

void mine_write_request(mine_output *output, const mine_request *request)
{
    mine_write_time(output, request->time);
    write_cell(output, request->client);
    write_cell(output, request->method);
    write_cell(output, request->url);
    mine_write_char(output, '\t');
    mine_write_count(output, request->status);
    mine_write_char(output, '\t');
    mine_write_count(output, request->bytes);
    write_cell(output, request->host);
    write_cell(output, request->referrer);
    write_cell(output, request->agent);
}

void mine_write_cache_columns(mine_output *output, const mine_request *request)
{
    write_cell(output, mine_text_of(mine_verdict_name(request->cache)));
    mine_write_char(output, '\t');
    if (request->has_duration)
        mine_write_time(output, request->duration);
    else
        mine_write_char(output, '-');
}

static inline char *put_cell(char *end, mine_text text)
{
    end[0] = '\t';
    end[1] = '-';
    return text.length ? mempcpy(end + 1, text.data, text.length) : end + 2;
}

/* Two digits at a time, from the right. */
static inline char *put_count(char *end, uint64_t count)
{
    static const char pairs[] = "00010203040506070809101112131415161718192021222324"
                                "25262728293031323334353637383940414243444546474849"
                                "50515253545556575859606162636465666768697071727374"
                                "75767778798081828384858687888990919293949596979899";
    size_t length = count < 1000000000 ? 1 : 10; /* Every row has a time of ten digits. */
    for (uint64_t power = length == 1 ? 10 : 10000000000; length < 20 && count >= power;
         power *= 10)
        length++;
    char *digit = end + length;
    for (; count >= 10; count /= 100)
        memcpy(digit -= 2, pairs + 2 * (count % 100), 2);
    if (digit > end)
        *end = (char)('0' + count);
    return end + length;
}

static inline char *put_time(char *end, mine_time time)
{
    const uint64_t magnitude = time < 0 ? -(uint64_t)time : (uint64_t)time;
    if (time < 0)
        *end++ = '-';
    end = put_count(end, magnitude / MINE_SECOND);
    if (magnitude % MINE_SECOND == 0)
        return end;
    /* A leading 1 keeps the fraction's zeros, and then gives way to the point. */
    char *point = end;
    end = put_count(point, MINE_SECOND + magnitude % MINE_SECOND);
    *point = '.';
    while (end[-1] == '0')
        end--;
    return end;
}

bool row_append(byte_array *rows, const mine_request *request, mine_error *error)
{
    const size_t room = NUMBERS_ROOM + request->client.length + request->method.length +
                        request->url.length + request->host.length + request->referrer.length +
                        request->agent.length;
    if (!ARRAY_RESERVE(rows, rows->count + room, error))
        return false;
    char *end = put_time(rows->items + rows->count, request->time);
    end = put_cell(end, request->client);
    end = put_cell(end, request->method);
    end = put_cell(end, request->url);
    *end++ = '\t';
    end = put_count(end, request->status);
    *end++ = '\t';
    end = put_count(end, request->bytes);
    end = put_cell(end, request->host);
    end = put_cell(end, request->referrer);
    end = put_cell(end, request->agent);
    end = request->cache ? put_cell(end, mine_text_of(mine_verdict_name(request->cache)))
                         : mempcpy(end, "\t-", 2);
    *end++ = '\t';
    end = request->has_duration ? put_time(end, request->duration) : mempcpy(end, "-", 1);
    *end++ = '\n';
    rows->count = (size_t)(end - rows->items);
    return true;
}
