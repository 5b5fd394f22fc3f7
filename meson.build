project('libmine', 'c',
  version: '2.0.0',
  license: 'MIT',
  meson_version: '>=0.61',
  default_options: ['c_std=c11', 'warning_level=2', 'optimization=2', 'debug=true'])

cc = meson.get_compiler('c')
add_project_arguments(
  '-D_GNU_SOURCE', '-D_FILE_OFFSET_BITS=64', '-DMINE_VERSION="@0@"'.format(meson.project_version()),
  '-Wconversion', '-Wshadow', '-Wstrict-prototypes', '-Wmissing-prototypes', '-Wformat=2', '-Wvla',
  # Fused multiply-adds would make cache keys, and so hit counts, differ between processors.
  '-ffp-contract=off',
  language: 'c')

subdir('libmine')
subdir('tools')
subdir('man')
subdir('packaging')
subdir('tests')
