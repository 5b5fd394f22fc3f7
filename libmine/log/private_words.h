/* The names by which a private value is known. All texts are percent-decoded. */
#ifndef LOG_PRIVATE_WORDS_H
#define LOG_PRIVATE_WORDS_H

#include <mine/base.h>

/* True if a parameter of this name, such as "X-Amz-Signature" or "userId", is private. */
bool private_name_tells(mine_text name, mine_text value);
/* True if a path segment in this folder is, as "7" is in "users". */
bool private_folder_tells(mine_text folder, mine_text segment);
/* True if a folder in this one is private whatever it is called, as "alice" is in "users". */
bool private_parent_tells(mine_text parent, mine_text folder);
/* True for a segment that names its owner by so many digits or more, as "user-42" does. */
bool private_segment_tells(mine_text segment, size_t least_digits);

/* True for "v", "ver" and the like. More names mean a version on `code`, such as a script. */
bool private_names_version(mine_text name, bool code);
/* True for a folder in which a build tool makes folders that are named by a hash. */
bool private_holds_builds(mine_text folder);
/* True for the time at which a signed URL runs out, as in "expires=1700000000". */
bool private_names_expiry(mine_text name, mine_text value);

#endif
