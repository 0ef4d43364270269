sim_sources += files(
  'forwarder.c',
  'leaf_set.c',
  'packet_queue.c',
  'retry.c',
  'state.c',
)
