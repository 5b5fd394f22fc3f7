sources += files(
  'axis.c',
  'markup.c',
  'plot.c',
  'plot_bars.c',
  'plot_lines.c',
  'svg.c',
)
