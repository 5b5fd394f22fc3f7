#include "synth/site.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

#include "base/array.h"
#include "base/map.h"
#include "synth/words.h"

#define WEEK (7.0 * 86400 * MINE_SECOND)
#define WEEKS_OF_A_PAGE 20 /* So a twentieth of a drifting site is new each week. */
#define WEEKS_OF_A_FASHION 12
#define LEAST_APPEAL 0.2
#define DOWNLOAD_SHARE 0.03
#define TOPIC_IMAGES 24
#define FIGURE_LIMIT 5
#define LARGEST_SIZE 64e6

/* What a hash is asked for. */
typedef enum {
    FACT_BIRTH,
    FACT_FASHION,
    FACT_DOWNLOAD,
    FACT_LINK,
    FACT_FIGURES,
    FACT_TOPIC_IMAGE,
    FACT_WORD,
    FACT_INTEREST,
    FACT_SIZE /* Plus the object's kind. */
} site_fact;

static const struct {
    const char *url;
    uint64_t size;
} assets[] = {
    {"/static/site.css", 18342},
    {"/static/site.js", 61870},
    {"/static/logo.png", 4211},
};

/* Uniform in (0, 1). */
static double fact(const mine_synth_options *site, site_page page, site_fact about, uint32_t number)
{
    const uint64_t seed = mix_bits(site->site_seed + 1) + pair_key(about, number);
    const uint64_t bits = mix_bits(mix_bits(seed) ^ pair_key(page.slot, page.edition));
    return ((double)(bits >> 12) + 0.5) / 0x1p52;
}

static bool is_article(const mine_synth_options *site, site_page page)
{
    return page.slot != SITE_HOME && page.slot >= site->topics;
}

site_page site_page_at(const mine_synth_options *site, uint32_t slot, mine_time time)
{
    site_page page = {slot, 0};
    if (site->drift && is_article(site, page))
        page.edition =
            (uint32_t)((double)time / (WEEKS_OF_A_PAGE * WEEK) + fact(site, page, FACT_BIRTH, 0));
    return page;
}

/* From 0 to count - 1, with P(rank) = log((rank + 2) / (rank + 1)) / log(count + 1). */
static uint32_t zipf_rank(uint32_t count, double draw)
{
    const uint32_t place = (uint32_t)exp(draw * log(count + 1.0));
    return MIN(place, count) - 1;
}

uint32_t site_popular_slot(const mine_synth_options *site, uint32_t topic, double draw)
{
    const uint32_t count = (site->pages - topic + site->topics - 1) / site->topics;
    return zipf_rank(count, draw) * site->topics + topic;
}

uint32_t site_link(const mine_synth_options *site, site_page page, uint32_t link)
{
    /* The root leans links towards the long tail, which would otherwise have hardly any. */
    return site_popular_slot(site, page.slot % site->topics,
                             sqrt(fact(site, page, FACT_LINK, link)));
}

double site_appeal(const mine_synth_options *site, site_page page, mine_time time)
{
    if (!site->drift || !is_article(site, page))
        return 1;
    const double turns =
        (double)time / (WEEKS_OF_A_FASHION * WEEK) + fact(site, page, FACT_FASHION, 0);
    return LEAST_APPEAL + (1 - LEAST_APPEAL) * fabs(2 * (turns - floor(turns)) - 1);
}

bool site_is_download(const mine_synth_options *site, site_page page)
{
    return is_article(site, page) && fact(site, page, FACT_DOWNLOAD, 0) < DOWNLOAD_SHARE;
}

uint32_t site_interest(const mine_synth_options *site, uint32_t user, uint32_t which)
{
    /* Earlier topics have more followers. */
    const double draw = fact(site, (site_page){user, 0}, FACT_INTEREST, which);
    return (uint32_t)(site->topics * draw * (2 + draw) / 3);
}

uint32_t site_objects(const mine_synth_options *site, site_page page,
                      site_object objects[SITE_OBJECT_LIMIT])
{
    uint32_t count = 0;
    objects[count++] = (site_object){SITE_PAGE, page, 0};
    if (site_is_download(site, page))
        return count;
    for (uint32_t asset = 0; asset < COUNT_OF(assets); asset++)
        objects[count++] = (site_object){SITE_ASSET, {SITE_HOME, 0}, asset};
    if (page.slot != SITE_HOME) {
        const site_page index = {page.slot % site->topics, 0};
        const uint32_t image = zipf_rank(TOPIC_IMAGES, fact(site, page, FACT_TOPIC_IMAGE, 0));
        objects[count++] = (site_object){SITE_TOPIC_IMAGE, index, 0};
        objects[count++] = (site_object){SITE_TOPIC_IMAGE, index, 1 + image};
    }
    const uint32_t figures = zipf_rank(FIGURE_LIMIT + 1, fact(site, page, FACT_FIGURES, 0));
    for (uint32_t figure = 0; figure < figures; figure++)
        objects[count++] = (site_object){SITE_FIGURE, page, figure};
    return count;
}

uint32_t site_object_key(site_object object)
{
    _Static_assert(MINE_SYNTH_PAGE_LIMIT < (1 << 24) && TOPIC_IMAGES < 64, "the fields must fit");
    return object.page.slot << 8 | (uint32_t)object.kind << 6 | object.number;
}

static double lognormal(double median, double sigma, double draw)
{
    return median * exp(sigma * gsl_cdf_ugaussian_Pinv(draw));
}

/* A lognormal body and a Pareto tail, after Barford and Crovella. */
uint64_t site_object_size(const mine_synth_options *site, site_object object)
{
    if (object.kind == SITE_ASSET)
        return assets[object.number].size;
    const double draw = fact(site, object.page, FACT_SIZE + object.kind, object.number);
    double size;
    if (object.kind == SITE_FIGURE)
        size = lognormal(16000, 1.3, draw);
    else if (object.kind == SITE_TOPIC_IMAGE)
        size = lognormal(3000, 1.0, draw);
    else if (site_is_download(site, object.page))
        size = gsl_cdf_pareto_Pinv(draw, 1.1, 130000);
    else
        size = lognormal(9000, 0.7, draw);
    return 100 + (uint64_t)MIN(size, LARGEST_SIZE);
}

static void append(site_url *url, const char *string)
{
    while (*string)
        url->text[url->length++] = *string++;
}

static void append_number(site_url *url, uint32_t number)
{
    if (number >= 10)
        append_number(url, number / 10);
    url->text[url->length++] = (char)('0' + number % 10);
}

static void append_directory(const mine_synth_options *site, site_page page, site_url *url)
{
    append(url, "/");
    if (page.slot == SITE_HOME)
        return;
    append(url, words_topic(page.slot % site->topics).text);
    append(url, "/");
}

static void append_stem(const mine_synth_options *site, site_page page, site_url *url)
{
    if (!is_article(site, page)) {
        append(url, "index");
        return;
    }
    append(url, words_common(fact(site, page, FACT_WORD, 0)));
    append(url, "-");
    append_number(url, page.slot / site->topics);
    if (site->drift) {
        append(url, "-");
        append_number(url, page.edition);
    }
}

void site_object_url(const mine_synth_options *site, site_object object, site_url *url)
{
    url->length = 0;
    if (object.kind == SITE_ASSET) {
        append(url, assets[object.number].url);
        return;
    }
    append_directory(site, object.page, url);
    if (object.kind == SITE_TOPIC_IMAGE) {
        append(url, "img/icon-");
        append_number(url, object.number);
        append(url, ".png");
    } else if (object.kind == SITE_FIGURE) {
        append(url, "img/");
        append_stem(site, object.page, url);
        append(url, "-");
        append_number(url, object.number + 1);
        append(url, ".jpg");
    } else if (is_article(site, object.page)) {
        append_stem(site, object.page, url);
        append(url, site_is_download(site, object.page) ? ".pdf" : ".html");
    }
}
