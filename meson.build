project(
  'atmcast',
  'c',
  version: '0.2.0',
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

# Lets calls within a file be inlined, and spares calls to libraries a jump. Vectors gain nothing
# here, and stall on fields that were just stored one by one.
add_project_arguments(
  meson.get_compiler('c').get_supported_arguments(
    '-fno-semantic-interposition',
    '-fno-plt',
    '-fno-tree-vectorize',
  ),
  language: 'c',
)

libraries = [
  dependency('glib-2.0', version: '>= 2.70', include_type: 'system'),
  dependency('zlib', include_type: 'system'),
  dependency('yajl', version: '>= 2.1', include_type: 'system'),
  dependency('sqlite3', include_type: 'system'),
  dependency(
    'lua5.4', 'lua-5.4', 'lua54', 'lua',
    version: ['>= 5.4', '< 5.5'],
    include_type: 'system',
  ),
  dependency('libpcap', version: '>= 1.8', include_type: 'system'),
  meson.get_compiler('c').find_library('m', required: false),
]

sim_sources = []
model_sources = []
subdir('sim')
subdir('models')

atmcast_library = static_library(
  'atmcast',
  sim_sources + model_sources,
  page_files,
  dependencies: libraries,
  install: true,
)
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

# The bundled files keep their places, so that the program and the manual find them alike.
data = get_option('datadir') / 'atmcast'
foreach folder : ['docs', 'examples', 'scenarios']
  install_subdir(folder, install_dir: data)
endforeach
foreach folder : ['lua', 'slurm', 'wireshark']
  install_subdir('scripts' / folder, install_dir: data / 'scripts', exclude_files: 'trial')
endforeach
install_data(
  'scripts/completion/atmcast.bash',
  rename: 'atmcast',
  install_dir: get_option('datadir') / 'bash-completion/completions',
)
custom_target(
  output: 'atmcast.1',
  command: [atmcast, '--man'],
  capture: true,
  install: true,
  install_dir: get_option('mandir') / 'man1',
)

# For protocols that are built outside the tree.
subdir('scripts/headers')
import('pkgconfig').generate(
  atmcast_library,
  description: 'Simulator of IP multicast over ATM, for adding protocols',
  subdirs: 'atmcast',
  extra_cflags: ['-ffp-contract=off', '-D_DEFAULT_SOURCE'],
)

# Only so that the linters know how to compile the example.
executable(
  'atmcast-bus',
  ['examples/bus/bus.c', 'examples/bus/main.c'],
  dependencies: atmcast_dep,
  build_by_default: false,
)

subdir('bench')
subdir('tests/unit')
subdir('tests/fuzz')
subdir('tests/interop')
