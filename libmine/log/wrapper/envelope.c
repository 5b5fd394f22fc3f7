/* A JSON object with a log's line under one key, as Docker, cloud consoles, journalctl -o json and
 * log shippers write it. */
#include "log/wrapper/json_scan.h"
#include "log/wrapper/wrapper.h"

#define DOCKER_PART_SIZE 16384

typedef enum {
    KEY_LINE,   /* Holds the line. */
    KEY_REMARK, /* Holds the line, or else a server's remark on a request of its own. */
    KEY_TIME,
    KEY_STREAM,
    KEY_PART, /* Says whether the line goes on. */
    KEY_REQUEST,
    KEY_FIELD, /* Names the value, in the results of CloudWatch's queries. */
    KEY_VALUE,
    KEY_ATTRIBUTES
} key_role;

typedef struct {
    mine_text name;
    key_role role;
    wrapper_kind wrapper;
} known_key;

#define NAME(literal)                                                                              \
    {                                                                                              \
        (literal), sizeof(literal) - 1                                                             \
    }

/* Of two keys that hold a line, the first here wins. */
static const known_key keys[] = {
    {NAME("log"), KEY_REMARK, WRAPPER_MESSAGE},
    {NAME("stream"), KEY_STREAM, 0},
    {NAME("time"), KEY_TIME, 0},
    {NAME("timestamp"), KEY_TIME, 0},
    {NAME("@timestamp"), KEY_TIME, 0},
    {NAME("textPayload"), KEY_LINE, WRAPPER_GOOGLE},
    {NAME("jsonPayload"), KEY_LINE, WRAPPER_GOOGLE},
    {NAME("httpRequest"), KEY_REQUEST, 0},
    {NAME("@message"), KEY_LINE, WRAPPER_CLOUDWATCH},
    {NAME("field"), KEY_FIELD, 0},
    {NAME("value"), KEY_VALUE, 0},
    {NAME("MESSAGE"), KEY_LINE, WRAPPER_JOURNAL},
    {NAME("__REALTIME_TIMESTAMP"), KEY_TIME, 0},
    {NAME("CONTAINER_ID"), KEY_STREAM, 0},
    {NAME("CONTAINER_PARTIAL_MESSAGE"), KEY_PART, 0},
    {NAME("logtag"), KEY_PART, 0}, /* Fluent Bit's names for CRI's tag. */
    {NAME("_p"), KEY_PART, 0},
    {NAME("attrs"), KEY_ATTRIBUTES, 0},
    {NAME("message"), KEY_REMARK, WRAPPER_MESSAGE},
    {NAME("msg"), KEY_REMARK, WRAPPER_MESSAGE},
    {NAME("LogMessage"), KEY_LINE, WRAPPER_MESSAGE}, /* Azure's Container Insights. */
    {NAME("LogEntry"), KEY_LINE, WRAPPER_MESSAGE},
    {NAME("line"), KEY_LINE, WRAPPER_MESSAGE},    /* Loki. */
    {NAME("_raw"), KEY_LINE, WRAPPER_MESSAGE},    /* Splunk. */
    {NAME("_source"), KEY_LINE, WRAPPER_MESSAGE}, /* Elasticsearch. */
};

typedef struct {
    const known_key *key; /* That holds `inside`. */
    mine_text inside, time, stream, field, value;
    size_t key_count;
    uint64_t key_hash;
    bool is_part, has_request, has_other_keys; /* Than Docker's. */
} json_envelope;

static const known_key *key_named(mine_text name)
{
#pragma GCC unroll 32
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        if (keys[i].name.length == name.length &&
            memcmp(name.data, keys[i].name.data, keys[i].name.length) == 0)
            return &keys[i];
    return NULL;
}

static mine_text unquoted(mine_text value)
{
    value.length -= take_char(&value, '"');
    return value;
}

ALWAYS_INLINE void note_member(json_envelope *envelope, mine_text name, mine_text value)
{
    envelope->key_hash = envelope->key_hash * 8191 + name.length * 251 + (uint8_t)name.data[0];
    envelope->key_count++;
    const known_key *key = key_named(name);
    envelope->has_other_keys |= !key || key->role == KEY_PART;
    if (!key)
        return;
    if (key->role == KEY_TIME) {
        envelope->time = text_trim(unquoted(value));
    } else if (key->role == KEY_STREAM) {
        envelope->stream = unquoted(value);
    } else if (key->role == KEY_PART) {
        envelope->is_part = text_is(value, "\"P\"") || text_is(value, "\"true\"");
    } else if (key->role == KEY_REQUEST) {
        envelope->has_request = true;
    } else if (key->role == KEY_FIELD || key->role == KEY_VALUE) {
        *(key->role == KEY_FIELD ? &envelope->field : &envelope->value) = value;
    } else if (key->role != KEY_ATTRIBUTES && (!envelope->key || key < envelope->key) &&
               (value.data[0] == '"' || (value.data[0] == '{' && key->role == KEY_LINE))) {
        envelope->key = key;
        envelope->inside = value;
    }
}

static bool read_envelope(mine_text rest, json_envelope *envelope)
{
    skip_spaces(&rest);
    if (!take_char(&rest, '{'))
        return false;
    do {
        mine_text name;
        mine_text value;
        if (!json_take_key(&rest, &name) || !json_take_value(&rest, &value))
            return false;
        note_member(envelope, name, value);
        json_skip_blanks(&rest);
    } while (take_char(&rest, ','));
    if (!take_char(&rest, '}'))
        return false;
    take_char(&rest, ',');
    json_skip_blanks(&rest);
    return rest.length == 0;
}

/* Whether the object is a format's own line, which only happens to have such a key. */
static bool is_own_line(const peeling *state, const wrapped_line *line,
                        const json_envelope *envelope)
{
    line_parser *parser = state->parser;
    if (parser->rules->template) {
        const mine_text format = mine_text_of(parser->rules->options.log_format);
        const mine_text from_brace = text_from(format, text_find(format, '{'));
        const char *key = memmem(from_brace.data, from_brace.length, envelope->key->name.data,
                                 envelope->key->name.length);
        return key && key[-1] == '"';
    }
    if (!envelope->has_request &&
        (envelope->key->wrapper == WRAPPER_GOOGLE || envelope->inside.data[0] == '{'))
        return false;
    const uint32_t noticed = parser->noticed;
    mine_request request = {0};
    parser->wrapper_time = line->time;
    const line_kind kind = json_format.parse(parser, line->text, &request);
    parser->noticed = noticed;
    /* A damaged request is to be rejected, not taken for its remark. */
    return kind == LINE_REQUEST || (kind != LINE_NON_REQUEST && envelope->key->role == KEY_REMARK &&
                                    !text_holds_string(envelope->inside, " HTTP/"));
}

/* Shippers keep Docker's keys and drop its line ends, so a record without one is a part only if it
 * has a part's size, or if other records have theirs. */
static bool is_docker_part(peeling *state, mine_text text)
{
    bool *ends_lines = &state->memory.docker_ends_lines;
    if (text_ends_with(text, '\n')) {
        *ends_lines = true;
        return false;
    }
    if (!*ends_lines && !state->sought_docker)
        *ends_lines =
            text_holds_string(state->block, "\\n\"") || text_holds_string(state->block, "\\n\\");
    state->sought_docker = true;
    return *ends_lines || text.length == DOCKER_PART_SIZE;
}

peel_result peel_envelope(peeling *state, wrapped_line *line)
{
    json_envelope envelope = {0};
    if (!read_envelope(line->text, &envelope))
        return PEELED_NOTHING;
    if (envelope.key_count == 2 && envelope.field.length && envelope.value.length) {
        if (!text_is(envelope.field, "\"@message\""))
            return PEELED_DIRECTIVE;
        note_member(&envelope, TEXT("@message"), envelope.value);
    }
    if (!envelope.key)
        return PEELED_NOTHING;
    const bool is_docker =
        envelope.key == keys && envelope.stream.length && !envelope.has_other_keys;
    if (!is_docker && envelope.key_hash != state->envelope_keys[line->depth] &&
        is_own_line(state, line, &envelope))
        return PEELED_NOTHING;
    state->envelope_keys[line->depth] = envelope.key_hash;

    mine_text text = envelope.inside;
    if (text.data[0] == '"')
        text = scratch_unescape_json(state->parser->scratch, unquoted(text));
    peel_to(line, is_docker ? WRAPPER_DOCKER : envelope.key->wrapper, text);
    if (envelope.time.length)
        line->time = envelope.time;
    name_source(line, envelope.stream);
    const bool is_remark = envelope.key->role == KEY_REMARK && envelope.key != keys;
    line->strangers = is_remark ? STRANGER_IGNORED : STRANGER_TOLERATED;
    return envelope.is_part || (is_docker && is_docker_part(state, text)) ? PEELED_PART
                                                                          : PEELED_ENVELOPE;
}
