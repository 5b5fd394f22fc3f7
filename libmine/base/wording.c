#include "base/wording.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#define DASH "–"

mine_label label_printf(const char *format, ...)
{
    mine_label label;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(label.text, sizeof label.text, format, arguments);
    va_end(arguments);
    return label;
}

mine_label label_percent(double ratio)
{
    return isfinite(ratio) ? label_printf("%.1f%%", 100 * ratio) : label_printf(DASH);
}

mine_label label_points(double difference)
{
    if (!isfinite(difference))
        return label_printf(DASH);
    const double points = fabs(100 * difference);
    return label_printf("%s%.1f", points < 0.05 ? "" : difference < 0 ? "−" : "+", points);
}

mine_label label_wait(double milliseconds)
{
    if (!isfinite(milliseconds))
        return label_printf(DASH);
    if (milliseconds < 999.5)
        return label_printf("%.3g ms", milliseconds);
    return label_printf(milliseconds < 999500 ? "%.3g s" : "%.0f s", milliseconds / 1000);
}

mine_label label_size(uint64_t bytes)
{
    return bytes == UINT64_MAX ? label_printf("no limit") : mine_format_size(bytes);
}

mine_label label_tally(double count)
{
    return count >= 0 && count < 0x1p63 ? mine_format_count((uint64_t)llround(count))
                                        : label_printf(DASH);
}

void prose_add(prose *words, const char *format, ...)
{
    const size_t used = strlen(words->text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(words->text + used, sizeof words->text - used, format, arguments);
    va_end(arguments);
}
