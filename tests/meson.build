cmocka = dependency('cmocka', required: get_option('tests'))
if not cmocka.found()
  subdir_done()
endif

environment = {
  'MINE_TOOLS': meson.project_build_root() / 'tools',
  'MINE_SOURCE': meson.project_source_root(),
  'MINE_SANITIZER': get_option('b_sanitize'),
  'PYTHONDONTWRITEBYTECODE': '1',
}

support = static_library('support', 'support.c', dependencies: [libmine, cmocka])
foreach path : run_command('sh', '-c', 'find * -name "test_*.c" | sed s/..$//', check: true).stdout().split()
  test(path,
    executable(path.underscorify(), path + '.c',
      include_directories: private_headers, link_with: support, dependencies: [libmine, cmocka]),
    env: environment, suite: 'unit', timeout: 300)
endforeach

# Debian's own interpreter comes first, because it sees Debian's SciPy.
python = find_program('/usr/bin/python3', 'python3')
foreach path : run_command('sh', '-c', 'find * -name "test_*.py" | sed s/...$//', check: true).stdout().split()
  test(path, python, args: [files(path + '.py'), '-v'], env: environment, depends: [tools, mpi_module], timeout: 900)
endforeach
