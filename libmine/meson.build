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
  cc.find_library('dl', required: false),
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
subdir('advice')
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

# libmine-cache is the live cache and just those objects of the archive that it calls. They are
# joined into one, whose inner names are hidden so that they cannot clash with a program's own.
live_joined = custom_target('live-joined',
  input: archive,
  output: 'live-joined.o',
  command: [cc.cmd_array(), '-r', '-nostdlib', '-fno-lto', '-Wl,-u,mine_live_new', '@INPUT@', '-o', '@OUTPUT@'])
live_object = custom_target('live-object',
  input: live_joined,
  output: 'live.o',
  command: [find_program('objcopy'), '--wildcard', '--keep-global-symbol=mine_live_*',
            '--keep-global-symbol=__x86.get_pc_thunk.*', '--keep-global-symbol=mine_text_of',
            '--weaken-symbol=mine_text_of', '@INPUT@', '@OUTPUT@'])
libmine_cache = static_library('mine-cache', live_object, install: true)
shared_library('mine-cache', live_object,
  dependencies: cc.find_library('m'),
  version: '1.0.0', # Its interface changes more rarely than that of libmine.
  install: true)
import('pkgconfig').generate(
  name: 'libmine-cache',
  description: 'A cache for running programs, with the policies of libmine',
  libraries: ['-L${libdir}', '-lmine-cache'],
  libraries_private: ['-lm'])
