#include "query/rules.h"

bool rule_set_add(rule_set *rules, query_box premise, query_box conclusion, mine_error *error)
{
    condition *storage = NEW(condition, (size_t)premise.count + conclusion.count, error);
    if (!storage)
        return false;
    for (uint32_t i = 0; i < premise.count; i++)
        storage[i] = premise.items[i];
    for (uint32_t i = 0; i < conclusion.count; i++)
        storage[premise.count + i] = conclusion.items[i];
    const query_rule rule = {
        {storage, premise.count}, {storage + premise.count, conclusion.count}, storage};
    if (!ARRAY_PUSH(&rules->list, rule, error)) {
        free(storage);
        return false;
    }
    return box_index_add(&rules->premises,
                         (indexed_box){rule.premise, (uint32_t)rules->list.count - 1}, error);
}

void rule_set_clear(rule_set *rules)
{
    for (size_t i = 0; i < rules->list.count; i++)
        free(rules->list.items[i].storage);
    free(rules->list.items);
    box_index_clear(&rules->premises);
    *rules = (rule_set){0};
}

bool rule_set_close(const rule_set *rules, query_box box, rule_closure *closure, mine_error *error)
{
    if (!box_assign(&closure->box, box, error) ||
        !ARRAY_RESERVE(&closure->applicable, rules->list.count, error))
        return false;
    /* A rule narrows the box at most once, so this ends. */
    for (bool narrowed = true; narrowed && !box_is_empty(box_of(&closure->box));) {
        indexed_box *found = closure->applicable.items;
        const size_t count = box_index_find(&rules->premises, BOX_CONTAINING, box_of(&closure->box),
                                            found, rules->list.count);
        narrowed = false;
        for (size_t i = 0; i < count; i++) {
            const query_box conclusion = rules->list.items[found[i].id].conclusion;
            if (box_contains(conclusion, box_of(&closure->box)))
                continue;
            narrowed = true;
            if (!box_intersect(&closure->box, conclusion, error))
                return false;
        }
    }
    return true;
}

void rule_closure_clear(rule_closure *closure)
{
    free(closure->box.items);
    free(closure->applicable.items);
    *closure = (rule_closure){0};
}
