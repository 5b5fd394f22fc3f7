/* How often each page was viewed. */
#include "base/array.h"
#include "session/visits.h"

double *visits_count_views(const mine_visits *visits, mine_error *error)
{
    const uint32_t objects = mine_strings_count(visits->objects);
    double *views = NEW(double, objects, error);
    for (uint32_t view = 0; views && view < visits->view_count; view++)
        views[visits->view_page[view]]++;
    if (views && mine_cluster_sum(visits->cluster, views, objects, error))
        return views;
    free(views);
    return NULL;
}
