sources += files(
  'address.c',
  'choice.c',
  'nginx_map.c',
  'score.c',
  'write.c',
)
