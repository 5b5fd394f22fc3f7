/* CloudFront's real-time log: tabs, and no header. Its owner chooses the fields, but their order is
 * fixed, so each cell is taken for the next field that it could be. */
#include "log/format/extras.h"
#include "log/format/fields.h"
#include "log/format/values.h"

static bool is_count(mine_text cell)
{
    return count_digits(cell) == cell.length;
}

static bool is_status(mine_text cell)
{
    return cell.length == 3 && is_count(cell);
}

static bool is_method(mine_text cell)
{
    return value_is_one_of(cell, TEXT("GET HEAD POST PUT PATCH DELETE OPTIONS"));
}

static bool is_scheme(mine_text cell)
{
    return value_is_one_of(cell, TEXT("http https ws wss grpcs"));
}

static bool is_host(mine_text cell)
{
    return looks_like_host(cell) || value_is_address(cell);
}

static bool is_path(mine_text cell)
{
    return text_starts(cell, "/");
}

static bool is_result(mine_text cell)
{
    return value_is_one_of(cell, TEXT("Hit RefreshHit Miss Error Redirect LimitExceeded "
                                      "CapacityExceeded OriginShieldHit FunctionGeneratedResponse "
                                      "LambdaGeneratedResponse"));
}

static bool is_referrer(mine_text cell)
{
    return memmem(cell.data, MIN(cell.length, 16), "://", 3) != NULL;
}

/* Only the agent may be nearly anything, so it is told from its neighbours. */
static bool is_agent(mine_text cell)
{
    return !is_result(cell) && !is_referrer(cell) && !text_ends_with(cell, '=') &&
           !looks_like_content_type(cell) && !text_starts(cell, "HTTP/") &&
           (text_holds(cell, '/') || text_holds(cell, '%'));
}

static bool is_forwarded(mine_text cell)
{
    return value_first_address(cell).length > 0;
}

/* The fields that are read, and those that could be taken for them. */
static const struct {
    log_field field;
    bool (*fits)(mine_text cell);
} columns[] = {
    {FIELD_CLIENT, value_is_address},      /* c-ip */
    {FIELD_NONE, value_is_address},        /* s-ip */
    {FIELD_DURATION, looks_like_duration}, /* time-to-first-byte */
    {FIELD_STATUS, is_status},
    {FIELD_BYTES, is_count},
    {FIELD_METHOD, is_method},
    {FIELD_NONE, is_scheme},
    {FIELD_HOST, is_host},
    {FIELD_URL, is_path},                    /* It holds the query too. */
    {FIELD_HOST_OR_CLIENT, looks_like_host}, /* x-host-header: here the distribution's name. */
    {FIELD_SECONDS, looks_like_duration},    /* time-taken */
    {FIELD_AGENT, is_agent},
    {FIELD_REFERRER, is_referrer},
    {FIELD_CACHE, is_result}, /* x-edge-response-result-type */
    {FIELD_FORWARDED, is_forwarded},
    {FIELD_CACHE, is_result}, /* x-edge-result-type */
    {FIELD_CONTENT_TYPE, looks_like_content_type},
};

/* The query has a column of its own, after the cookies. It is known by following the referrer's
 * place, which only a log with all the fields shows. */
#define FULL_COUNT 40
#define QUERY_AFTER_PATH 11

static line_kind parse_realtime(line_parser *parser, mine_text line, mine_request *request)
{
    mine_text rest = line;
    field_values values = {.of[FIELD_TIME] = text_take(&rest, '\t'), .dialect = DIALECT_CLOUDFRONT};
    if (count_digits(line) != 10 || values.of[FIELD_TIME].length != strlen("1773306361.250"))
        return foreign_line(parser, "it does not start with a time and a tab", line);
    size_t count = 1;
    size_t query_place = 0;
    mine_text query = TEXT("");
    for (size_t next = 0; rest.length; count++) {
        const mine_text cell = text_take(&rest, '\t');
        query = count == query_place ? cell : query;
        /* Nothing after the path can come before it. */
        for (size_t i = next; !is_absent(cell) && i < COUNT_OF(columns); i++) {
            if (columns[i].fits(cell)) {
                values.of[columns[i].field] = cell;
                next = i + 1;
                query_place =
                    columns[i].field == FIELD_URL ? count + QUERY_AFTER_PATH : query_place;
                break;
            }
            if (columns[i].field == FIELD_URL)
                break;
        }
    }
    if (!is_logged(values.of[FIELD_URL]) || !is_logged(values.of[FIELD_STATUS]))
        return foreign_line(parser, "it has no status and path among its tabs", line);
    if (count >= FULL_COUNT)
        values.of[FIELD_QUERY] = query;
    if (!is_logged(values.of[FIELD_CLIENT]))
        values.of[FIELD_HOST_OR_CLIENT] = (mine_text){0};
    return fields_to_request(parser, &values, request);
}

const log_format realtime_format = {"CloudFront real-time", parse_realtime, NULL};
