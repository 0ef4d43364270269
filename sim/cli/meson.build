sim_sources += files(
  'annotations.c',
  'bundle.c',
  'chart.c',
  'choosing.c',
  'cli.c',
  'command.c',
  'console.c',
  'describe.c',
  'describe_topology.c',
  'diff.c',
  'explore.c',
  'heap.c',
  'list.c',
  'man_page.c',
  'merge.c',
  'plot.c',
  'repeat.c',
  'report.c',
  'run.c',
  'scenarios.c',
  'search.c',
  'sweeping.c',
  'test.c',
  'topics.c',
  'verdict.c',
  'view.c',
  'where.c',
)

# Where the program looks for the bundled files.
paths = configuration_data()
paths.set_quoted('PATH_SOURCE', meson.project_source_root())
paths.set_quoted('PATH_DATA', get_option('prefix') / get_option('datadir') / 'atmcast')
paths.set_quoted('PATH_DATA_IN_PREFIX', get_option('datadir') / 'atmcast')
configure_file(output: 'paths.h', configuration: paths)
