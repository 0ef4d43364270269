sim_sources += files(
  'chart.c',
  'cli.c',
  'command.c',
  'console.c',
  'describe.c',
  'explore.c',
  'list.c',
  'merge.c',
  'repeat.c',
  'report.c',
  'run.c',
  'scenarios.c',
  'sweeping.c',
  'test.c',
  'topics.c',
  'verdict.c',
)

# Where the program looks for the bundled scenarios.
paths = configuration_data()
paths.set_quoted('PATH_SOURCE', meson.project_source_root())
paths.set_quoted('PATH_DATA', get_option('prefix') / get_option('datadir') / 'atmcast')
paths.set_quoted('PATH_DATA_IN_PREFIX', get_option('datadir') / 'atmcast')
configure_file(output: 'paths.h', configuration: paths)
