module_dir = get_option('libdir') / 'libmine'
subdir('mpi')

shared = static_library('tool',
  run_command('sh', '-c', 'ls shared/*.c', check: true).stdout().split(),
  c_args: '-DINSTALLED_MODULES="@0@"'.format('..' / module_dir),
  dependencies: [libmine, cc.find_library('dl', required: false)])

tool_names = run_command('sh', '-c', 'ls *.c | sed s/..$//', check: true).stdout().split()
tools = []
foreach name : tool_names
  tools += executable(name, name + '.c', link_with: shared, dependencies: libmine, install: true)
endforeach
