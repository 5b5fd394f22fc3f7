/* Fills a mine_log from the reader: this is where strings become ids. */
#include "base/map.h"
#include "base/text.h"
#include "log/cacheable.h"

/* Request numbers are 32-bit, and arrays by request may have an item or two more. */
#define REQUEST_LIMIT 4000000000U

typedef struct {
    mine_log *log;
    const mine_log_options *options;
    cacheable_rules rules;
    size_t capacity;
    byte_array key;
    id_map given_sessions;
    bool keeps_marks; /* Every request so far came with a session stream's marks. */
} log_builder;

mine_log_options mine_log_defaults(void)
{
    return (mine_log_options){.reader = mine_reader_defaults(),
                              .cacheable = mine_cacheable_defaults(MINE_REPLAY_CLASSIC),
                              .keep = MINE_KEEP_SESSIONS};
}

static bool grow_if_used(uint32_t **column, size_t capacity, mine_error *error)
{
    return !*column || RESIZE(*column, capacity, error);
}

static bool grow_columns(log_builder *builder, mine_error *error)
{
    mine_log *log = builder->log;
    struct mine_log_details *details = log->details;
    if (log->count >= REQUEST_LIMIT)
        return MINE_FAIL(error, MINE_BAD_INPUT, "more than %s requests; split them with --shard",
                         mine_format_count(REQUEST_LIMIT).text);
    const size_t capacity = MIN(builder->capacity + builder->capacity / 4 + 4096, REQUEST_LIMIT);
    builder->capacity = capacity;
    return RESIZE(log->time, capacity, error) && RESIZE(log->client, capacity, error) &&
           RESIZE(log->object, capacity, error) && RESIZE(log->bytes, capacity, error) &&
           RESIZE(log->flags, capacity, error) &&
           grow_if_used(&details->referrer.id, capacity, error) &&
           grow_if_used(&details->agent.id, capacity, error) &&
           grow_if_used(&details->action.id, capacity, error) &&
           grow_if_used(&details->given_session, capacity, error) &&
           replies_grow(&details->replies, capacity, error);
}

/* Leaves the three parts, joined, in the builder's key. */
static bool join(log_builder *builder, mine_text first, mine_text middle, mine_text last,
                 mine_text *joined, mine_error *error)
{
    builder->key.count = 0;
    if (!bytes_append(&builder->key, first, error) || !bytes_append(&builder->key, middle, error) ||
        !bytes_append(&builder->key, last, error))
        return false;
    *joined = (mine_text){builder->key.items, builder->key.count};
    return true;
}

static bool add_client(log_builder *builder, const mine_request *request, mine_error *error)
{
    mine_log *log = builder->log;
    mine_text name = request->client;
    if (builder->options->client == MINE_CLIENT_ADDRESS_AND_AGENT &&
        !join(builder, request->client, TEXT("\t"), request->agent, &name, error))
        return false;
    log->client[log->count] = mine_strings_add(log->clients, name, error);
    return log->client[log->count] != MINE_NONE;
}

static bool add_object(log_builder *builder, const mine_request *request, mine_error *error)
{
    mine_log *log = builder->log;
    mine_text name = request->url;
    if (request->host.length &&
        !join(builder, request->host, TEXT("\t"), request->url, &name, error))
        return false;
    const uint32_t object = mine_strings_add(log->objects, name, error);
    log->object[log->count] = object;
    return object != MINE_NONE &&
           (object < log->details->traits.count ||
            ARRAY_PUSH(&log->details->traits, url_traits_of(request->url), error));
}

static bool add_text(log_builder *builder, text_column *column, mine_text text, mine_error *error)
{
    if (!column->id && text.length) {
        column->id = NEW(uint32_t, builder->capacity, error);
        column->strings = mine_strings_new(error);
        if (!column->id || !column->strings)
            return false;
    }
    if (!column->id)
        return true;
    /* A page's objects come one after another, with the same agent and referrer. */
    const uint32_t index = builder->log->count;
    if (index > 0 && text_equal(text, text_column_get(column, index - 1))) {
        column->id[index] = column->id[index - 1];
        return true;
    }
    column->id[index] = text.length ? mine_strings_add(column->strings, text, error) + 1 : 0;
    return column->id[index] || text.length == 0;
}

static bool add_action(log_builder *builder, const mine_request *request, mine_error *error)
{
    struct mine_log_details *details = builder->log->details;
    const mine_text status = {(const char *)&request->status, sizeof request->status};
    mine_text action;
    return join(builder, status, request->method, TEXT(""), &action, error) &&
           add_text(builder, &details->action, action, error);
}

/* Streams of several shards reuse session numbers, but no two of them share a client. */
static bool add_marks(log_builder *builder, const mine_request *request, mine_error *error)
{
    mine_log *log = builder->log;
    struct mine_log_details *details = log->details;
    if (!details->given_session)
        details->given_session = NEW(uint32_t, builder->capacity, error);
    if (!details->given_session)
        return false;
    const uint64_t key = pair_key(log->client[log->count], (uint32_t)request->session);
    const uint32_t session =
        id_map_add(&builder->given_sessions, key, details->given_session_count, error);
    details->given_session[log->count] = session;
    details->given_session_count = (uint32_t)builder->given_sessions.count;
    if (request->kind == MINE_EMBEDDED)
        log->flags[log->count] |= MINE_IS_EMBEDDED;
    const mine_text from = request->kind == MINE_EMBEDDED ? request->container : request->referrer;
    return session != MINE_NONE && add_text(builder, &details->referrer, from, error);
}

static bool add_signs(log_builder *builder, const mine_request *request, mine_error *error)
{
    mine_log *log = builder->log;
    if (!signs_add(&log->details->signs, request, error))
        return false;
    if (!builder->options->drop_crawlers)
        return true;
    if (log->details->signs.crawler.items[log->count])
        log->flags[log->count] &= (uint8_t)~MINE_IS_MINED;
    if (log->details->traits.items[log->object[log->count]].robots)
        log->flags[log->count] |= LOG_ASKS_ROBOTS;
    return true;
}

static bool add_request(log_builder *builder, const mine_request *request, mine_error *error)
{
    mine_log *log = builder->log;
    struct mine_log_details *details = log->details;
    const mine_log_options *options = builder->options;
    const uint32_t index = log->count;
    if ((index == builder->capacity && !grow_columns(builder, error)) ||
        !add_client(builder, request, error) || !add_object(builder, request, error))
        return false;

    const uint8_t flags = cacheable_judge(
        &builder->rules, request, details->traits.items[log->object[index]], &log->left_out);
    log->time[index] = request->time;
    log->bytes[index] = request->bytes;
    log->flags[index] = flags;
    log->replayed += (flags & MINE_IS_REPLAYED) != 0;
    log->has_sizes |= request->bytes > 0;
    details->replays_unsized |= (flags & (MINE_IS_REPLAYED | MINE_IS_SIZED)) == MINE_IS_REPLAYED;
    if (index % 1024 == 0)
        log->synthetic |= text_holds_nocase(request->agent, MINE_SYNTHETIC_MARK);

    builder->keeps_marks &= request->kind != MINE_UNMARKED;
    bool ok = (options->keep == MINE_KEEP_REPLAY && !options->drop_crawlers) ||
              add_signs(builder, request, error);
    if (builder->keeps_marks)
        ok = ok && add_marks(builder, request, error);
    else if (options->keep != MINE_KEEP_REPLAY)
        ok = ok && add_text(builder, &details->referrer, request->referrer, error);
    if (details->replies.kept)
        ok = ok && replies_set(&details->replies, builder->capacity, index, request, error);
    if (details->replies.kept & MINE_COLUMN_AGENT)
        ok = ok && add_text(builder, &details->agent, request->agent, error);
    if (details->keeps_all)
        ok = ok && add_action(builder, request, error);
    log->count++;
    return ok;
}

static bool add_requests(void *builder, const mine_request *requests, size_t count,
                         mine_error *error)
{
    for (size_t i = 0; i < count; i++)
        if (!add_request(builder, &requests[i], error))
            return false;
    return true;
}

static bool add_all(log_builder *builder, mine_inputs *inputs, const mine_runtime *runtime,
                    mine_error *error)
{
    mine_reader *reader = mine_reader_open(inputs, &builder->options->reader, runtime, error);
    if (!reader)
        return false;
    const bool read = mine_reader_visit(reader, add_requests, builder, error);
    builder->log->details->outer = *reader_outer_places(reader);
    mine_reader_close(reader);
    if (!read)
        return false;
    if (!builder->keeps_marks) {
        free(builder->log->details->given_session);
        builder->log->details->given_session = NULL;
    }
    /* A shard that no client hashes to is empty, and none the worse for it. */
    return builder->log->count > 0 || builder->options->reader.shards > 1 ||
           MINE_FAIL(error, MINE_BAD_INPUT, "the input has no requests, or the options keep none");
}

static unsigned columns_kept(const mine_log_options *options)
{
    if (options->keep == MINE_KEEP_ALL)
        return MINE_COLUMN_ALL;
    const unsigned for_sessions = MINE_COLUMN_STATUS | MINE_COLUMN_METHOD | MINE_COLUMN_CONTENT;
    const unsigned for_logged = MINE_COLUMN_STATUS | MINE_COLUMN_OBJECT_BYTES;
    return options->columns | (options->cacheable.replay == MINE_REPLAY_LOGGED ? for_logged : 0) |
           (options->keep == MINE_KEEP_SESSIONS ? for_sessions : 0);
}

static mine_log *log_new(const mine_log_options *options, mine_error *error)
{
    mine_log *log = NEW(mine_log, 1, error);
    if (!log)
        return NULL;
    log->clients = mine_strings_new(error);
    log->objects = mine_strings_new(error);
    log->details = NEW(struct mine_log_details, 1, error);
    if (!log->clients || !log->objects || !log->details) {
        mine_log_free(log);
        return NULL;
    }
    log->unit_size = options->cacheable.unit_size;
    log->replay = options->cacheable.replay;
    log->details->keeps_all = options->keep == MINE_KEEP_ALL;
    log->details->replies.kept = columns_kept(options);
    return log;
}

mine_log *mine_log_read(mine_inputs *inputs, const mine_log_options *options,
                        const mine_runtime *runtime, mine_error *error)
{
    mine_log *log = log_new(options, error);
    log_builder builder = {.log = log,
                           .options = options,
                           .keeps_marks = options->keep == MINE_KEEP_SESSIONS && !options->recut};
    const bool read = log && cacheable_init(&builder.rules, &options->cacheable, error) &&
                      add_all(&builder, inputs, runtime, error);
    free(builder.key.items);
    id_map_clear(&builder.given_sessions);

    if (!read || !log_sort(log, error) || !cacheable_settle_sizes(&builder.rules, log, error) ||
        (options->drop_crawlers && !cacheable_follow_robots(log, error))) {
        mine_log_free(log);
        return NULL;
    }
    span_warn(mine_log_span(log), log->count, &log->details->outer, runtime);
    log_check_clients(log, runtime);
    return log;
}
