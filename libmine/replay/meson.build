sources += files(
  'course.c',
  'infinite.c',
  'lru_curve.c',
  'pfoo.c',
  'plan.c',
  'prefetch.c',
  'replay.c',
  'results.c',
  'results_table.c',
  'run.c',
  'stack.c',
  'target.c',
)
