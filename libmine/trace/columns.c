#include "trace/columns.h"

#include "log/format/cells.h"

#define BEST_RANK 100

/* Best first. A name that only ends like the first of them ranks last. */
static const char *const usual_names[ROLE_COUNT] = {
    [ROLE_TIME] = "time timestamp ts relativeunix unixtime epoch clocktime realtime datetime date "
                  "seconds t",
    [ROLE_ID] = "objectid objid cachekey hashedhostpathquery hashedpathquery hashedhostandpath key "
                "object obj lbn "
                "lba itemid contentid blockid fileid id item block hash urlhash name file",
    [ROLE_SIZE] = "objectsize objsize size bytes valuesize responsesize length len",
    [ROLE_KEY_SIZE] = "keysize",
};

static const struct {
    const char *suffix;
    uint64_t ticks;
} units[] = {{"milliseconds", 1000},
             {"millis", 1000},
             {"msec", 1000},
             {"ms", 1000},
             {"microseconds", 1000000},
             {"micros", 1000000},
             {"usec", 1000000},
             {"us", 1000000},
             {"nanoseconds", 1000000000},
             {"ns", 1000000000},
             {"seconds", 1},
             {"sec", 1},
             {"s", 1},
             {"bytes", 0},
             {"utc", 0}};

column_choice columns_choose(const char *option)
{
    mine_text rest = mine_text_of(option);
    column_choice choice = {.is_for_log = rest.length && !names_is_list(rest)};
    while (rest.length && !choice.is_for_log) {
        mine_text name = text_take(&rest, ',');
        mine_text label = text_trim(text_take(&name, '='));
        column_role role = text_is(label, "id") ? ROLE_ID : ROLE_SIZE;
        choice.is_for_trace |= role == ROLE_ID || text_is(label, "size");
        if (take_prefix(&label, "time-")) {
            for (size_t i = 0; i < COUNT_OF(units); i++)
                choice.ticks = text_is(label, units[i].suffix) ? units[i].ticks : choice.ticks;
            choice.is_for_trace |= choice.ticks > 0;
            choice.is_for_log |= choice.ticks == 0;
            role = ROLE_TIME;
        } else if (text_is(label, "time")) {
            role = ROLE_TIME;
        } else {
            choice.is_for_log |=
                role != ROLE_ID && !text_is(label, "size") && !text_is(label, "bytes");
        }
        choice.of[role] = text_trim(name);
    }
    return choice;
}

static uint32_t rank_in(const char *list, mine_text name)
{
    uint32_t rank = BEST_RANK;
    for (mine_text rest = mine_text_of(list); rest.length; rank--)
        if (text_equal(take_word(&rest), name))
            return rank;
    return 0;
}

/* How well a normalised name fits a role, perhaps with a unit after it; 0 if it does not. */
static uint32_t rank_of(column_role role, mine_text name, uint64_t *ticks)
{
    static const char *const endings[ROLE_COUNT] = {"time", "id", "size", "keysize"};
    *ticks = 0;
    uint32_t rank = rank_in(usual_names[role], name);
    for (size_t i = 0; i < COUNT_OF(units) && rank == 0 && role != ROLE_ID; i++) {
        if (!text_ends_nocase(name, units[i].suffix))
            continue;
        rank = rank_in(usual_names[role], text_head(name, name.length - strlen(units[i].suffix)));
        *ticks = rank ? units[i].ticks : 0;
    }
    if (rank || (role == ROLE_SIZE && text_is(name, "keysize")))
        return rank;
    return role == ROLE_TIME ? text_holds_nocase(name, "time")
                             : text_ends_nocase(name, endings[role]);
}

static uint32_t rank_chosen(mine_text chosen, mine_text name, uint16_t place)
{
    char buffer[NAME_LIMIT];
    uint64_t number;
    const bool fits = read_number(chosen, &number)
                          ? number == place
                          : name.length && text_equal(names_normalise(chosen, buffer), name);
    return fits ? BEST_RANK + 1 : 0;
}

typedef struct {
    trace_columns columns;
    uint32_t rank[ROLE_COUNT];
    uint32_t named; /* Columns that have a usual name for a role. */
    bool has_url, has_log_fields, id_is_vague, size_is_of_value;
} header_reading;

static void add_name(const line_parser *parser, const column_choice *choice, mine_text written,
                     header_reading *header)
{
    char buffer[NAME_LIMIT];
    const mine_text name = names_normalise(written, buffer);
    const uint16_t place = ++header->columns.count;
    const log_field field = names_find(&parser->rules->names, written).field;
    header->has_url |= field == FIELD_URL || field == FIELD_PATH || field == FIELD_REQUEST;
    header->has_log_fields |= field == FIELD_CLIENT || field == FIELD_STATUS ||
                              field == FIELD_METHOD || field == FIELD_AGENT;
    for (column_role role = 0; role < ROLE_COUNT; role++) {
        uint64_t ticks;
        uint32_t rank = rank_of(role, name, &ticks);
        header->named += rank > 0;
        if (choice->of[role].length)
            rank = rank_chosen(choice->of[role], name, place);
        if (rank <= header->rank[role])
            continue;
        header->rank[role] = rank;
        header->columns.place[role] = place;
        if (role == ROLE_TIME)
            header->columns.ticks = choice->ticks ? choice->ticks : ticks;
        else if (role == ROLE_ID)
            header->id_is_vague = rank <= rank_in(usual_names[role], TEXT("id"));
        else if (role == ROLE_SIZE)
            header->size_is_of_value = text_is(name, "valuesize");
    }
}

static bool is_chosen_by_name(const column_choice *choice)
{
    return count_digits(choice->of[ROLE_ID]) < choice->of[ROLE_ID].length;
}

/* Between blanks, a name may have a second word, as in "object id" and "time (ms)". */
static mine_text take_name(line_parser *parser, row_cursor *row, char separator)
{
    mine_text name = cells_take(parser, row);
    while (separator == ' ' && !row->finished) {
        char first[NAME_LIMIT], second[NAME_LIMIT];
        row_cursor ahead = *row;
        const mine_text next = cells_take(parser, &ahead);
        if (!(text_starts(next, "(") && text_ends_with(next, ')')) &&
            !(rank_in("object obj", names_normalise(name, first)) &&
              text_is(names_normalise(next, second), "id")))
            break;
        name = scratch_join(parser->scratch, name, ' ', next);
        *row = ahead;
    }
    return name;
}

header_kind columns_read_header(line_parser *parser, const column_choice *choice, mine_text line,
                                trace_columns *columns)
{
    if ((take_char(&line, '#') || take_prefix(&line, "% ") || take_prefix(&line, "// ")) &&
        text_holds(line, ':'))
        text_take(&line, ':'); /* As in "# columns: time id size". */
    for (const char *separator = TRACE_SEPARATORS; *separator; separator++) {
        header_reading header = {.columns = {.separator = *separator, .has_header = true}};
        row_cursor row = cells_of(text_trim(line), *separator);
        if (text_starts(line, "\t") && *separator == '\t')
            header.columns.count++; /* A data frame's index. */
        bool has_numbers = false;
        while (!row.finished && header.columns.count < COLUMN_LIMIT) {
            const mine_text name = take_name(parser, &row, *separator);
            has_numbers |= name.length && count_digits(name) == name.length;
            add_name(parser, choice, name, &header);
        }
        const uint16_t *place = header.columns.place;
        if (has_numbers || header.columns.count < 2 ||
            (header.named < 2 && !is_chosen_by_name(choice)))
            continue;
        if (header.has_url && !choice->is_for_trace)
            return HEADER_OF_LOG;
        if (!place[ROLE_ID] || !(place[ROLE_TIME] || place[ROLE_SIZE]) ||
            place[ROLE_ID] == place[ROLE_TIME] || place[ROLE_ID] == place[ROLE_SIZE])
            continue;
        *columns = header.columns;
        if (!header.size_is_of_value)
            columns->place[ROLE_KEY_SIZE] = 0;
        return header.has_log_fields && header.id_is_vague && !choice->is_for_trace
                   ? HEADER_OF_EITHER
                   : HEADER_OF_TRACE;
    }
    return HEADER_NONE;
}
