/* The looks by which a private value is known, whatever its name. All texts are percent-decoded. */
#ifndef LOG_PRIVATE_LOOKS_H
#define LOG_PRIVATE_LOOKS_H

#include <mine/base.h>

bool private_is_name_byte(char byte);
/* Takes the next run of letters and digits. Empty at the end. */
mine_text private_take_run(mine_text *text);
size_t private_digit_count(mine_text text);
bool private_is_hexadecimal(mine_text text);

/* True if it holds a mail address or a JSON Web Token. */
bool private_has_identity(mine_text text);
/* True if it holds a UUID, or a long run of hexadecimal or base64 that is not made of words. */
bool private_looks_random(mine_text text);
/* A lower bar, for where a secret is expected: "k3j4h5" passes it, and "oauth2" does not. */
bool private_looks_opaque(mine_text text);

#endif
