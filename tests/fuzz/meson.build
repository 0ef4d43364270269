# Each is NAME_fuzz.c, with the folders whose objects it needs. Only scripts/fuzz builds them.
fuzz_targets = {
  'frames': ['sim/core', 'sim/atm', 'sim/host', 'sim/ip', 'sim/kit', 'models/'],
  'q2931': ['sim/core', 'sim/atm'],
  'recording': ['sim/core', 'sim/atm', 'sim/host', 'sim/ip'],
  'topology': ['sim/core', 'sim/atm', 'sim/topology'],
  'units': ['sim/core'],
}
fs = import('fs')

foreach name, folders : fuzz_targets
  needed = []
  foreach source : sim_sources + model_sources
    foreach folder : folders
      if fs.parent(source).replace(meson.project_source_root(), '').contains(folder)
        needed += source
      endif
    endforeach
  endforeach
  is_frames = name == 'frames'
  executable(
    name + '_fuzz',
    [name + '_fuzz.c'] + (is_frames ? ['../../models/main.c'] : []),
    objects: atmcast_library.extract_objects(needed),
    c_args: is_frames ? ['-Dmain=list_protocols'] : [],
    link_args: ['-fsanitize=fuzzer'] + (is_frames ? ['-Wl,--wrap=internet_checksum'] : []),
    include_directories: '../..',
    dependencies: libraries,
    build_by_default: false,
  )
endforeach
