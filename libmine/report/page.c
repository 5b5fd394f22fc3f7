#include "report/page.h"

#include <errno.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <sys/stat.h>

#include "base/text.h"
#include "plot/markup.h"

void page_write(report_page *page, const char *markup)
{
    mine_write_string(page->output, markup);
}

void page_element(report_page *page, const char *tag, const char *text)
{
    mine_writef(page->output, "<%s>", tag);
    markup_string(page->output, text);
    mine_writef(page->output, "</%.*s>", (int)strcspn(tag, " "), tag);
}

void page_sentence(report_page *page, const prose *words)
{
    if (words->text[0] == '\0')
        return;
    mine_write_char(page->output, (char)(words->text[0] - ('a' - 'A')));
    markup_string(page->output, words->text + 1);
    page_write(page, ".");
}

void page_begin_section(report_page *page, const char *heading, const char *introduction)
{
    page->run = 0;
    mine_writef(page->output, "<section>\n<h2>%s</h2>\n<p>%s</p>\n", heading, introduction);
}

void page_end_section(report_page *page)
{
    page_write(page, "</section>\n");
}

void page_begin_run(report_page *page, uint32_t run, bool is_last, const char *name)
{
    page->run = run;
    if (run == 0 && is_last)
        return;
    mine_writef(page->output, "<h3>Run %u%s", run + 1, name ? ": " : "");
    markup_string(page->output, name);
    page_write(page, "</h3>\n");
}

static void draw(const report_plot *plot, svg_canvas svg)
{
    if (plot->kind == PLOT_LINES)
        plot_draw_lines(plot, &svg);
    else
        plot_draw_bars(plot, &svg);
}

/* Makes every directory that `path` goes through. */
static bool make_parents(char *path, mine_error *error)
{
    for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(path, 0777) != 0 && errno != EEXIST)
            return MINE_FAIL(error, MINE_SYSTEM, "%s: %s", path, strerror(errno));
        *slash = '/';
    }
    return true;
}

static bool save(const report_page *page, const report_plot *plot, const char *name,
                 mine_error *error)
{
    const char *directory = page->svg_directory;
    char path[PATH_MAX];
    if (snprintf(path, sizeof path, "%s/%s.svg", directory, name) >= (int)sizeof path)
        return MINE_FAIL(error, MINE_SYSTEM, "%.80s...: %s", directory, strerror(ENAMETOOLONG));
    mine_output *output = make_parents(path, error) ? mine_output_open(path, error) : NULL;
    if (!output)
        return false;
    draw(plot, (svg_canvas){.output = output, .standalone = true, .footnote = page->svg_footnote});
    const bool ok = mine_output_commit(output, error);
    mine_output_close(output);
    return ok;
}

void page_figure(report_page *page, report_plot *plot)
{
    if (!page->failure.status)
        page->failure = plot->failure;
    if (!page->failure.status && plot->points.count) {
        const mine_label name = page->run ? label_printf("%s-%u", plot->file, page->run + 1)
                                          : label_printf("%s", plot->file);
        mine_writef(page->output, "<figure id=\"%s\">\n", name.text);
        draw(plot, (svg_canvas){.output = page->output});
        page_element(page, "figcaption", plot->caption);
        page_write(page, "</figure>\n");
        if (page->svg_directory && save(page, plot, name.text, &page->failure))
            page->svg_count++;
    }
    plot_clear(plot);
}

void page_begin_table(report_page *page, const char *headings)
{
    page_write(page, "<div class=\"scroll\"><table>\n<thead><tr>");
    for (mine_text rest = mine_text_of(headings); rest.length;) {
        const mine_text heading = text_take(&rest, '|');
        const bool left = text_starts(heading, "<");
        page_write(page, left ? "<th class=\"left\">" : "<th>");
        markup_text(page->output, text_from(heading, left));
        page_write(page, "</th>");
    }
    page_write(page, "</tr></thead>\n<tbody>\n");
}

void page_begin_row(report_page *page, const char *name)
{
    page_write(page, "<tr>");
    page_element(page, "th scope=\"row\"", name);
}

void page_cell(report_page *page, mine_label value)
{
    page_element(page, "td", value.text);
}

void page_ratio_cell(report_page *page, double ratio)
{
    mine_writef(page->output, "<td class=\"ratio\" style=\"--share:%.3f\">%s</td>",
                fmin(1, fmax(ratio, 0)), label_percent(ratio).text);
}

void page_end_row(report_page *page)
{
    page_write(page, "</tr>\n");
}

void page_end_table(report_page *page)
{
    page_write(page, "</tbody></table></div>\n");
}
