#include "synth/combined.h"

#include <mine/log.h>

#include <stdio.h>

#include "base/array.h"
#include "base/calendar.h"
#include "base/map.h"
#include "base/runtime.h"
#include "base/text.h"

#define SECONDS_A_DAY 86400
#define YEAR_10000 (INT64_C(253402300800) * MINE_SECOND)
#define LINES_BETWEEN_CHECKS 16384

#define LINE_END(browser) "\" \"Mozilla/5.0 " browser " " MINE_SYNTHETIC_MARK "\"\n"

static const char *const line_ends[] = {
    LINE_END("(Windows NT 10.0; Win64; x64) Chrome/120.0"),
    LINE_END("(Windows NT 10.0; Win64; x64) Firefox/121.0"),
    LINE_END("(Macintosh; Intel Mac OS X 14_2) Safari/605.1"),
    LINE_END("(X11; Linux x86_64) Firefox/121.0"),
    LINE_END("(Linux; Android 14) Chrome/120.0 Mobile"),
    LINE_END("(iPhone; CPU iPhone OS 17_2) Safari/604.1"),
};

static char *put_text(char *at, mine_text text)
{
    memcpy(at, text.data, text.length);
    return at + text.length;
}

static char *put_two_digits(char *at, char before, int64_t value)
{
    *at++ = before;
    *at++ = (char)('0' + value / 10);
    *at++ = (char)('0' + value % 10);
    return at;
}

static char *put_address(char *at, uint32_t user)
{
    /* An odd factor permutes the low 24 bits, so no two users share an address. */
    const uint32_t host = (user + 1) * UINT32_C(0x9e3779b1);
    at = put_text(at, TEXT("10"));
    for (int shift = 16; shift >= 0; shift -= 8) {
        const uint32_t octet = host >> shift & 0xff;
        *at++ = '.';
        if (octet >= 100)
            *at++ = (char)('0' + octet / 100);
        if (octet >= 10)
            *at++ = (char)('0' + octet / 10 % 10);
        *at++ = (char)('0' + octet % 10);
    }
    return at;
}

static char *put_time(char *at, combined_log *log, mine_time time)
{
    const int64_t seconds = time / MINE_SECOND;
    if (log->day != seconds / SECONDS_A_DAY + 1) {
        const civil_time civil = calendar_from_time(time);
        snprintf(log->date, sizeof log->date, "%02d/%s/%d", civil.day,
                 calendar_month_name(civil.month), civil.year);
        log->day = seconds / SECONDS_A_DAY + 1;
    }
    at = put_text(at, (mine_text){log->date, sizeof "01/Jan/1970" - 1});
    at = put_two_digits(at, ':', seconds / 3600 % 24);
    at = put_two_digits(at, ':', seconds / 60 % 60);
    return put_two_digits(at, ':', seconds % 60);
}

static void write_line(combined_log *log, const combined_request *request)
{
    mine_output *output = log->output;
    char start[64];
    char *at = put_text(put_address(start, request->user), TEXT(" - - ["));
    at = put_text(put_time(at, log, request->time), TEXT(" +0000] \"GET "));
    mine_write(output, (mine_text){start, (size_t)(at - start)});
    mine_write(output, request->url);
    mine_write(output, TEXT(" HTTP/1.1\" "));
    mine_write_count(output, request->status);
    mine_write_char(output, ' ');
    mine_write_count(output, request->bytes);
    mine_write(output, text_starts(request->referrer, "/") ? TEXT(" \"https://www.example.org")
                                                           : TEXT(" \""));
    mine_write(output, request->referrer.length ? request->referrer : TEXT("-"));
    mine_write_string(output, line_ends[mix_bits(request->user) % COUNT_OF(line_ends)]);
}

bool combined_check_time(mine_time time, mine_error *error)
{
    return (time >= 0 && time < YEAR_10000) ||
           MINE_FAIL(error, MINE_BAD_USAGE, "the log must lie in the years 1970 to 9999");
}

bool combined_write(combined_log *log, const combined_request *request, mine_error *error)
{
    if (combined_is_full(log))
        return true;
    if (!combined_check_time(request->time, error))
        return false;
    write_line(log, request);
    log->written++;
    if (combined_is_full(log))
        runtime_progress_end(log->runtime);
    else if (log->written % LINES_BETWEEN_CHECKS == 0)
        runtime_progress(log->runtime, "generating", "requests", log->written, log->wanted);
    else
        return true;
    return mine_output_check(log->output, error);
}
