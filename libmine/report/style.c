/* The page's style sheet. */
#include "report/page.h"

static const char rules[] =
    "*{box-sizing:border-box}\n"
    "html{-webkit-text-size-adjust:100%;print-color-adjust:exact}\n"
    "body{max-width:66rem;margin:0 auto;padding:2.5rem 1.5rem;background:var(--paper);"
    "color:var(--text);font:1rem/1.5 -apple-system,'Segoe UI',Roboto,Helvetica,Arial,sans-serif;"
    "overflow-wrap:break-word}\n"
    "h1{margin:0 0 .5rem;font-size:1.05rem;color:var(--muted)}\n"
    "h2{margin:3rem 0 .5rem;padding-top:1rem;border-top:2px solid var(--text);font-size:1.4rem}\n"
    "h3{margin:2rem 0 .3rem;font-size:1.1rem}\n"
    "h2,h3,summary,h2+p,h3+p{break-after:avoid}\n"
    "p{max-width:48rem;margin:.4rem 0;break-inside:avoid}\n"
    "code{font:.86em/1.4 ui-monospace,Menlo,Consolas,'Liberation Mono',monospace;"
    "overflow-wrap:anywhere}\n"
    "b code{font-weight:700}\n"
    ".lead{max-width:none;margin:.2rem 0;font-size:1.5rem;font-weight:600;line-height:1.25}\n"
    ".note,figcaption,footer{color:var(--muted);font-size:.9rem}\n"
    "footer{margin-top:3rem}\n"

    "h2.first{margin:1.6rem 0 .3rem;padding:0;border:0;font-size:.85rem;letter-spacing:.05em;"
    "text-transform:uppercase;color:var(--muted)}\n"
    ".first+.plots{margin-top:.5rem}\n"
    ".changes{margin:0;padding:0;list-style:none}\n"
    ".changes li{display:grid;grid-template-columns:12rem minmax(0,1fr);gap:1.2rem;"
    "padding:.8rem 0;border-top:1px solid var(--grid);break-inside:avoid}\n"
    ".changes h3{margin:0;overflow-wrap:anywhere}\n"
    ".gain p{margin:0;color:var(--muted);font-size:.85rem}\n"
    ".gain b{color:var(--text);font-size:1.25rem}\n"
    "pre{max-height:16rem;margin:.5rem 0 0;padding:.6rem .8rem;overflow:auto;"
    "border-radius:.4rem;background:var(--shade);font:.8rem/1.4 ui-monospace,Menlo,Consolas,"
    "'Liberation Mono',monospace}\n"
    ".costly{min-width:0}.costly .scroll{margin:0}.costly "
    ".note{display:inline-block;font-size:.8rem}\n"
    ".cards{display:flex;flex-wrap:wrap;gap:1rem;margin:1.4rem 0}\n"
    ".card{flex:1 1 19rem;min-width:0;padding:1rem 1.1rem;border:1px solid var(--grid);"
    "border-radius:.5rem;break-inside:avoid}\n"
    ".card:nth-child(-n+2){flex-basis:40%;border-top:3px solid var(--r1)}\n"
    ".card h3{margin:0;font-size:.8rem;letter-spacing:.05em;text-transform:uppercase;"
    "color:var(--muted)}\n"
    ".figure{display:flex;flex-wrap:wrap;align-items:baseline;gap:0 .6rem;margin:0}\n"
    ".figure b{font-size:2rem}\n"
    ".figure span{flex:1 1 12rem}\n"
    ".subject{margin:.2rem 0 0}.subject code{font-size:1rem;font-weight:600}\n"
    ".badge{padding:0 .5rem;border-radius:1rem;background:var(--shade);font-size:.8rem;"
    "white-space:nowrap}\n"
    "aside{padding:.6rem 1.1rem;border-left:4px solid var(--s5);background:var(--shade);"
    "break-inside:avoid}\n"
    "aside p{max-width:none;font-size:.95rem}\n"

    ".plots{display:grid;grid-template-columns:1fr 1fr;gap:2rem 3rem;margin:1.5rem 0}\n"
    "figure{min-width:0;max-width:32rem;margin:0;break-inside:avoid}\n"
    "svg{display:block;width:100%;height:auto;margin-bottom:.4rem}\n"
    "svg:has(.series:hover) .series:not(:hover){opacity:.15}\n"

    ".scroll{overflow-x:auto;margin:1rem 0}\n"
    "table{width:100%;border-collapse:collapse;font-size:.93rem;font-variant-numeric:tabular-nums}"
    "\n"
    "tr{break-inside:avoid}\n"
    "th,td{padding:.3rem .6rem;border-bottom:1px solid var(--grid);text-align:right}\n"
    "td{white-space:nowrap}\n"
    "thead th{color:var(--muted);font-size:.82rem;vertical-align:bottom}\n"
    "tbody th{min-width:5rem;font-weight:400;text-align:left;overflow-wrap:anywhere}\n"
    "tr>:first-child{padding-left:0}\n"
    ".left{text-align:left;white-space:normal}\n"
    ".group{break-after:avoid}\n"
    ".group th{padding-top:1rem;border-color:var(--muted);font-weight:600}\n"
    ".best th{font-weight:700}\n"
    ".ratio{width:22%;background:linear-gradient(var(--r2),var(--r2)) 1.8rem/calc(var(--share)*"
    "(100% - 5.5rem)) .6rem no-repeat}\n"
    "summary{margin:.6rem 0;color:var(--r1);cursor:pointer}\n"

    ".topics{display:grid;grid-template-columns:repeat(auto-fill,minmax(min(19rem,100%),1fr));"
    "gap:.5rem 2rem}\n"
    ".topics div{break-inside:avoid}\n"
    ".topics table{line-height:1.25}\n"
    ".topics .scroll{margin:.3rem 0}\n"
    ".topics td{padding:.22rem 0;border:0;vertical-align:top}\n"
    ".topics td+td{padding-left:.6rem}\n"

    "@media screen and (max-width:44rem){body{padding:1.2rem .9rem}.lead{font-size:1.2rem}"
    ".changes "
    "li{grid-template-columns:minmax(0,1fr);gap:.2rem}.gain{display:flex;flex-wrap:wrap;gap:0 1rem}"
    ".plots{grid-template-columns:minmax(0,1fr)}.card:nth-child(n){flex-basis:100%}"
    "table{font-size:.85rem}th,td{padding:.3rem .25rem}"
    ".ratio{width:auto;background-size:calc(var(--share)*100%) 3px;background-position:0 100%}}\n"
    "@page{margin:15mm}\n"
    "@media print{html{font-size:9.5pt}body{max-width:none;padding:0}.plots{gap:1rem 2rem}"
    "pre{max-height:none;white-space:pre-wrap}.card{flex-basis:30%}.scroll{overflow:visible}"
    "summary{color:inherit;list-style:none}"
    "::details-content{content-visibility:visible}}\n";

void page_write_style(mine_output *output)
{
    mine_write_string(output, "<style>\n:root{color-scheme:light;");
    svg_write_palette(output, false);
    mine_write_string(output, "}\n@media screen and (prefers-color-scheme: dark){:root{"
                              "color-scheme:dark;");
    svg_write_palette(output, true);
    mine_write_string(output, "}}\n");
    mine_write_string(output, rules);
    mine_write_string(output, "</style>\n");
}
