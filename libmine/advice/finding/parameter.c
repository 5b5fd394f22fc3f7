/* Parameters that split one reply over many keys. */
#include "advice/lines.h"
#include "advice/queries.h"
#include "base/text.h"

#define FEWEST_AGREED 3

static mine_text name_at(const query_table *queries, uint32_t rank)
{
    return mine_strings_get(queries->names, queries->weighed[rank].id);
}

/* Where the name may be dropped. A tracker that is refuted nowhere may be dropped everywhere. */
static group_set groups_of(const advice_study *study, uint32_t rank)
{
    const weighed_name *name = &study->queries->weighed[rank];
    group_set groups = {0};
    for (uint32_t group = 0; group < study->survey.group_count; group++)
        groups.has[group] = study->queries->droppable[group] >> rank & 1 ||
                            (name->purpose == NAME_TRACKS && !name->is_refuted);
    return groups;
}

static void add_parameter(advice_study *study, mine_text name)
{
    if (text_is(name, UNNAMED)) {
        lines_add(study, "[0-9.]+(?![^&])");
        return;
    }
    lines_literal(study, name);
    lines_add(study, "(?:=[^&]*)?(?![^&])");
}

/* `target` is $args, or a variable for the key where the origin must still see the parameter. */
static void drop_in_nginx(advice_study *study, uint32_t rank, const char *target)
{
    const group_set groups = groups_of(study, rank);
    const bool everywhere = groups_are_all(study, &groups);
    if (!everywhere) {
        lines_add(study, "set $mine_query \"\";\nif ($request_uri ~ \"^");
        lines_groups(study, &groups);
        lines_add(study, "\") { set $mine_query %s; }\n", target);
    }
    lines_add(study, "if (%s ~ \"^(?:", everywhere ? target : "$mine_query");
    add_parameter(study, name_at(study->queries, rank));
    lines_add(study, "&?(.*)|(.*)&");
    add_parameter(study, name_at(study->queries, rank));
    lines_add(study, "(.*))$\") { set %s $1$2$3; }\n", target);
}

static void drop_in_varnish(advice_study *study, uint32_t rank, const char *target)
{
    const group_set groups = groups_of(study, rank);
    lines_add(study, "    if (req.url ~ \"^");
    lines_groups(study, &groups);
    lines_add(study, "\") {\n        set %s = regsuball(%s, \"(?<=[?&])", target, target);
    add_parameter(study, name_at(study->queries, rank));
    lines_add(study, "&?\", \"\");\n        set %s = regsub(%s, \"[?&]$\", \"\");\n    }\n", target,
              target);
}

static void write_lines(advice_study *study, name_set names, bool guards)
{
    if (guards)
        lines_switch_off(study, "First make the cache itself check who may have these URLs.");
    if (lines_for(study, MINE_NGINX)) {
        lines_add(study, RAW_PATH_MAP IN_SERVER "%s", guards ? "set $mine_args $args;\n" : "");
        for (; names; names &= names - 1)
            drop_in_nginx(study, (uint32_t)__builtin_ctz(names), guards ? "$mine_args" : "$args");
        lines_add(study, guards ? IN_LOCATION "proxy_cache_key $scheme$host$mine_path?$mine_args;\n"
                                : KEY_FOLLOWS_ARGS);
    } else if (lines_for(study, MINE_VARNISH)) {
        lines_add(study, guards ? "sub vcl_hash {\n    set req.http.Mine-Key = req.url;\n"
                                : "sub vcl_recv {\n");
        for (; names; names &= names - 1)
            drop_in_varnish(study, (uint32_t)__builtin_ctz(names),
                            guards ? "req.http.Mine-Key" : "req.url");
        lines_add(study, guards
                             ? "    hash_data(req.http.Mine-Key);\n    hash_data(req.http.host);\n"
                               "    return (lookup);\n}\n"
                             : "}\n");
    }
}

static bool report(advice_study *study, name_set names, hit_ratios gain)
{
    const query_table *queries = study->queries;
    if (!gain_matters(gain))
        return true;
    finding_draft draft = {.kind = MINE_FINDING_PARAMETER, .gain = gain};
    group_set groups = {0};
    bool guards = false;
    bool only_tracks = true;
    for (name_set left = names; left; left &= left - 1) {
        const uint32_t rank = (uint32_t)__builtin_ctz(left);
        const group_set own = groups_of(study, rank);
        prose_add(&draft.subject, "%s%s", left == names ? "" : ",", name_at(queries, rank).data);
        guards |= queries->weighed[rank].purpose == NAME_GUARDS;
        only_tracks &= queries->weighed[rank].purpose == NAME_TRACKS;
        for (size_t group = 0; group < GROUP_LIMIT; group++)
            groups.has[group] |= own.has[group];
    }
    const weighed_name *first = &queries->weighed[__builtin_ctz(names)];
    const char *them = names & (names - 1) ? "them" : "it";
    prose_add(&draft.title, "Drop %s from the cache key", draft.subject.text);
    prose_add(&draft.advice,
              "URLs that differ only in %.200s get replies of the same size (%s of %s compared), "
              "yet each is fetched anew. Drop %s from the cache key, for %s. ",
              draft.subject.text, mine_format_count(first->agreed).text,
              mine_format_count(first->compared).text, them, groups_in_words(study, &groups).text);
    if (guards)
        prose_add(&draft.advice,
                  "But a signature, token or session guards access: first make the cache check "
                  "it, or anyone gets the stored reply. Equal sizes are not proof either, so "
                  "check that two users get the same content.");
    else if (only_tracks)
        prose_add(&draft.advice,
                  "Equal sizes are not proof: first check that the origin does not read %s. "
                  "Scripts in the browser still can.",
                  them);
    else
        prose_add(&draft.advice,
                  "Equal sizes are not proof: first check that two such URLs give the same "
                  "content, and that no release or live update relies on %s to get a fresh copy.",
                  them);
    write_lines(study, names, guards);
    return finding_add(study, &draft);
}

static double worth(hit_ratios gain)
{
    return gain.hits + gain.bytes;
}

/* Reports the names one by one if their gains add up, and otherwise together. */
static bool weigh_family(advice_study *study, name_set names)
{
    hit_ratios joint;
    if (!merge_gain(study, query_hash_dropped, &names, &joint))
        return false;
    if (!gain_matters(joint) || !(names & (names - 1)))
        return report(study, names, joint);

    hit_ratios alone[NAME_LIMIT];
    double sum = 0;
    for (name_set left = names; left; left &= left - 1) {
        const name_set one = left & -left;
        if (!merge_gain(study, query_hash_dropped, &one, &alone[__builtin_ctz(one)]))
            return false;
        sum += gain_matters(alone[__builtin_ctz(one)]) ? worth(alone[__builtin_ctz(one)]) : 0;
    }
    if (sum >= 0.9 * worth(joint)) {
        for (name_set left = names; left; left &= left - 1)
            if (!report(study, left & -left, alone[__builtin_ctz(left)]))
                return false;
        return true;
    }
    /* A tracker goes with its kin. Any other name must earn the risk of dropping it. */
    for (uint32_t rank = NAME_LIMIT; rank-- > 0;) {
        const name_set others = names & ~(1U << rank);
        hit_ratios without;
        if (others == names || !others || study->queries->weighed[rank].purpose == NAME_TRACKS)
            continue;
        if (!merge_gain(study, query_hash_dropped, &others, &without))
            return false;
        if (worth(without) >= 0.98 * worth(joint)) {
            names = others;
            joint = without;
        }
    }
    return report(study, names, joint);
}

/* Fills `families`, by rank, with the names that often come in one URL with it, or with those. */
static void find_families(const advice_study *study, name_set usable, name_set *families)
{
    const query_table *queries = study->queries;
    uint32_t together[NAME_LIMIT][NAME_LIMIT] = {0};
    for (uint32_t object = 0; object < study->survey.object_count; object++) {
        const name_set names =
            query_names(queries, object) & usable & queries->droppable[study->survey.group[object]];
        for (name_set a = names; a; a &= a - 1)
            for (name_set b = names; b; b &= b - 1)
                together[__builtin_ctz(a)][__builtin_ctz(b)]++;
    }
    for (uint32_t a = 0; a < NAME_LIMIT; a++)
        families[a] = usable & 1U << a;
    for (uint32_t a = 0; a < NAME_LIMIT; a++)
        for (uint32_t b = 0; b < NAME_LIMIT; b++) {
            if (together[a][b] <= together[a][a] / 5)
                continue;
            const name_set joined = families[a] | families[b];
            for (name_set left = joined; left; left &= left - 1)
                families[__builtin_ctz(left)] = joined;
        }
}

bool find_parameter(advice_study *study)
{
    const query_table *queries = study->queries;
    name_set usable = 0;
    name_set families[NAME_LIMIT];
    for (uint32_t rank = 0; rank < queries->weighed_count; rank++)
        usable |= (name_set)(queries->weighed[rank].agreed >= FEWEST_AGREED) << rank;
    if (usable)
        find_families(study, usable, families);
    while (usable) {
        const name_set family = families[__builtin_ctz(usable)];
        traffic carried = {0};
        for (name_set left = family; left; left &= left - 1) {
            carried.requests += queries->weighed[__builtin_ctz(left)].carried.requests;
            carried.bytes += queries->weighed[__builtin_ctz(left)].carried.bytes;
        }
        if (traffic_matters(study, carried) && !weigh_family(study, family))
            return false;
        usable &= ~family;
    }
    return true;
}
