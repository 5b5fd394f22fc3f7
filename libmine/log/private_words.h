/* The names and the looks by which a private value is known. All texts are percent-decoded. */
#ifndef LOG_PRIVATE_WORDS_H
#define LOG_PRIVATE_WORDS_H

#include <mine/base.h>

bool private_is_name_byte(char byte);
/* True if a parameter of this name, such as "X-Amz-Signature" or "userId", is private. */
bool private_name_tells(mine_text name, mine_text value);
/* True if a path segment in this folder is, as "7" is in "users". */
bool private_folder_tells(mine_text folder, mine_text segment);
/* True for "v", "ver" and the like. More names mean a version on `code`, such as a script. */
bool private_names_version(mine_text name, bool code);

/* True if it holds a mail address or a JSON Web Token. */
bool private_has_identity(mine_text text);
/* True if it holds a UUID, or a long run of hexadecimal or base64 that is not made of words. */
bool private_looks_random(mine_text text);

#endif
