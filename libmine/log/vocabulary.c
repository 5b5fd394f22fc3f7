#include "log/vocabulary.h"

const field_vocabulary vocabulary[FIELD_COUNT] = {
    [FIELD_TIME] =
        {"time",
         "msec timeiso8601 timestampms timestamp ts reqtimesec timemicros datetime timelocal "
         "edgestarttimestamp startutc timeutc utctime timestamputc datetimeutc eventtime logtime "
         "accesstime requesttimestamp requestdatetime timegeneratedutc timegenerated requestedat "
         "createdat unixtime epoch localtime loggedat accessedat visitedat receivedat occurredat "
         "visittime hittime logtimestamp eventtimestamp accesstimestamp unixtimestamp epochtime "
         "timereceived dateandtime time starttime isotime isotimestamp timeiso edgeendtimestamp "
         "startedat timeofday when"},
    [FIELD_DATE] = {"date",
                    "date datelocal logdate requestdate eventdate accessdate visitdate day"},
    [FIELD_TIME_OR_DURATION] = {NULL, "requesttime"},
    [FIELD_CLIENT] =
        {"client",
         "requestclientip clientip cip client cliip clientaddress clientaddr clientipaddress "
         "clienthost requestremoteip remoteip remoteaddr requestremoteaddr remoteaddress "
         "remotehost httprequestremoteip downstreamremoteaddress httprequestremoteaddr "
         "httpremoteaddr httpclientip networkclientip ip ipaddress ipaddr sourceip srcip "
         "sourceaddress visitorip userip remoteipaddress sourceipaddress visitoripaddress "
         "requestip calleripaddress srcaddr realip cdns address addr remote clientid visitor "
         "visitorid"},
    [FIELD_FORWARDED] =
        {"forwarded-for",
         "xforwardedfor httpxforwardedfor csxforwardedfor requestheadersxforwardedfor "
         "requestxforwardedfor forwardedfor xff proxyaddxforwardedfor originalip "
         "httpcfconnectingip httpxrealip xrealip fwd reqheadersxforwardedfor"},
    [FIELD_REQUEST] = {"request", "request requestline httprequest req"},
    [FIELD_METHOD] =
        {"method", "method requestmethod csmethod httpmethod httprequestmethod clientrequestmethod "
                   "httprequestrequestmethod reqmethod verb requestverb httpverb "
                   "clientrequesthttpmethodname"},
    [FIELD_URL] =
        {"url",
         "originalrequesturiwithargs xenvoyoriginalpath xenvoyoriginpath requesturi url csuri "
         "requesturl clientrequesturi urloriginal httprequestrequesturl httprequesturi requri "
         "requrl httpurl fullurl pageurl requesttarget requestedurl requesteduri resourceurl "
         "urlfull originalurl httptarget"},
    [FIELD_PATH] =
        {"path",
         "csuristem uristem uri path reqpath requestpath urlpath uripath httppath "
         "clientrequestpath documenturi pagepath requestedpath resourcepath requestedresource "
         "requestedpage requestedfile resource page endpoint target"},
    [FIELD_QUERY] =
        {"query",
         "csuriquery uriquery querystring args query urlquery requestquery querystr requestargs "
         "requestquerystring clientrequestquery"},
    [FIELD_STATUS] =
        {"status",
         "status scstatus statuscode httpstatus httpstatuscode responsestatus responsecode "
         "httpresponsestatuscode elbstatuscode responsestatuscode edgeresponsestatus "
         "httprequeststatus downstreamstatus httpcode resstatuscode httpresponsecode "
         "httpresponsestatus respstatus resstatus replycode returncode response code"},
    [FIELD_BYTES] =
        {"bytes",
         "bodybytessent bodybytes bodybytessize httpresponsebodysize scbytes bytes size "
         "bytessent sentbytes responsesize responsebytes httpresponsebodybytes edgeresponsebytes "
         "httprequestresponsesize downstreamcontentsize sizebytes bytesout responsesizebytes "
         "replysize contentsize responselength bytestransferred transferredbytes transferred "
         "transfersize bytesserved bytesreturned sizeinbytes bodysize responsebodysize "
         "httpbytesout bytessize httpresponsewritten httpresponsebytes edgeresponsebodybytes "
         "networkbyteswritten respbodysize respsize respbytes responsebytessent bodysent "
         "bodysentbytes sendbytes outbytes byteswritten numbytes bytecount filesize sccontentlen "
         "rspcontentlen resheaderscontentlength responsecontentlength senthttpcontentlength "
         "contentlength length bytesread"},
    [FIELD_HOST] =
        {"host",
         "xhostheader vhost virtualhost httphost originalhost reqhost requesthost cshost "
         "clientrequesthost hostheader httprequesthost reqheadershost requestheadershost "
         "servername urldomain domain domainname authority site eventhost clientrequesthttphost"},
    [FIELD_HOST_OR_CLIENT] = {NULL, "host hostname"},
    [FIELD_USER] = {NULL, "userid user username"},
    [FIELD_REFERRER] =
        {"referrer",
         "referrer referer httpreferer httpreferrer csreferer csreferrer requestheadersreferer "
         "requestreferer httprequestreferer httprequestreferrer clientrequestreferer referrerurl "
         "refererurl referringurl referringpage reqheadersreferer"},
    [FIELD_AGENT] =
        {"agent",
         "useragent httpuseragent csuseragent requestheadersuseragent agent requestuseragent "
         "httprequestuseragent clientrequestuseragent useragentoriginal useragentstring "
         "reqheadersuseragent ua browser"},
    [FIELD_CACHE] =
        {"cache",
         "cache upstreamcachestatus cachecachestatus xedgeresulttype cachestatus "
         "xedgeresponseresulttype resulttype edgeresulttype responsestate fastlyinfostate "
         "fastlystate varnishhandling handling varnishhitmiss hitmiss cacheresult "
         "cacheresultcode cachestate upstreamcache cfcachestatus xcachestatus xcache "
         "senthttpxcache respheaderscachestatus respheadersxcache httprequestcachehit cachehit "
         "ucs"},
    [FIELD_CACHEABLE] = {NULL, "httprequestcachelookup cacheable"},
    [FIELD_VALIDATED] = {NULL, "httprequestcachevalidatedwithoriginserver"},
    [FIELD_OBJECT_BYTES] =
        {"object-bytes",
         "objsize objectsize contentrange senthttpcontentrange upstreamhttpcontentrange "
         "respheaderscontentrange responsecontentrange"},
    [FIELD_CONTENT_TYPE] =
        {"content-type",
         "sccontenttype senthttpcontenttype edgeresponsecontenttype rspcontenttype "
         "responsecontenttype respheaderscontenttype resheaderscontenttype httpresponsemimetype "
         "upstreamhttpcontenttype downstreamcontenttype contenttype mimetype"},
    [FIELD_ORIGIN_SECONDS] =
        {NULL,
         "upstreamresponsetime upstreamtime upstreamresptime urt serverresponselatency originlbl "
         "originfbl"},
    [FIELD_ORIGIN_MILLIS] =
        {NULL, "upstreamservicetime xenvoyupstreamservicetime originresponsedurationms service"},
    [FIELD_ORIGIN_NANOS] = {NULL, "originduration originresponsetime"},
    [FIELD_SECONDS] = {"duration", "durationseconds durationsec httprequestlatency reqtime rt"},
    [FIELD_MILLIS] =
        {"duration-ms",
         "durationms durationmsec responsetimems requesttimems timetakenms latencyms elapsedms "
         "timeelapsedmsec turnaroundtimemsec edgetimetofirstbytems"},
    [FIELD_MICROS] = {"duration-us",
                      "timetakenmicros durationus durationusec timeelapsedusec timeelapsed"},
    [FIELD_NANOS] = {NULL, "eventduration durationns"},
    [FIELD_DURATION] =
        {NULL,
         "duration timetaken httprequestduration requestduration responsetime latency elapsed"},
    [FIELD_SESSION] = {NULL, "session"},
    [FIELD_KIND] = {NULL, "kind"},
    [FIELD_CONTAINER] = {NULL, "container"},
    [FIELD_MESSAGE] = {NULL, "log message msg"},
    [FIELD_LEVEL] = {NULL, "level severity loglevel"},
    [FIELD_LOGGER] = {NULL, "logger"},
};

const char *const dialect_marks[DIALECT_COUNT] = {
    [DIALECT_CLOUDFRONT] = ("xedgelocation xedgeresulttype xedgeresponseresulttype xedgerequestid "
                            "xedgedetailedresulttype xhostheader"),
    [DIALECT_AKAMAI] = "reqtimesec cliip",
    [DIALECT_HAPROXY] = "frontendname frontendnametransport",
    [DIALECT_LOG_ANALYTICS] = "timegenerated timegeneratedutc",
};

const char misleading_names[] =
    "requestlength requestsize requestbytes requestbodybytes requestbodysize "
    "requestcontentlength requestcontenttype reqbytes reqsize reqlength reqcontentlength";

const char aside_names[] =
    "upstream backend origin server destination proxy headers respheaders cookies params "
    "query body geo geoip location kubernetes docker container cloud resource labels "
    "sourcelocation host agent useragent user file process tls ssl error err exception "
    "referer referrer service route";
