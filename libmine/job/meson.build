sources += files(
  'job.c',
)
