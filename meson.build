project(
  'atmcast',
  'c',
  version: '0.1.0',
  meson_version: '>= 0.61',
  default_options: ['c_std=c17', 'buildtype=release', 'optimization=2', 'warning_level=2'],
)

# Fused multiply-add would round differently from machine to machine.
add_project_arguments(
  '-ffp-contract=off',
  '-Wconversion',
  '-D_DEFAULT_SOURCE',
  '-DATMCAST_VERSION="@0@"'.format(meson.project_version()),
  language: 'c',
)

libraries = [
  dependency('glib-2.0', version: '>= 2.68', include_type: 'system'),
  dependency('sqlite3', include_type: 'system'),
  dependency('lua5.4', 'lua-5.4', 'lua54', 'lua', version: '>= 5.4', include_type: 'system'),
  dependency('libpcap', version: '>= 1.8', include_type: 'system'),
  meson.get_compiler('c').find_library('m', required: false),
]

sim_sources = []
model_sources = []
subdir('sim')
subdir('models')

atmcast_library = static_library('atmcast', sim_sources + model_sources, dependencies: libraries)
atmcast_dep = declare_dependency(
  link_with: atmcast_library,
  include_directories: '.',
  dependencies: libraries,
)

# Symbols that were bound lazily would be looked up again in every worker.
atmcast = executable(
  'atmcast',
  'models/main.c',
  dependencies: atmcast_dep,
  link_args: meson.get_compiler('c').get_supported_link_arguments('-Wl,-z,now'),
  install: true,
)
install_subdir('scenarios', install_dir: get_option('datadir') / 'atmcast')

subdir('tests/unit')
subdir('tests/fuzz')
