# The tools load this module only under a launcher: from this folder, or from `module_dir`.
mpi = dependency('ompi-c', required: get_option('mpi'))
mpi_module = []
if mpi.found()
  mpi_module = shared_module('mine-mpi', 'transport.c',
    name_prefix: '',
    include_directories: [public_headers, include_directories('..')],
    dependencies: mpi.as_system(),
    gnu_symbol_visibility: 'hidden',
    install: true,
    install_dir: module_dir)
endif
