#include "log/format/values.h"

#include <arpa/inet.h>

#include "log/format/numbers.h"

static bool is_capital(char byte)
{
    return byte >= 'A' && byte <= 'Z';
}

bool value_is_method(mine_text text)
{
    for (size_t i = 1; i < text.length; i++)
        if (!is_letter(text.data[i]) && !is_digit(text.data[i]) && text.data[i] != '-' &&
            text.data[i] != '_')
            return false;
    return text.length && is_letter(text.data[0]);
}

bool value_is_one_of(mine_text word, mine_text list)
{
    while (list.length)
        if (text_equal_nocase(take_word(&list), word))
            return true;
    return false;
}

/* The last word, if it is "HTTP/1.1", "HTTP/2", "HTTP/V1.0" or the like. */
static mine_text version_of(mine_text text)
{
    const size_t usual = strlen(" HTTP/1.1");
    if (text.length >= usual && text_starts(text_from(text, text.length - usual), " HTTP/1."))
        return text_from(text, text.length - usual + 1);
    size_t start = text.length;
    while (start && text.data[start - 1] != ' ')
        start--;
    const mine_text word = text_from(text, start);
    return text_equal_nocase(text_head(word, 5), TEXT("HTTP/")) ? word : TEXT("");
}

static mine_text without_trailing_spaces(mine_text text)
{
    while (text_ends_with(text, ' '))
        text.length--;
    return text;
}

mine_text value_read_request(mine_text text, mine_request *request)
{
    skip_spaces(&text);
    const mine_text method = take_word(&text);
    text = without_trailing_spaces(text);
    const mine_text version = version_of(text);
    const mine_text url = without_trailing_spaces(text_head(text, text.length - version.length));
    /* With no version to vouch for it, a method must also be in capitals. */
    if (value_is_method(method) &&
        (version.length ||
         (is_capital(method.data[0]) && is_capital(method.data[method.length - 1])))) {
        request->method = method;
        request->url = url;
    }
    return version;
}

mine_text value_take_quoted(line_parser *parser, mine_text *rest)
{
    if (!take_char(rest, '"'))
        return take_word(rest);
    bool escaped = false;
    size_t end = find_closing_quote(*rest, &escaped);
    while (end + 1 < rest->length && !is_space(rest->data[end + 1]))
        end += 1 + find_closing_quote(text_from(*rest, end + 1), &escaped);
    const mine_text value = text_head(*rest, end);
    *rest = text_from(*rest, MIN(end + 1, rest->length));
    skip_spaces(rest);
    return escaped ? scratch_unescape(parser->scratch, value) : value;
}

/* In microseconds. */
static double take_unit(mine_text *rest, double otherwise)
{
    static const struct {
        const char *name;
        double length;
    } units[] = {{"ms", 1e3}, {"us", 1}, {"\xc2\xb5s", 1}, {"ns", 1e-3}, {"s", 1e6}};
    for (size_t i = 0; rest->length && i < COUNT_OF(units); i++)
        if (take_prefix(rest, units[i].name))
            return units[i].length;
    return otherwise;
}

/* As in 12, 0.012 and 1.2e-05. */
static bool take_decimal(mine_text *rest, double *value)
{
    uint64_t number;
    if (!take_number(rest, &number))
        return false;
    *value = (double)number;
    if (take_char(rest, '.'))
        for (double scale = 0.1; count_digits(text_head(*rest, 1)); *rest = text_from(*rest, 1)) {
            *value += (rest->data[0] - '0') * scale;
            scale /= 10;
        }
    if ((take_prefix(rest, "e-") || take_prefix(rest, "E-")) && take_number(rest, &number))
        for (number = MIN(number, 30); number > 0; number--)
            *value /= 10;
    return true;
}

bool value_read_duration(mine_text text, double unit, mine_request *request)
{
    const double longest = 1e14; /* Three years: anything longer is a date. */
    double sum = 0;
    bool found = false;
    do {
        double value;
        skip_spaces(&text);
        if (take_decimal(&text, &value)) {
            sum += value * take_unit(&text, unit);
            found = true;
        } else if (!take_char(&text, '-')) {
            break;
        }
    } while (take_char(&text, ',') || take_prefix(&text, " :"));
    if (!found || text.length || sum > longest)
        return false;
    request->has_duration = true;
    request->duration = (mine_time)(sum + 0.5);
    return true;
}

uint64_t value_read_object_size(mine_text text)
{
    uint64_t size;
    if (text_starts(text, "bytes"))
        text_take(&text, '/');
    return number_read_count(text, &size) ? size : 0;
}

mine_text value_without_port(mine_text client)
{
    mine_text rest = client;
    if (take_char(&rest, '['))
        return text_holds(rest, ']') ? text_take(&rest, ']') : client;
    const mine_text address = text_take(&rest, ':');
    return address.length && rest.length && count_digits(rest) == rest.length ? address : client;
}

mine_text value_before_port(mine_text client)
{
    const char *colon = memrchr(client.data, ':', client.length);
    return colon && client.data[0] != '[' ? text_between(client.data, colon)
                                          : value_without_port(client);
}

bool value_is_address(mine_text text)
{
    text = value_without_port(text);
    text = text_take(&text, '%');
    char copy[INET6_ADDRSTRLEN];
    struct in6_addr ignored;
    if (text.length == 0 || text.length >= sizeof copy || find_control(text) < text.length)
        return false;
    memcpy(copy, text.data, text.length);
    copy[text.length] = '\0';
    return inet_pton(text_holds(text, ':') ? AF_INET6 : AF_INET, copy, &ignored) == 1;
}

bool value_is_bare_address(mine_text text)
{
    return value_without_port(text).length == text.length && value_is_address(text);
}

mine_text value_first_address(mine_text list)
{
    while (list.length) {
        mine_text item = text_trim(text_take(&list, ','));
        /* IIS and CloudFront spell the space after a comma in their own ways. */
        while (take_char(&item, '+') || take_prefix(&item, "%20") || take_prefix(&item, "\\x20"))
            continue;
        if (value_is_address(item))
            return value_without_port(item);
    }
    return TEXT("");
}

mine_text value_read_client(mine_text text)
{
    const mine_text first = text_holds(text, ',') ? value_first_address(text) : TEXT("");
    return first.length ? first : value_without_port(text);
}
