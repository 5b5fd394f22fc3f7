isal = dependency('libisal', required: get_option('isal'))
dependencies = [
  dependency('openblas'),
  dependency('gsl').partial_dependency(compile_args: true),
  cc.find_library('gsl'), # Not its pkg-config libraries: they would bring in gslcblas.
  dependency('zlib'),
  dependency('libarchive'),
  dependency('libxxhash'),
  dependency('gumbo'),
  dependency('inih'),
  dependency('openmp'),
  dependency('threads'),
  cc.find_library('m'),
  isal,
]
features = isal.found() ? ['-DHAVE_ISAL'] : []

sources = []
subdir('base')
subdir('log')
subdir('session')
subdir('model')
subdir('cache')
subdir('trace')
subdir('replay')
subdir('tune')
subdir('hints')
subdir('hypertext')
subdir('browse')
subdir('query')
subdir('synth')
subdir('plot')
subdir('report')
subdir('job')

public_headers = include_directories('include')
private_headers = include_directories('.')
archive = static_library('mine', sources,
  c_args: features,
  include_directories: [public_headers, private_headers],
  dependencies: dependencies,
  gnu_symbol_visibility: 'hidden',
  pic: true)

# The tools link with the archive, so that each loads only the libraries that it calls.
libmine = declare_dependency(
  link_with: archive, include_directories: public_headers, dependencies: dependencies)

exports = meson.current_source_dir() / 'exports.map'
shared_library('mine',
  link_whole: archive,
  link_args: '-Wl,--version-script=' + exports,
  link_depends: exports,
  dependencies: dependencies,
  version: meson.project_version(),
  install: true)
install_subdir('include/mine', install_dir: get_option('includedir'))
import('pkgconfig').generate(
  name: 'libmine',
  description: 'Web-log mining and cache replay',
  libraries: ['-L${libdir}', '-lmine'])
