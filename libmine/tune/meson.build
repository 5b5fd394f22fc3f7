sources += files(
  'settings.c',
  'write.c',
  'write_nginx.c',
  'write_squid.c',
  'write_varnish.c',
)
