#include "hints/writer.h"

#include "base/text.h"

mine_text writer_host_at(const hint_writer *to, size_t line)
{
    const mine_hints *hints = to->hints;
    if (line < to->objects.count)
        return hint_address(hints, to->objects.items[line]).host;
    const uint32_t place = to->groups.items[line - to->objects.count];
    return mine_strings_get(hints->hosts, place / mine_strings_count(hints->groups));
}

/* A group takes in pages that it has never seen, so it must not reach the model's other hosts. */
bool writer_has_several_hosts(const hint_writer *to)
{
    for (size_t line = 1; line < to->objects.count + to->groups.count; line++)
        if (!text_equal_nocase(writer_host_at(to, line), writer_host_at(to, 0)))
            return true;
    for (uint32_t object = 0; to->groups.count && object < to->hints->links.count; object++)
        if (!text_equal_nocase(hint_address(to->hints, object).host, writer_host_at(to, 0)))
            return true;
    return false;
}

/* An encoded target needs no escaping in JSON, nor inside a <script>. */
void write_speculation_rule(const mine_hints *hints, hint_list pages, const char *eagerness,
                            const char *indent, mine_output *output)
{
    if (pages.count == 0)
        return;
    mine_writef(output, "{\"source\":\"list\",\"eagerness\":\"%s\",\"urls\":[", eagerness);
    for (uint32_t i = 0; i < pages.count; i++) {
        mine_writef(output, "%s%s\"", i ? "," : "", indent);
        address_write_target(output, hint_address(hints, pages.objects[i]).target);
        mine_write_char(output, '"');
    }
    mine_writef(output, "%.1s]}", indent);
}

void write_page_rules(const mine_hints *hints, uint32_t page, const char *indent,
                      mine_output *output)
{
    const mine_lists *lists = &hints->of_page[MINE_HINT_PREFETCH];
    const hint_list next = hint_list_of(lists, page);
    uint32_t sure = 0;
    while (sure < next.count && lists->weight[lists->start[page] + sure] >= SURE_PREFETCH)
        sure++;
    mine_write_string(output, "{\"prefetch\":[");
    write_speculation_rule(hints, (hint_list){next.objects, sure}, "immediate", indent, output);
    mine_write_string(output, sure > 0 && sure < next.count ? "," : "");
    write_speculation_rule(hints, (hint_list){next.objects + sure, next.count - sure}, "moderate",
                           indent, output);
    mine_write_string(output, "]}");
}
