sources += files(
  'oracle_general.c',
  'plain.c',
  'plain_text.c',
  'trace.c',
)
