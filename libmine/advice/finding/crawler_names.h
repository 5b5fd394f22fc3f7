/* What a crawler is called. Each text that is returned is a part of the one given. */
#ifndef ADVICE_FINDING_CRAWLER_NAMES_H
#define ADVICE_FINDING_CRAWLER_NAMES_H

#include <mine/base.h>

/* The words of an agent that name its program; empty for a browser. */
mine_text crawler_program(mine_text agent);
/* The first `parts` numbers of an IPv4 address, each with its dot; empty for any other client. */
mine_text crawler_network(mine_text client, unsigned parts);
/* True if turning it away would cost a site its visitors or its previews. */
bool crawler_is_wanted(mine_text name);

#endif
