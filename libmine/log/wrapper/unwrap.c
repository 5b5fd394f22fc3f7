#include "log/wrapper/unwrap.h"

#include "log/wrapper/bare.h"
#include "log/wrapper/inside.h"

const char *wrapper_name(wrapper_kind kind)
{
    static const char *const names[WRAPPER_COUNT] = {
        [WRAPPER_ARRAY] = "JSON array",
        [WRAPPER_INDENTED] = "indented JSON",
        [WRAPPER_GREP] = "grep prefix",
        [WRAPPER_COLOUR] = "colour codes",
        [WRAPPER_KUBECTL] = "kubectl prefix",
        [WRAPPER_COMPOSE] = "Compose prefix",
        [WRAPPER_CLOUDWATCH] = "CloudWatch @message",
        [WRAPPER_CSV] = "CSV message column",
        [WRAPPER_GOOGLE] = "Google Cloud Logging",
        [WRAPPER_JOURNAL] = "journal JSON",
        [WRAPPER_MESSAGE] = "JSON message",
        [WRAPPER_DOCKER] = "Docker json-file",
        [WRAPPER_CRI] = "CRI",
        [WRAPPER_TIMESTAMP] = "timestamp",
        [WRAPPER_SYSLOG] = "syslog",
    };
    return names[kind];
}

/* Those that can start as the text does, in the order in which they are tried. */
static peeler *const *peelers_for(mine_text text)
{
    static peeler *const brace[] = {peel_envelope, peel_array, peel_indented, NULL};
    static peeler *const bracket[] = {peel_kubectl, peel_timestamp, peel_syslog, peel_array, NULL};
    static peeler *const timed[] = {peel_cri,     peel_syslog, peel_timestamp,
                                    peel_compose, peel_grep,   NULL};
    static peeler *const others[] = {peel_compose, peel_syslog, peel_timestamp,
                                     peel_grep,    peel_stern,  NULL};
    skip_spaces(&text);
    if (text_starts(text, "{"))
        return brace;
    if (text_starts(text, "[") || text_starts(text, "]"))
        return bracket;
    return text.length > 4 && text.data[4] == '-' && is_digit(text.data[0]) ? timed : others;
}

static peel_result peel_one(peeling *state, wrapped_line *line)
{
    peel_result result =
        state->memory.csv[line->depth].count ? peel_csv(state, line) : PEELED_NOTHING;
    if (result != PEELED_NOTHING ||
        is_plainly_bare(line->text, state->memory.numbered[line->depth]))
        return result;
    for (peeler *const *peel = peelers_for(line->text); *peel && result == PEELED_NOTHING; peel++)
        result = (*peel)(state, line);
    return result;
}

/* Where a header or an earlier object has shown that the format's own lines start, nothing more is
 * peeled off a line that it reads. */
static bool read_as_settled(unwrapper *self, const wrapped_line *line, line_outcome *outcome)
{
    line_parser *parser = self->state.parser;
    const log_format *format = parser->layout.format;
    const bool is_row =
        format && format->read_header && line->depth == self->state.memory.header_depth;
    if (!is_row && !(self->json_depths >> line->depth & 1 && line->text.data[0] == '{'))
        return false;
    const uint32_t noticed = parser->noticed;
    outcome->kind = inside_parse(&self->state, line, format_parse_current, &outcome->request);
    if (is_row ? !is_refused(outcome->kind) : outcome->kind == LINE_REQUEST)
        return true;
    parser->noticed = noticed;
    self->json_depths &= ~(1U << line->depth);
    return false;
}

typedef enum {
    GO_ON, /* With the line as it now is. */
    HAS_OUTCOME,
    HAS_NONE
} next_move;

static next_move settle(line_outcome *outcome, line_kind kind)
{
    outcome->kind = kind;
    return HAS_OUTCOME;
}

static next_move refuse(unwrapper *self, const char *cause, mine_text culprit,
                        line_outcome *outcome)
{
    return settle(outcome, reject_line(self->state.parser, cause, culprit));
}

/* Leaves the joined line in the scratch, where it outlasts the parts. */
static mine_text keep_joined(unwrapper *self, const pending_line *open, line_outcome *outcome)
{
    char *copy = scratch_take(self->state.parser->scratch, open->text.count);
    if (copy && open->text.count)
        memcpy(copy, open->text.items, open->text.count);
    outcome->number = open->first_line;
    outcome->text = copy ? (mine_text){copy, open->text.count} : TEXT("");
    return outcome->text;
}

static next_move join(unwrapper *self, wrapped_line *line, bool is_last, line_outcome *outcome)
{
    pending_lines *pending = self->state.pending;
    const uint64_t key = parts_key(line->source, line->depth, line->last);
    pending_line *open = parts_find(pending, key);
    if (!open && is_last)
        return GO_ON;
    const bool is_first = !open;
    if (is_first && !(open = parts_open(pending, key, outcome->number)))
        return refuse(self, "over 32 split lines are waiting for their last parts", TEXT(""),
                      outcome);
    next_move move = is_first ? HAS_NONE : settle(outcome, LINE_DIRECTIVE);
    line->found = open->found |= line->found;
    mine_error ignored;
    if (!open->is_too_long && !bytes_append(&open->text, line->text, &ignored))
        self->state.parser->scratch->failed = true;
    if (open->text.count > MINE_LINE_LIMIT + strlen("\r\n")) {
        keep_joined(self, open, outcome);
        open->is_too_long = true;
        open->text.count = 0;
        move =
            refuse(self, "the line is longer than 1M once its parts are joined", TEXT(""), outcome);
    } else if (is_last && !open->is_too_long) {
        line->text = keep_joined(self, open, outcome);
        move = GO_ON;
    }
    if (is_last) {
        parts_close(pending, open);
        self->joined++;
    }
    return move;
}

static next_move open_list(unwrapper *self, const wrapped_line *line, bool is_array)
{
    self->lists[self->list_count++] = (record_list){.rest = *line, .is_array = is_array};
    return HAS_NONE;
}

static next_move open_envelope(unwrapper *self, wrapped_line *line, bool is_last,
                               line_outcome *outcome)
{
    const next_move move =
        is_last && !self->state.pending->count ? GO_ON : join(self, line, is_last, outcome);
    if (move != GO_ON)
        return move;
    mine_text *text = &line->text;
    while (text_ends_with(*text, '\n') || text_ends_with(*text, '\r'))
        text->length--;
    line->has_controls = find_control(*text) < text->length;
    return line->has_controls && text_holds(*text, '\n') ? open_list(self, line, false) : GO_ON;
}

static next_move unwrap(unwrapper *self, wrapped_line *line, line_outcome *outcome)
{
    peeling *state = &self->state;
    wrapped_line outer[WRAPPER_LIMIT]; /* The line before each prefix since the last envelope. */
    for (size_t prefixes = 0;;) {
        if (line->has_controls)
            strip_colour(state, line);
        if (line->depth == WRAPPER_LIMIT)
            return refuse(self, "wrappers and arrays are nested over 16 deep", TEXT(""), outcome);
        if (line->text.length == 0 ||
            (is_space(line->text.data[0]) && !text_trim(line->text).length))
            return settle(outcome, LINE_DIRECTIVE);
        if (line->text.data[0] != '{') /* No prefix starts so, and the copy is slow. */
            outer[prefixes] = *line;
        peel_result result = state->pending->count ? peel_indented(state, line) : PEELED_NOTHING;
        if (result == PEELED_NOTHING && read_as_settled(self, line, outcome))
            return HAS_OUTCOME;
        if (result == PEELED_NOTHING)
            result = peel_one(state, line);

        next_move move = GO_ON;
        if (result == PEELED_NOTHING)
            move = settle(outcome, inside_read(state, line, outer, prefixes, &outcome->request));
        else if (result == PEELED_ENVELOPE || result == PEELED_PART)
            move = open_envelope(self, line, result == PEELED_ENVELOPE, outcome);
        else if (result == PEELED_RECORDS)
            move = open_list(self, line, true);
        else if (result != PEELED_PREFIX)
            move = settle(outcome, result == PEELED_DIRECTIVE ? LINE_DIRECTIVE : LINE_NON_REQUEST);
        if (move != GO_ON)
            return move;
        prefixes = result == PEELED_PREFIX ? prefixes + 1 : 0;
    }
}

bool unwrap_line(unwrapper *self, const wrapped_line *whole, int64_t number, line_outcome *outcome)
{
    wrapped_line line = *whole;
    outcome->text = line.text;
    outcome->number = self->number = number;
    if (unwrap(self, &line, outcome) == HAS_NONE) {
        self->number = outcome->number;
        return false;
    }
    outcome->found = line.found;
    if (outcome->kind != LINE_REQUEST)
        memset(self->state.envelope_keys, 0, sizeof self->state.envelope_keys);
    else if (self->state.parser->layout.format == &json_format)
        self->json_depths |= 1U << line.depth;
    return true;
}

static bool reject_abandoned(unwrapper *self, line_outcome *outcome)
{
    pending_lines *pending = self->state.pending;
    pending_line *first = NULL;
    for (pending_line *open = pending->lines; open < pending->lines + pending->count; open++)
        if (open->is_abandoned && (!first || open->first_line < first->first_line))
            first = open;
    if (!first)
        return false;
    refuse(self, "the line's last part is missing", keep_joined(self, first, outcome), outcome);
    if (first->is_too_long)
        outcome->kind = LINE_DIRECTIVE;
    parts_close(pending, first);
    return true;
}

bool unwrap_more(unwrapper *self, line_outcome *outcome)
{
    while (self->list_count) {
        record_list *list = &self->lists[self->list_count - 1];
        wrapped_line record = list->rest;
        array_step step = record.text.length ? ARRAY_RECORD : ARRAY_NEEDS_MORE;
        if (list->is_array) {
            step = array_next(&list->walk, &list->rest.text, true, &record.text);
        } else {
            record.text = text_take(&list->rest.text, '\n');
            record.text.length -= text_ends_with(record.text, '\r');
        }
        if (step == ARRAY_RECORD && unwrap_line(self, &record, self->number, outcome))
            return true;
        self->list_count -= step != ARRAY_RECORD;
        if (step == ARRAY_CUT_OFF) {
            *outcome = (line_outcome){.text = TEXT(""), .number = self->number};
            refuse(self, ARRAY_UNCLOSED, TEXT(""), outcome);
            return true;
        }
    }
    return reject_abandoned(self, outcome);
}

void unwrap_end(unwrapper *self)
{
    for (size_t i = 0; i < self->state.pending->count; i++)
        self->state.pending->lines[i].is_abandoned = true;
}
