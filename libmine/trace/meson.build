sources += files(
  'file_kind.c',
  'oracle_general.c',
  'plain.c',
  'plain_text.c',
  'span.c',
  'trace.c',
)
