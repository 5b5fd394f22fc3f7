#include "log/names.h"

#include "log/scan.h"

/* For each field: what --log-format calls it, then its usual names, best first. */
static const struct {
    const char *label, *usual;
} vocabulary[FIELD_COUNT] = {
    [FIELD_TIME] = {"time", "msec timeiso8601 timestampms timestamp ts datetime timelocal "
                            "edgestarttimestamp startutc timeutc utctime timestamputc datetimeutc "
                            "eventtime logtime accesstime requesttimestamp requestdatetime "
                            "timegenerated requestedat createdat unixtime epoch localtime "
                            "loggedat accessedat visitedat receivedat occurredat visittime hittime "
                            "logtimestamp eventtimestamp accesstimestamp unixtimestamp epochtime "
                            "timereceived dateandtime time starttime timeofday when"},
    [FIELD_DATE] = {"date",
                    "date datelocal logdate requestdate eventdate accessdate visitdate day"},
    [FIELD_TIME_OR_DURATION] = {NULL, "requesttime"},
    [FIELD_CLIENT] = {"client", "requestclientip clientip cip client clientaddress clientaddr "
                                "clientipaddress clienthost requestremoteip remoteip remoteaddr "
                                "requestremoteaddr remoteaddress remotehost httprequestremoteip ip "
                                "ipaddress ipaddr sourceip srcip sourceaddress visitorip userip "
                                "remoteipaddress sourceipaddress visitoripaddress requestip cdns "
                                "address addr remote clientid visitor visitorid"},
    [FIELD_FORWARDED] = {"forwarded-for", "xforwardedfor httpxforwardedfor csxforwardedfor "
                                          "requestheadersxforwardedfor requestxforwardedfor "
                                          "forwardedfor xff proxyaddxforwardedfor originalip "
                                          "httpcfconnectingip httpxrealip xrealip"},
    [FIELD_REQUEST] = {"request", "request requestline httprequest req"},
    [FIELD_METHOD] = {"method", "method requestmethod csmethod httpmethod httprequestmethod "
                                "clientrequestmethod httprequestrequestmethod reqmethod verb "
                                "requestverb httpverb"},
    [FIELD_URL] = {"url", "requesturi url csuri requesturl clientrequesturi urloriginal "
                          "httprequestrequesturl requrl httpurl fullurl pageurl requesttarget "
                          "requestedurl requesteduri resourceurl"},
    [FIELD_PATH] = {"path",
                    "csuristem uristem uri path requestpath urlpath uripath httppath "
                    "clientrequestpath documenturi pagepath requestedpath resourcepath "
                    "requestedresource requestedpage requestedfile resource page endpoint target"},
    [FIELD_QUERY] = {"query", "csuriquery uriquery querystring args query urlquery requestquery"},
    [FIELD_STATUS] = {"status", "status scstatus statuscode httpstatus httpstatuscode "
                                "responsestatus responsecode httpresponsestatuscode elbstatuscode "
                                "responsestatuscode edgeresponsestatus httprequeststatus "
                                "downstreamstatus httpcode resstatuscode httpresponsecode "
                                "httpresponsestatus replycode returncode response code"},
    [FIELD_BYTES] = {"bytes", "bodybytessent bodybytes scbytes bytes size bytessent sentbytes "
                              "responsesize responsebytes httpresponsebodybytes edgeresponsebytes "
                              "httprequestresponsesize downstreamcontentsize sizebytes bytesout "
                              "responsesizebytes replysize objectsize contentsize responselength "
                              "bytestransferred transferredbytes transferred transfersize "
                              "bytesserved bytesreturned sizeinbytes bodysize responsebodysize "
                              "numbytes bytecount filesize sccontentlen contentlength length"},
    [FIELD_HOST] = {"host", "xhostheader vhost virtualhost httphost requesthost cshost "
                            "clientrequesthost hostheader servername urldomain domain domainname "
                            "authority site"},
    [FIELD_HOST_OR_CLIENT] = {NULL, "host hostname"},
    [FIELD_USER] = {NULL, "userid user username"},
    [FIELD_REFERRER] = {"referrer", "referrer referer httpreferer httpreferrer csreferer "
                                    "csreferrer requestheadersreferer requestreferer "
                                    "httprequestreferer httprequestreferrer clientrequestreferer "
                                    "referrerurl refererurl referringurl referringpage"},
    [FIELD_AGENT] = {"agent", "useragent httpuseragent csuseragent requestheadersuseragent agent "
                              "requestuseragent httprequestuseragent clientrequestuseragent "
                              "useragentoriginal useragentstring ua browser"},
    [FIELD_MESSAGE] = {NULL, "log message msg"},
    [FIELD_LEVEL] = {NULL, "level severity loglevel"},
    [FIELD_LOGGER] = {NULL, "logger"},
};

/* Empty if the name is too long to be known. */
static mine_text normalise(mine_text name, char buffer[NAME_LIMIT])
{
    size_t length = 0;
    if (name.length > NAME_LIMIT)
        return TEXT("");
    for (size_t i = 0; i < name.length; i++) {
        const char byte = name.data[i];
        buffer[length] = to_lower(byte);
        length += is_letter(byte) || is_digit(byte) || (unsigned char)byte >= 0x80;
    }
    return (mine_text){buffer, length};
}

static bool define(field_names *names, mine_text name, name_meaning meaning, mine_error *error)
{
    const uint32_t id = mine_strings_add(names->names, name, error);
    if (id == MINE_NONE)
        return false;
    if (id == names->meanings.count)
        return ARRAY_PUSH(&names->meanings, meaning, error);
    names->meanings.items[id] = meaning;
    return true;
}

static log_field field_labelled(mine_text label)
{
    for (log_field field = FIELD_TIME; field < FIELD_COUNT; field++)
        if (vocabulary[field].label && text_is(text_trim(label), vocabulary[field].label))
            return field;
    return FIELD_NONE;
}

bool names_is_list(mine_text text)
{
    return text_holds(text, '=') && find_either(text, '%', '$') == text.length;
}

static bool define_chosen(field_names *names, mine_text pair, mine_error *error)
{
    const mine_text label = text_take(&pair, '=');
    const log_field field = field_labelled(label);
    if (field == FIELD_NONE)
        return MINE_FAIL(error, MINE_BAD_USAGE,
                         "'%.*s' is not one of time, date, client, forwarded-for, request, method, "
                         "url, path, query, status, bytes, host, referrer and agent",
                         MINE_TEXT_ARGS(label));
    char buffer[NAME_LIMIT];
    const mine_text name = normalise(pair, buffer);
    if (name.length == 0)
        return MINE_FAIL(error, MINE_BAD_USAGE, "'%.*s' needs a name of up to %d bytes",
                         MINE_TEXT_ARGS(label), NAME_LIMIT);
    /* The usual names stand down, so that a misspelt choice shows as a missing field. */
    for (size_t i = 0; i < names->meanings.count; i++) {
        name_meaning *meaning = &names->meanings.items[i];
        const bool rival = meaning->field == field ||
                           (meaning->field == FIELD_URL && field == FIELD_PATH) ||
                           (meaning->field == FIELD_PATH && field == FIELD_URL);
        if (rival && meaning->rank != RANK_CHOSEN)
            *meaning = (name_meaning){FIELD_NONE, 0};
    }
    return define(names, name, (name_meaning){(uint8_t)field, RANK_CHOSEN}, error);
}

bool names_load(field_names *names, mine_text chosen, mine_error *error)
{
    names->names = mine_strings_new(error);
    if (!names->names)
        return false;
    for (log_field field = FIELD_TIME; field < FIELD_COUNT; field++) {
        name_meaning meaning = {(uint8_t)field, RANK_CHOSEN};
        for (mine_text usual = mine_text_of(vocabulary[field].usual); usual.length;) {
            meaning.rank--;
            if (!define(names, take_word(&usual), meaning, error))
                return false;
        }
    }
    while (chosen.length)
        if (!define_chosen(names, text_take(&chosen, ','), error))
            return false;
    return true;
}

void names_free(field_names *names)
{
    mine_strings_free(names->names);
    free(names->meanings.items);
}

name_meaning names_find(const field_names *names, mine_text name)
{
    char buffer[NAME_LIMIT];
    const uint32_t id = mine_strings_find(names->names, normalise(name, buffer));
    return id == MINE_NONE ? (name_meaning){FIELD_NONE, 0} : names->meanings.items[id];
}
