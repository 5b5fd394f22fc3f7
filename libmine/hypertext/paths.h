/* Logical documents: the paths that users often traverse. */
#ifndef HYPERTEXT_PATHS_H
#define HYPERTEXT_PATHS_H

#include <mine/hypertext.h>

/* Fills the structure's `paths` and `traversals`, the most traversed first. */
bool paths_mine(mine_structure *structure, const mine_visits *visits,
                const mine_path_options *options, mine_error *error);

#endif
