#include "cache/policy/forecast/coverage.h"

#include "base/array.h"

/* An object of this many times the mean request leaves only half as much to prefetches. */
#define HALVING_SIZE 2.0

static double mean_request_size(const mine_mined *model)
{
    double bytes = 1, requests = 1;
    for (uint32_t object = 0; object < model->object_count; object++) {
        bytes += model->request_count[object] * (double)model->size[object];
        requests += model->request_count[object];
    }
    return bytes / requests;
}

float *coverage_new(const mine_mined *model, double threshold, mine_error *error)
{
    const uint32_t count = model->object_count;
    float *covered = NEW(float, count, error);
    if (!covered)
        return NULL;
    const mine_lists *lists = &model->embedded;
    for (uint32_t page = 0; page < lists->count; page++)
        for (uint32_t i = lists->start[page]; i < lists->start[page + 1]; i++)
            if (lists->weight[i] >= threshold * model->views[page])
                covered[lists->item[i]] += lists->weight[i];
    const double halving_size = mean_request_size(model) * HALVING_SIZE;
    for (uint32_t object = 0; object < count; object++) {
        const double share = MIN(covered[object] / (model->request_count[object] + 1), 1);
        covered[object] =
            (float)(share * halving_size / (halving_size + (double)model->size[object]));
    }
    return covered;
}
