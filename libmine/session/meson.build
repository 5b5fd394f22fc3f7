sources += files(
  'clients.c',
  'containers.c',
  'counted_lists.c',
  'cut.c',
  'embedded.c',
  'matrix.c',
  'matrix_market.c',
  'pair_counts.c',
  'referrers.c',
  'shared_visits.c',
  'stream.c',
  'visits.c',
)
