module_dir = get_option('libdir') / 'libmine'
subdir('mpi')

shared = static_library('tool',
  'shared/cluster.c',
  'shared/guard.c',
  'shared/log_options.c',
  'shared/network_options.c',
  'shared/options.c',
  'shared/progress.c',
  'shared/reader_options.c',
  'shared/report_options.c',
  'shared/startup.c',
  'shared/tool.c',
  c_args: '-DINSTALLED_MODULES="@0@"'.format('..' / module_dir),
  dependencies: [libmine, cc.find_library('dl', required: false)])

tool_names = [
  'browsesim',
  'cacheadvise',
  'cachehints',
  'cachereplay',
  'cachereport',
  'cachetune',
  'logembed',
  'loggen',
  'logmatrix',
  'logmine',
  'logparse',
  'logsession',
  'modeldump',
  'ngram-mine',
  'plsa-train',
  'querycache',
  'region-mine',
]
tools = []
foreach name : tool_names
  tools += executable(name, name + '.c', link_with: shared, dependencies: libmine, install: true,
    export_dynamic: name == 'cachereplay') # Its plugins call the library that is linked into it.
endforeach
