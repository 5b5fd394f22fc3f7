#include "log/private_words.h"

#include "base/array.h"
#include "base/text.h"
#include "log/private_looks.h"
#include "log/url.h"

/* These count anywhere in a name, as in "PHPSESSID" and "csrfmiddlewaretoken". */
static const char *const name_stems[] = {
    "token", "session", "sessid", "signature", "secret",   "passw",    "credential",
    "hmac",  "userid",  "nonce",  "username",  "saml",     "authoriz", "accessid",
    "csrf",  "xsrf",    "apikey", "authkey",   "accesskey"};

/* These count as whole words of a name, so that "design" and "author" do not. */
static const char name_words[] =
    " sig sign signed ses sess sid ssid jsid uid uuid guid user usr login account acct customer "
    "member visitor subscriber email mail phone auth jwt bearer otp pwd pw passcode tok tkn ticket "
    "cfid hdnts hdnea hdntl oscsid zenid osid owner patient employee invoice ga ";

/* These count before "id", "key" or "code", as in "order_id" and "appkey". */
static const char owner_words[] =
    " account acct app api access auth client cust customer device employee invoice license member "
    "order owner patient private profile rl sess share student subscriber user usr visitor ";

/* These also have plain uses, as in "code=US", so their value must be long or opaque. */
static const char weak_words[] =
    " code state policy md5 mac pass invite verify confirm client access u ";

static const char id_folders[] =
    " user users u uid userid user_id user-id account accounts customer customers member members "
    "profile profiles subscriber subscribers patient patients employee employees student students "
    "avatar avatars invoice invoices order orders private ";
static const char key_folders[] =
    " token tokens session sessions sid sig signature signed secure key auth reset reset-password "
    "password-reset verify confirm activate invite unsubscribe share magic ";

/* The next word of a name, which a capital after a small letter also ends. */
static mine_text take_word(mine_text *name)
{
    mine_text rest = *name;
    const mine_text run = private_take_run(&rest);
    size_t length = MIN(run.length, 1);
    while (length < run.length && (run.data[length] == to_lower(run.data[length]) ||
                                   run.data[length - 1] != to_lower(run.data[length - 1])))
        length++;
    *name = (mine_text){run.data + length, run.length - length + rest.length};
    return text_head(run, length);
}

static bool is_owned(mine_text before, mine_text word, const char *ending)
{
    if (!text_ends_nocase(word, ending))
        return false;
    const mine_text front = text_head(word, word.length - strlen(ending));
    return word_is_listed(front.length ? front : before, owner_words);
}

bool private_name_tells(mine_text name, mine_text value)
{
    if (value.length == 0)
        return false;
    for (size_t i = 0; i < COUNT_OF(name_stems); i++)
        if (text_holds_nocase(name, name_stems[i]))
            return true;
    for (mine_text before = TEXT(""), word; name.length; before = word) {
        word = take_word(&name);
        if (word_is_listed(word, name_words) || is_owned(before, word, "id") ||
            is_owned(before, word, "key") || is_owned(before, word, "code") ||
            (word_is_listed(word, " key ") && !word_is_listed(before, " cache sort ")) ||
            (word_is_listed(word, " pin ") && private_digit_count(value) >= 4) ||
            (word_is_listed(word, weak_words) &&
             (value.length >= 12 || private_looks_opaque(value))))
            return true;
    }
    return false;
}

bool private_folder_tells(mine_text folder, mine_text segment)
{
    if (!word_is_listed(folder, id_folders))
        return word_is_listed(folder, key_folders) && private_looks_opaque(segment);
    const size_t digits = private_digit_count(segment);
    const bool number = digits + 1 >= segment.length || private_is_hexadecimal(segment);
    return digits >= 3 || (digits > 0 && number && !text_is(segment, "2fa")) ||
           private_segment_tells(segment, 1) || private_looks_opaque(segment);
}

bool private_parent_tells(mine_text parent, mine_text folder)
{
    return word_is_listed(parent, " users token sid sig signature ") &&
           !word_is_listed(folder,
                           " * assets auth css default edit icons id images img js login logout me "
                           "new password profile search settings static sign_in sign_up ");
}

bool private_segment_tells(mine_text segment, size_t least_digits)
{
    mine_text owner = segment;
    while (owner.length && is_digit(owner.data[owner.length - 1]))
        owner.length--;
    if (segment.length - owner.length < least_digits)
        return false;
    owner.length -= text_ends_nocase(owner, "-") || text_ends_nocase(owner, "_");
    return word_is_listed(owner, " user userid user_id uid account customer member patient "
                                 "employee invoice order session ");
}

bool private_names_version(mine_text name, bool code)
{
    if (code && word_is_listed(name, " id h hash _ t m c digest "))
        return true;
    while (name.length)
        if (word_is_listed(take_word(&name),
                           " v ver vers version vsn rev revision build release commit checksum cb "
                           "cache cachebust cachebuster dpl etag mtime sha "))
            return true;
    return false;
}

bool private_holds_builds(mine_text folder)
{
    return word_is_listed(folder, " static assets build builds dist cache releases ");
}

bool private_names_expiry(mine_text name, mine_text value)
{
    return word_is_listed(name,
                          " e ex exp expire expires expiry expiration oe deadline validto ") &&
           value.length >= 8 && private_is_hexadecimal(value);
}
