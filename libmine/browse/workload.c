#include "browse/workload.h"

mine_workload *workload_new(uint32_t object_count, mine_error *error)
{
    mine_workload *workload = NEW(mine_workload, 1, error);
    if (!workload)
        return NULL;
    workload->object_count = workload->first_summary = object_count;
    workload->own_think = MINE_OWN_THINK;
    workload->size = NEW(uint64_t, object_count, error);
    workload->is_part = NEW(bool, object_count, error);
    if (workload->size && workload->is_part)
        return workload;
    mine_workload_free(workload);
    return NULL;
}

void mine_workload_free(mine_workload *workload)
{
    if (!workload)
        return;
    free(workload->size);
    free(workload->is_part);
    mine_lists_clear(&workload->embedded);
    free(workload->links.items);
    free(workload->menus.items);
    free(workload->clients.items);
    free(workload->views.items);
    free(workload->view_objects.items);
    free(workload->view_menus.items);
    free(workload);
}

bool workload_add_menu(mine_workload *workload, mine_error *error)
{
    return ARRAY_PUSH(&workload->menus, (uint32_t)workload->links.count, error);
}

bool workload_add_client(mine_workload *workload, mine_time start, mine_error *error)
{
    const workload_client client = {start, (uint32_t)workload->views.count};
    return ARRAY_PUSH(&workload->clients, client, error);
}

bool workload_add_view(mine_workload *workload, view_kind kind, mine_error *error)
{
    const workload_view view = {.first_object = (uint32_t)workload->view_objects.count,
                                .first_menu = (uint32_t)workload->view_menus.count,
                                .kind = (uint8_t)kind};
    return ARRAY_PUSH(&workload->views, view, error);
}

index_range workload_menu_links(const mine_workload *workload, uint32_t menu)
{
    const uint32_t *first = &workload->menus.items[menu];
    const bool last = menu + 1 == workload->menus.count;
    return (index_range){first[0], last ? (uint32_t)workload->links.count : first[1]};
}

index_range workload_client_views(const mine_workload *workload, uint32_t client)
{
    const workload_client *at = &workload->clients.items[client];
    const bool last = client + 1 == workload->clients.count;
    return (index_range){at->first_view, last ? (uint32_t)workload->views.count : at[1].first_view};
}

index_range workload_view_objects(const mine_workload *workload, uint32_t view)
{
    const workload_view *at = &workload->views.items[view];
    const bool last = view + 1 == workload->views.count;
    return (index_range){at->first_object,
                         last ? (uint32_t)workload->view_objects.count : at[1].first_object};
}

index_range workload_view_menus(const mine_workload *workload, uint32_t view)
{
    const workload_view *at = &workload->views.items[view];
    const bool last = view + 1 == workload->views.count;
    return (index_range){at->first_menu,
                         last ? (uint32_t)workload->view_menus.count : at[1].first_menu};
}
