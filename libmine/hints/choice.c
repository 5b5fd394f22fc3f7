/* What the choices of each kind have in common. */
#include "hints/choice.h"

#include "base/text.h"
#include "hints/nginx_map.h"

/* A hint rests on at least two cases. Faded counts are rounded. */
#define FEWEST_CASES 1.5
/* More than the frame around a URL in Speculation Rules. */
#define JSON_FRAME 80

hint_room room_for(const mine_hint_options *options, mine_hint_kind kind)
{
    const bool preload = kind == MINE_HINT_PRELOAD;
    const bool bounded = preload && options->header_bytes;
    return (hint_room){preload ? options->preload : options->prefetch,
                       bounded ? (size_t)options->header_bytes : SIZE_MAX, NGINX_VALUE_LIMIT};
}

bool room_take(hint_room *room, const hint_gate *gate, mine_hint_kind kind, uint32_t object,
               mine_text host)
{
    const uint64_t size = gate->hints->model->size[object];
    if (room->limits.count == 0 || !gate_admits(gate, kind, object, host) ||
        size > room->limits.bytes)
        return false;
    const mine_text target = hint_address(gate->hints, object).target;
    const size_t frame = kind == MINE_HINT_PRELOAD
                             ? strlen("<>; , ") + strlen(preload_parameters(target))
                             : JSON_FRAME;
    const size_t sent = frame + address_target_length(target);
    const size_t spelled = sent + nginx_value_overhead(target);
    if (sent > room->header || spelled > room->value) {
        gate->hints->refused[kind][REFUSED_TOO_LONG]++;
        return false;
    }
    room->header -= sent;
    room->value -= spelled;
    room->limits.bytes -= size;
    room->limits.count--;
    return true;
}

double choice_threshold(const mine_hint_limits *limits, double views)
{
    return MAX(limits->probability, FEWEST_CASES / MAX(views, 1));
}
