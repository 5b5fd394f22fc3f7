/* Groups of URLs that a site's owner would recognise, found from the URLs themselves.
 *
 * A group is a pattern for a URL's path, without its host and query. A star stands for any text,
 * slashes too, and the whole path must match. A URL belongs to the first pattern that it matches,
 * so the patterns' texts, in order, are all that it takes to classify one. The last is a lone star,
 * for the rest. Beside stars and slashes, a pattern holds only letters, digits and "-_.~%". */
#ifndef LOG_GROUPS_H
#define LOG_GROUPS_H

#include <mine/log.h>

#define GROUP_LIMIT 100

/* The patterns for `names`, which are URLs or objects' names. `weight`, by name, says how much each
 * matters, in any unit; a name of weight 0 is not looked at. */
mine_strings *groups_find(const mine_strings *names, const double *weight, mine_error *error);
/* The same for a log's objects, each weighed by its shares of the requests and of the bytes. A
 * file that one client alone asked for gets no pattern of its own, since its name may be private.
 */
mine_strings *groups_of_log(const mine_log *log, mine_error *error);

/* The group of a URL or an object's name. If no pattern matches, the last. */
uint32_t group_of(const mine_strings *groups, mine_text name);
/* The group of each of `names`, for free(). */
uint8_t *groups_assign(const mine_strings *groups, const mine_strings *names, mine_error *error);

#endif
