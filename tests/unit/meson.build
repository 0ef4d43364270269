# Each is NAME_test.c, with the further sources that it needs.
unit_tests = {
  'hms_wire': [],
  'ranges': [],
  'mars_wire': [],
  'rsvp_wire': [],
  'q2931': [],
  'recording': [],
  'routing': ['call_rig.c'],
  'calls': ['call_rig.c'],
  'call_routes': ['call_rig.c'],
  'sscop': ['call_rig.c'],
  'sscop_peer': [],
  'foreign': ['call_rig.c'],
  'interop': ['call_rig.c', '../interop/bridge.c'],
  'signalling_stress': ['call_rig.c'],
  'cell_equivalence': ['cell_reference.c', 'cell_rig.c'],
  'cells': ['cell_rig.c'],
  'core': [],
  'bisection': [],
  'message_packer': [],
  'portable_math': [],
  'script': ['script_rig.c'],
  'script_checks': ['script_rig.c'],
  'spans': [],
  'text': [],
  'topology_file': [],
  'topology_load': [],
}

foreach name, extra : unit_tests
  program = executable(
    name + '_test',
    [name + '_test.c'] + extra,
    dependencies: atmcast_dep,
    build_by_default: false,
  )
  test(name, program, protocol: 'tap', args: ['--tap'], timeout: 300, workdir: meson.project_source_root())
endforeach
