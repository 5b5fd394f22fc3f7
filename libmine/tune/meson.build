sources += files(
  'settings.c',
)
