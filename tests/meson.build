cmocka = dependency('cmocka', required: get_option('tests'))
if not cmocka.found()
  subdir_done()
endif

unit_tests = [
  'base/test_containers',
  'base/test_output',
  'base/test_units',
  'browse/test_searches',
  'browse/test_simulate',
  'cache/test_expectation',
  'cache/test_forecast',
  'cache/test_live',
  'cache/test_policies',
  'hypertext/test_kmedian',
  'hypertext/test_location',
  'log/test_groups',
  'log/test_input',
  'log/test_reader',
  'log/test_replies',
  'log/test_scan',
  'log/test_url',
  'model/plsa/test_basis',
  'model/plsa/test_em',
  'model/test_predict',
  'model/test_rules',
  'plot/test_drawing',
  'query/test_box_index',
  'replay/test_logged',
  'replay/test_replay',
  'session/test_matrix',
  'synth/test_locality',
  'tune/test_settings',
]

script_tests = [
  'test_layers',
  'tools/test_audiences',
  'tools/test_browsesim',
  'tools/test_cacheadvise',
  'tools/test_cacheadvise_causes',
  'tools/test_cacheadvise_servers',
  'tools/test_cachehints',
  'tools/test_cachehints_learning',
  'tools/test_cachehints_safety',
  'tools/test_cachereplay',
  'tools/test_cachereplay_logged',
  'tools/test_cachereplay_plugin',
  'tools/test_cachereplay_properties',
  'tools/test_cachereplay_traces',
  'tools/test_cachereport',
  'tools/test_config_reader',
  'tools/test_config_safety',
  'tools/test_config_writers',
  'tools/test_cachetune',
  'tools/test_conventions',
  'tools/test_datasets',
  'tools/test_examples',
  'tools/test_explain',
  'tools/test_first_screen',
  'tools/test_forecast',
  'tools/test_install',
  'tools/test_loggen',
  'tools/test_logmine',
  'tools/test_logparse',
  'tools/test_logparse_copies',
  'tools/test_logparse_input',
  'tools/test_logparse_wrappers',
  'tools/test_logsession',
  'tools/test_lru_k',
  'tools/test_mining',
  'tools/test_model_clients',
  'tools/test_model_file',
  'tools/test_next_page',
  'tools/test_nginx_logs',
  'tools/test_overwriting',
  'tools/test_platform_formats',
  'tools/test_plsa_ranks',
  'tools/test_plsa_train',
  'tools/test_plsa_update',
  'tools/test_querycache',
  'tools/test_querycache_properties',
  'tools/test_realservers',
  'tools/test_region_mine',
  'tools/test_replay_warnings',
  'tools/test_report_browser',
  'tools/test_stray_times',
  'tools/test_sampling',
  'tools/test_server_models',
  'tools/test_servers_agree',
  'tools/test_threads',
  'tools/test_trace_tables',
]

environment = {
  'MINE_TOOLS': meson.project_build_root() / 'tools',
  'MINE_SOURCE': meson.project_source_root(),
  'MINE_SANITIZER': get_option('b_sanitize'),
  'PYTHONDONTWRITEBYTECODE': '1',
}

support = static_library('support', 'support.c', dependencies: [libmine, cmocka])
foreach path : unit_tests
  test(path,
    executable(path.underscorify(), path + '.c',
      include_directories: private_headers, link_with: support, dependencies: [libmine, cmocka]),
    env: environment, suite: 'unit', timeout: 300)
endforeach

config_probe = executable('config_probe', 'tune/config_probe.c', dependencies: libmine)

# Debian's own interpreter comes first, because it sees Debian's SciPy.
python = find_program('/usr/bin/python3', 'python3')
foreach path : script_tests
  test(path, python, args: [files(path + '.py'), '-v'],
    env: environment, depends: [tools, mpi_module, config_probe], timeout: 900)
endforeach
