sources += files(
  'derived.c',
  'file_kind.c',
  'logged_sizes.c',
  'oracle_general.c',
  'plain.c',
  'plain_text.c',
  'span.c',
  'trace.c',
)
