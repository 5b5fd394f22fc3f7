sources += files(
  'grid.c',
  'infinite.c',
  'lru_curve.c',
  'pfoo.c',
  'policy_run.c',
  'prefetch.c',
  'results.c',
  'results_table.c',
  'selection.c',
  'stack.c',
  'target.c',
  'workload.c',
)
