sources += files(
  'combined.c',
  'flights.c',
  'hyperdb.c',
  'locality.c',
  'site.c',
  'traffic.c',
  'words.c',
  'workload.c',
)
