shared = static_library('tool',
  run_command('sh', '-c', 'ls shared/*.c', check: true).stdout().split(), dependencies: libmine)

tool_names = run_command('sh', '-c', 'ls *.c | sed s/..$//', check: true).stdout().split()
tools = []
foreach name : tool_names
  tools += executable(name, name + '.c', link_with: shared, dependencies: libmine, install: true)
endforeach
