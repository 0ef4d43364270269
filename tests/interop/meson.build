# For scripts/interop.
executable(
  'bridge',
  ['main.c', 'bridge.c', '../unit/call_rig.c'],
  dependencies: atmcast_dep,
  build_by_default: false,
)
shared_module('pvc_shim', 'pvc_shim.c', name_prefix: '', build_by_default: false)
