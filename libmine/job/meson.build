sources += files(
  'comparison.c',
  'first_screen.c',
  'job.c',
  'learning.c',
  'state.c',
)
