/* An object's address on its site: whether it is safe to fetch unasked, and how it is spelled. */
#ifndef HINTS_ADDRESS_H
#define HINTS_ADDRESS_H

#include <mine/url.h>

typedef struct {
    mine_text scheme;    /* Empty unless the log had an absolute URL. */
    mine_text authority; /* The host and its port; empty if the log has no hosts. */
    mine_text host;
    mine_text target;
} site_address;

site_address address_of(mine_text name);
/* False if a browser could take it for another site's, as it would "//example.org/a.js". */
bool address_is_local(site_address address);
/* True if its path has a word such as "logout" or "delete". A static asset never counts. */
bool address_is_action(site_address address);

/* The parameters of a Link header that has a browser fetch it early, as the page will ask for it.
 * NULL for what a page does not fetch that way. */
const char *preload_parameters(mine_text target);

/* Takes the next byte that the client sent off a target that is not empty. Names keep the escapes
 * of their log, such as nginx's \x22 and Apache's \", and this undoes them. */
char address_take_byte(mine_text *target);
/* Writes a target as a browser spells it, with %HH for a space, control byte, double quote, angle
 * bracket, backslash, brace and the like. */
void address_write_target(mine_output *output, mine_text target);
/* The number of bytes that it writes. */
size_t address_target_length(mine_text target);

#endif
