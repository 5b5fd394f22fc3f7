sources += files(
  'comparison.c',
  'first_screen.c',
  'job.c',
  'learning.c',
  'settings_change.c',
  'state.c',
)
