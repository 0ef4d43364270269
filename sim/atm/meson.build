sim_sources += files(
  'address.c',
  'cell/cells.c',
  'cell/contract.c',
  'cell/fabric.c',
  'cell/port.c',
  'cell/reassembly.c',
  'frame.c',
  'network.c',
  'network_options.c',
  'traffic.c',
)
