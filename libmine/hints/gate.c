#include "hints/gate.h"

#include "base/text.h"
#include "hints/audience.h"
#include "hints/nginx_map.h"
#include "hints/versions.h"
#include "log/filter.h"
#include "log/url.h"

/* What `verdicts` hold. */
enum {
    UNJUDGED,
    ADMITTED,
    REFUSED
};

static object_history history_of(const hint_gate *gate, uint32_t object)
{
    const mine_browsing *browsing = gate->hints->browsing;
    return object < browsing->count ? browsing->history[object] : NO_HISTORY;
}

/* The latest word on an object is in the later log, if that has it. A fetch with a stray date
 * does not bring back what is gone. */
static bool follow_later_log(const hint_gate *gate, const mine_log *log)
{
    const mine_model *model = gate->hints->model;
    bool *settled = NEW(bool, mine_strings_count(log->objects), gate->error);
    if (!settled)
        return false;
    const uint64_t strays = mine_log_span(log).end;
    for (uint32_t i = log->count; i-- > 0 && log->time[i] >= model->facts.last_time;) {
        const bool missing = request_is_missing(log, i);
        if (settled[log->object[i]] || !(missing || (log->flags[i] & MINE_IS_SERVED && i < strays)))
            continue;
        settled[log->object[i]] = true;
        const uint32_t object =
            mine_strings_find(model->objects, mine_strings_get(log->objects, log->object[i]));
        if (object != MINE_NONE)
            gate->missing[object] = missing;
    }
    free(settled);
    return true;
}

bool gate_init(hint_gate *gate)
{
    const uint32_t count = mine_strings_count(gate->hints->model->objects);
    gate->verdicts = NEW(uint8_t, (size_t)count * MINE_HINT_KINDS, gate->error);
    gate->missing = NEW(bool, count, gate->error);
    if (!gate->verdicts || !gate->missing)
        return false;
    for (uint32_t object = 0; object < count; object++) {
        const object_history history = history_of(gate, object);
        gate->missing[object] =
            history.last_missing != NEVER && history.last_missing >= history.last_fetch;
        /* A referrer that is a bare origin stands for any page. */
        gate->has_referrers |=
            history.was_referrer &&
            mine_url_split(hint_address(gate->hints, object).target).path.length > 1;
    }
    return versions_find(gate->hints, gate->error) &&
           (!gate->options->later || follow_later_log(gate, gate->options->later));
}

void gate_clear(hint_gate *gate)
{
    free(gate->verdicts);
    free(gate->missing);
}

bool gate_has_host(const hint_gate *gate, site_address address)
{
    mine_reader_options choice = mine_reader_defaults();
    choice.hosts = gate->options->hosts;
    const mine_request request = {.host = address.authority.length ? address.authority : TEXT("-")};
    return filter_keeps(&choice, &request);
}

bool gate_admits_page(const hint_gate *gate, uint32_t page)
{
    const site_address address = hint_address(gate->hints, page);
    return audience_suffices(gate->hints->model, page, gate->options->min_clients) &&
           gate_has_host(gate, address) && address_is_local(address) &&
           !mine_url_is_private(address.target) && nginx_key_fits(address.host, address.target);
}

/* A prefetch is a navigation, with the visitor's cookies. A page that people go to soon turns up as
 * a referrer; a call from a script never does. */
static bool is_navigation(const hint_gate *gate, uint32_t object, mine_text target)
{
    const mine_type type = mine_url_type(target);
    const url_role role = url_role_of(target);
    if (type != MINE_TYPE_DOCUMENT && type != MINE_TYPE_UNKNOWN)
        return false;
    if (role != ROLE_UNCLEAR)
        return role == ROLE_HTML;
    return gate->has_referrers ? history_of(gate, object).was_referrer : url_may_be_a_page(target);
}

/* A call may change something even without cookies. A file of data does not. */
static bool is_call(mine_text target)
{
    const mine_type type = mine_url_type(target);
    return (type == MINE_TYPE_DOCUMENT || type == MINE_TYPE_UNKNOWN) &&
           url_role_of(target) == ROLE_CALL &&
           !text_ends_nocase(mine_url_split(target).path, "json");
}

/* REFUSALS if there is none. */
static hint_refusal find_refusal(const hint_gate *gate, mine_hint_kind kind, uint32_t object)
{
    const site_address address = hint_address(gate->hints, object);
    if (!address_is_local(address))
        return REFUSED_FOREIGN;
    if (mine_url_is_private(address.target))
        return REFUSED_PRIVATE;
    if (mine_url_is_dynamic(address.target))
        return REFUSED_DYNAMIC;
    if (address_is_action(address) || (kind == MINE_HINT_WARM && is_call(address.target)))
        return REFUSED_ACTION;
    if (kind == MINE_HINT_PREFETCH && !is_navigation(gate, object, address.target))
        return REFUSED_NO_PAGE;
    if (gate->missing[object] || gate->hints->current[object] != object)
        return REFUSED_MISSING;
    if (!audience_suffices(gate->hints->model, object, gate->options->min_clients))
        return REFUSED_FEW_CLIENTS;
    return REFUSALS;
}

static bool is_wanted(const hint_gate *gate, uint32_t object)
{
    const mine_text target = hint_address(gate->hints, object).target;
    for (size_t i = 0; i < gate->options->exclude_count; i++)
        if (text_holds_nocase(target, gate->options->exclude[i]))
            return false;
    return gate->hints->model->size[object] <= gate->options->object_bytes;
}

bool gate_admits(const hint_gate *gate, mine_hint_kind kind, uint32_t object, mine_text host)
{
    uint8_t *verdict = &gate->verdicts[(size_t)object * MINE_HINT_KINDS + kind];
    if (*verdict == UNJUDGED) {
        const hint_refusal refusal = find_refusal(gate, kind, object);
        if (refusal != REFUSALS)
            gate->hints->refused[kind][refusal]++;
        *verdict = refusal == REFUSALS && is_wanted(gate, object) ? ADMITTED : REFUSED;
    }
    if (*verdict == REFUSED)
        return false;
    const bool same_site = text_equal_nocase(hint_address(gate->hints, object).host, host);
    gate->hints->refused[kind][REFUSED_FOREIGN] += !same_site;
    return same_site;
}
