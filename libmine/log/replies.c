#include "log/replies.h"

#include "base/text.h"
#include "log/log_details.h"

#define USUAL_STATUS 200U

#define GROW(column) (!(column) || RESIZE(column, capacity, error))

bool replies_grow(reply_columns *columns, size_t capacity, mine_error *error)
{
    return GROW(columns->status) && GROW(columns->method) && GROW(columns->verdict) &&
           GROW(columns->content) && GROW(columns->duration) && GROW(columns->object_bytes);
}

void replies_free(reply_columns *columns)
{
    free(columns->status);
    free(columns->method);
    free(columns->verdict);
    free(columns->content);
    free(columns->duration);
    free(columns->object_bytes);
}

static mine_method method_of(mine_text method)
{
    if (text_is(method, "GET") || text_equal_nocase(method, TEXT("GET")))
        return MINE_METHOD_GET;
    return text_equal_nocase(method, TEXT("HEAD")) ? MINE_METHOD_HEAD : MINE_METHOD_OTHER;
}

mine_content mine_content_of(mine_text type)
{
    static const char *const subresources[] = {"image/",     "font",       "text/css", "video/",
                                               "javascript", "ecmascript", "audio/",   "/wasm"};
    if (type.length == 0)
        return MINE_CONTENT_UNKNOWN;
    type = text_take(&type, ';');
    if (text_holds_nocase(type, "text/html") || text_holds_nocase(type, "/xhtml"))
        return MINE_CONTENT_PAGE;
    for (size_t i = 0; i < COUNT_OF(subresources); i++)
        if (text_holds_nocase(type, subresources[i]))
            return MINE_CONTENT_SUBRESOURCE;
    /* Servers give this type to whatever they do not know. */
    return text_holds_nocase(type, "octet-stream") ? MINE_CONTENT_UNKNOWN : MINE_CONTENT_OTHER;
}

/* Defines set_TYPE, which makes the column when it is first needed. */
#define DEFINE_SET(type)                                                                           \
    static bool set_##type(type##_t **column, size_t capacity, uint32_t index, uint64_t value,     \
                           mine_error *error)                                                      \
    {                                                                                              \
        if (!*column && value)                                                                     \
            *column = NEW(type##_t, capacity, error);                                              \
        if (*column)                                                                               \
            (*column)[index] = (type##_t)value;                                                    \
        return *column || !value;                                                                  \
    }
DEFINE_SET(uint8)
DEFINE_SET(uint16)
DEFINE_SET(uint64)

#define SET(bit, type, column, value)                                                              \
    (!(columns->kept & (bit)) || set_##type(&columns->column, capacity, index, (value), error))

bool replies_set(reply_columns *columns, size_t capacity, uint32_t index,
                 const mine_request *request, mine_error *error)
{
    const uint64_t duration = request->has_duration ? (uint64_t)request->duration + 1 : 0;
    return SET(MINE_COLUMN_STATUS, uint16, status, request->status ^ USUAL_STATUS) &&
           SET(MINE_COLUMN_METHOD, uint8, method, method_of(request->method)) &&
           SET(MINE_COLUMN_VERDICT, uint8, verdict, request->cache) &&
           SET(MINE_COLUMN_CONTENT, uint8, content, mine_content_of(request->content_type)) &&
           SET(MINE_COLUMN_DURATION, uint64, duration, duration) &&
           SET(MINE_COLUMN_OBJECT_BYTES, uint64, object_bytes, request->object_bytes);
}

#define GET(column) (log->details->replies.column ? log->details->replies.column[request] : 0)

uint32_t mine_log_status(const mine_log *log, uint32_t request)
{
    return (uint32_t)GET(status) ^ USUAL_STATUS;
}

mine_method mine_log_method(const mine_log *log, uint32_t request)
{
    return (mine_method)GET(method);
}

mine_verdict mine_log_verdict(const mine_log *log, uint32_t request)
{
    return (mine_verdict)GET(verdict);
}

mine_content mine_log_content(const mine_log *log, uint32_t request)
{
    return (mine_content)GET(content);
}

mine_time mine_log_duration(const mine_log *log, uint32_t request)
{
    return (mine_time)GET(duration) - 1;
}

uint64_t mine_log_object_bytes(const mine_log *log, uint32_t request)
{
    return GET(object_bytes);
}

bool mine_log_has(const mine_log *log, mine_column column)
{
    const reply_columns *replies = &log->details->replies;
    const unsigned held = (replies->kept & (MINE_COLUMN_STATUS | MINE_COLUMN_METHOD)) |
                          (replies->verdict ? MINE_COLUMN_VERDICT : 0U) |
                          (replies->duration ? MINE_COLUMN_DURATION : 0U) |
                          (replies->object_bytes ? MINE_COLUMN_OBJECT_BYTES : 0U) |
                          (replies->content ? MINE_COLUMN_CONTENT : 0U) |
                          (log->details->agent.id ? MINE_COLUMN_AGENT : 0U);
    return (held & column) == column;
}
